"""Writes a simulated hospital group of any size, for timing. No record in it is real."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

OPENS, CLOSES = np.datetime64("2021-01-01T00:00"), np.datetime64("2026-01-01T00:00")
LAST_MONTH = np.datetime64("2025-12-01T00:00")
MACHINES_A_TYPE = 40
DEPARTMENTS = 25
SETTINGS = """\
[site]
name = "Simulated hospital group"
name_ar = "مجموعة مستشفيات (محاكاة)"
currency = "USD"

[economics]
capital_budget = {budget}

[crew]
wage_per_day = 120
downtime_cost_per_hour = 30
"""


def simulate(machines: int, jobs_a_machine: int = 100, seed: int = 0) -> dict[str, pd.DataFrame]:
    """About `machines * jobs_a_machine` jobs over five years, with a register and a yearly ledger."""
    random = np.random.default_rng(seed)
    kind = np.arange(machines) // MACHINES_A_TYPE
    types = kind[-1] + 1
    window_hours = (CLOSES - OPENS) / np.timedelta64(1, "h")
    shape = random.uniform(0.9, 3.5, types)[kind]
    scale_hours = 1.22 * window_hours / jobs_a_machine * random.lognormal(0, 0.15, machines)
    pm_hours = np.where(kind % 2 == 0, np.round(1.2 * window_hours / jobs_a_machine / 24) * 24, np.inf)
    ids = np.array([f"M-{number:06d}" for number in range(machines)], dtype=object)
    assets = pd.DataFrame(
        {
            "asset_id": ids,
            "asset_type": [f"Type {number}" for number in kind],
            "department": [f"Department {number}" for number in random.integers(0, DEPARTMENTS, machines)],
            "criticality": np.where(kind % 5 == 0, "critical", "normal"),
            "in_service": [f"{year}-01-01" for year in random.integers(2008, 2021, machines)],
            "purchase_price": np.round(random.lognormal(11.5, 0.5, types), -2)[kind],
            "pm_interval_days": np.where(np.isfinite(pm_hours), pm_hours / 24, np.nan),
            "pm_cost": 100,
            "failure_cost": np.round(random.uniform(250, 1500, types))[kind],
        }
    )
    size = (machines, 2 * jobs_a_machine)
    lives = random.weibull(shape[:, None], size) * scale_hours[:, None]
    failed = lives < pm_hours[:, None]
    repairs = random.lognormal(np.where(failed, 1.5, 0.3), 0.6)
    ends = np.cumsum(np.minimum(lives, pm_hours[:, None]) + repairs, axis=1)
    machine, number = np.nonzero(ends < window_hours)
    failed, ends, repairs = failed[machine, number], ends[machine, number], repairs[machine, number]
    typical_cost = np.where(failed, assets["failure_cost"].to_numpy()[machine], 100)
    jobs = pd.DataFrame(
        {
            "asset_id": pd.Categorical.from_codes(machine, ids),
            "kind": pd.Categorical.from_codes(failed.astype(int), ["preventive", "corrective"]),
            "start": OPENS + ((ends - repairs) * 60).astype("timedelta64[m]"),
            "end": OPENS + (ends * 60).astype("timedelta64[m]"),
            "cost": np.round(typical_cost * random.lognormal(0, 0.3, len(machine)), 2),
        }
    ).sort_values("start", kind="stable", ignore_index=True)
    jobs.insert(0, "work_order", "WO" + jobs.index.astype(str))
    return {"assets": assets, "jobs": jobs, "costs": _ledger(assets, random)}


def _ledger(assets: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    rows = assets.merge(pd.DataFrame({"year": range(2021, 2026)}), how="cross")
    age_years = rows["year"] - rows["in_service"].str[:4].astype(int) + 1
    amount = rows["purchase_price"] * (0.05 + 0.01 * age_years) * random.lognormal(0, 0.08, len(rows))
    return rows[["asset_id", "year"]].assign(amount=amount.round(2))


def write_site(tables: dict[str, pd.DataFrame], folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    if "assets" in tables:
        budget = round(tables["assets"]["purchase_price"].sum() / 15)
        (folder / "siyana.toml").write_text(SETTINGS.format(budget=budget), encoding="utf-8")
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("machines", type=int)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--hold-back", type=Path, metavar="DIR", help="put the last month's jobs here instead"
    )
    arguments = parser.parse_args()
    tables = simulate(arguments.machines)
    if arguments.hold_back:
        jobs = tables["jobs"]
        new = jobs["start"] >= LAST_MONTH
        tables["jobs"] = jobs[~new]
        write_site({"jobs-2025-12": jobs[new]}, arguments.hold_back)
        print(new.sum())
    write_site(tables, arguments.folder)


if __name__ == "__main__":
    main()
