"""Scores the replacement advice of `siyana run` on simulated ledgers whose true costs are known.

python -m benchmarks.replacement [--seeds 101 102 103 104] [--worlds WORD ...]

To score another version, run this file from the project's folder with that version's Python.
"""

import argparse
import contextlib
import io
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.replacement_worlds import LAST_YEAR, WORLDS, Site, draw_site, score
from siyana.cli.main import main as siyana

HEADINGS = {
    "excess": "Cost over the best",
    "caught": "Overdue, and told “now”",
    "false_alarm": "Not due, but told “now”",
    "covered": "90% range holds the best year",
    "firm": "Firm",
    "firm_excess": "Cost over the best, when firm",
}


def advice_for(site: Site) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()):
        records, out = Path(scratch, "records"), Path(scratch, "out")
        records.mkdir()
        site.write(records)
        if siyana(["run", str(records), "--month", f"{LAST_YEAR}-12", "--out", str(out), "--no-pdf"]):
            raise RuntimeError("siyana run failed")
        advice = pd.read_csv(out / "machines.csv", encoding="utf-8-sig", index_col="asset_id")
    return advice.loc[site.assets["asset_id"]].reset_index()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[101, 102, 103, 104])
    parser.add_argument("--worlds", nargs="+", default=[""], help="only those with one of these words")
    arguments = parser.parse_args()
    print(f"| World | {' | '.join(HEADINGS.values())} |\n|---|{'---:|' * len(HEADINGS)}")
    for name, world in WORLDS.items():
        if any(word in name for word in arguments.worlds):
            sites = (draw_site(world, seed) for seed in arguments.seeds)
            means = pd.concat([score(site, advice_for(site)) for site in sites]).mean()
            cells = ("–" if pd.isna(means[column]) else f"{means[column]:.1%}" for column in HEADINGS)
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
