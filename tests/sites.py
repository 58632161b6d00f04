"""Small sites written by hand for tests that go through the command line."""

import csv
import json
from pathlib import Path

import pandas as pd

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def write_site(folder, settings=None, **tables):
    """Each table is a list of rows, the header first."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows(rows)
    if settings:
        (folder / "siyana.toml").write_text(settings, encoding="utf-8")
    return folder


def machines_in(folder):
    return pd.read_csv(
        folder / "machines.csv", dtype={"asset_id": str}, encoding="utf-8-sig", index_col="asset_id"
    )


def results_in(folder):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads((folder / "results.json").read_text(encoding="utf-8"), parse_constant=refuse)
