"""What reading a million distinct descriptions costs: `python -m benchmarks.descriptions.speed [COUNT]`.

The texts are simulated. Each has its own ticket number, a fifth are Arabic, and one in ten has a slip.
The peer is the least that any reader must do in Python: split each text, and look its words up.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.large_site import simulate, write_site
from siyana.analysis.text import read_parts
from siyana.domain.parts.lexicon import Role, lexicon


def simulated_descriptions(count: int, seed: int = 0) -> pd.Series:
    random = np.random.default_rng(seed)

    def words(language: str, *roles: Role, slips: float = 0.0) -> pd.Series:
        known = [
            lexicon().spellings[each]
            for each, term in lexicon().meanings[language].items()
            if term.role in roles
        ]
        mistyped = [word[:at] + word[at + 1 :] for word in known for at in range(1, len(word))]
        chance = 1 / np.arange(1, len(known) + 1)
        picked = random.choice(len(known), count, p=random.permutation(chance / chance.sum()))
        slipped = len(known) + random.integers(len(mistyped) or 1, size=count)
        return pd.Series(
            pd.array(known + mistyped, "str").take(np.where(random.random(count) < slips, slipped, picked))
        )

    def sentences(language: str) -> pd.Series:
        text = words(language, Role.REPLACE, Role.WORK)
        for roles in (
            [Role.PLACE],
            [Role.FLUID, Role.QUALIFIER],
            [Role.PART],
            [Role.SYMPTOM],
            [Role.STOP],
            [Role.PART],
        ):
            text = text + " " + words(language, *roles, slips=0.05 * (roles == [Role.PART]))
        return text

    tickets = " T" + pd.Series(np.arange(count)).astype("str")
    return sentences("en").where(random.random(count) > 0.2, sentences("ar")) + tickets


def reading_alone(count: int) -> None:
    texts = simulated_descriptions(count)
    began = time.process_time()
    found = read_parts(texts.to_frame("description"))
    ours, began = time.process_time() - began, time.process_time()
    known = {phrase[0]: term for phrase, term in lexicon().meanings["en"].items()}
    for text in texts:
        [known.get(word) for word in text.lower().split()]
    peer = time.process_time() - began
    print(f"{texts.nunique():,} distinct texts, {found['part'].nunique():,} parts: {ours:.1f} s of CPU time")
    print(f"Splitting and looking up alone, in a Python loop: {peer:.1f} s (ratio {ours / peer:.1f})")


def whole_runs(count: int) -> None:
    """One log, run with its descriptions left unread and then read."""
    tables, seconds = simulate(count // 100), []
    tables["jobs"]["description"] = simulated_descriptions(len(tables["jobs"]))
    for reading in ("false", "true"):
        with TemporaryDirectory() as scratch:
            site = write_site(tables, Path(scratch) / "site")
            with (site / "siyana.toml").open("a", encoding="utf-8") as settings:
                settings.write(f"\n[parts]\nread_descriptions = {reading}\n")
            command = [sys.executable, "-m", "siyana.cli", "run", site, "--no-pdf", "--out", f"{site}-out"]
            began = sum(os.times()[2:4])
            subprocess.run(command, check=True, capture_output=True)
            seconds.append(sum(os.times()[2:4]) - began)
    unread, read = seconds
    print(f"A whole run: {unread:.1f} s of CPU time unread, {read:.1f} s read ({read / unread - 1:+.0%})")


if __name__ == "__main__":
    size = int(sys.argv[1]) if sys.argv[1:] else 1_000_000
    reading_alone(size)
    whole_runs(size)
