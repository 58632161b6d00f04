"""How often the part is read rightly: `python -m benchmarks.descriptions.accuracy [PARTS.CSV]`.

arabic.csv is model-written and model-labelled. PARTS.CSV is the MaintIE sample, as `text,parts`; the reader
was developed on the first half of its shuffled rows, so only the second is scored.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from siyana.analysis.text import read_parts
from siyana.analysis.text.spelling import singular
from siyana.domain.parts import part_key


def last_word(part: str) -> str:
    return singular(part.lower().split()[-1])


def head(part: str) -> str:
    """The noun that a name hangs on, so that a workshop word meets its standard one."""
    key = part_key(part)
    return key.split()[-1 if key.isascii() else 0]


def score(name: str, table: pd.DataFrame, noun: Callable[[str], str]) -> None:
    found = read_parts(table.rename(columns={"text": "description"}))["part"]
    right = sum(
        isinstance(part, str) and noun(part) in map(noun, str(wanted).split("|"))
        for part, wanted in zip(found, table["parts"], strict=True)
    )
    print(f"{name}: {right} of {len(table)} right ({right / len(table):.1%}), {found.isna().sum()} unread")


if __name__ == "__main__":
    score("Arabic, model-labelled", pd.read_csv(Path(__file__).with_name("arabic.csv")), head)
    for file in sys.argv[1:]:
        shuffled = pd.read_csv(file).sample(frac=1, random_state=15)
        score("MaintIE, held-out half", shuffled.iloc[len(shuffled) // 2 :], last_word)
