"""Grows a simulated example site into a group of many like it, for timing.

python -m benchmarks.grown_site hospital|factory COPIES FOLDER
"""

import shutil
import sys
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import tomlkit

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
_COPIES_A_TYPE = 5
_OWN_NAMES = ("asset_id", "work_order", "system", "standby_group")


def grow(example: str, copies: int, folder: Path) -> Path:
    """Each copy has its own ids and lines, loses a tenth of its rows, and has other costs and dates."""
    shutil.copytree(EXAMPLES / example, folder)
    random = np.random.default_rng(copies)
    for file in sorted(folder.glob("*.csv")):
        table = pd.read_csv(file, dtype=str)
        pd.concat([table, *(_copy(table, number, random) for number in range(1, copies))]).to_csv(
            file, index=False
        )
    settings = tomllib.loads((folder / "siyana.toml").read_text(encoding="utf-8"))
    settings["economics"]["capital_budget"] *= copies
    settings["crew"]["size"] *= copies
    for name, line in dict(settings.get("systems", {})).items():
        for number in range(1, copies):
            served = [f"{each}-{number}" for each in line.get("serves", ())]
            settings["systems"][f"{name}-{number}"] = line | {"serves": served}
    (folder / "siyana.toml").write_text(tomlkit.dumps(settings), encoding="utf-8")
    return folder


def _copy(table: pd.DataFrame, number: int, random: np.random.Generator) -> pd.DataFrame:
    table = table.assign(**{name: table[name] + f"-{number}" for name in _OWN_NAMES if name in table})
    if "asset_type" in table:
        return table.assign(asset_type=table["asset_type"] + f" {number // _COPIES_A_TYPE}")
    table = table[random.random(len(table)) > 0.1]
    money = "cost" if "cost" in table else "amount"
    table[money] = (table[money].astype(float) * random.lognormal(0, 0.2, len(table))).round()
    earlier = pd.to_timedelta(7 * random.integers(0, 3, len(table)), unit="D")
    return table.assign(
        **{
            name: pd.to_datetime(table[name], format="ISO8601", errors="coerce") - earlier
            for name in ("start", "end", "due")
            if name in table
        }
    )


if __name__ == "__main__":
    grow(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
