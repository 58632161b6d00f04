"""Scores the replacement advice of `siyana run` on simulated ledgers whose true costs are known.

python -m benchmarks.replacement [--machines 2000]
"""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

LAST_YEAR, RATE, PRICE, HORIZON = 2024, 0.10, 100_000.0, 30
MACHINES_OF_A_TYPE = 10
SCATTER = 0.2
AGES = np.arange(1, HORIZON + 1)


@dataclass(frozen=True)
class World:
    name: str
    ledger_years: int
    ages: tuple[int, int]  # years of service by the end of the ledger
    rises: bool = True
    proportional: bool = False  # each year's scatter grows with its cost
    overhaul: bool = False


RISING = [
    World("4 years", 4, (4, 9)),
    World("6 years", 6, (6, 11)),
    World("10 years", 10, (10, 15)),
    World("6 years, scatter in proportion to cost", 6, (6, 11), proportional=True),
    World("6 years, one overhaul", 6, (6, 11), overhaul=True),
    World("3 years, slope borrowed", 3, (3, 9)),
    World("2 years, slope borrowed", 2, (3, 9)),
]
OLD = [
    World("level, 3 years", 3, (20, 28), rises=False),
    World("level, 5 years", 5, (20, 28), rises=False),
    World("level, 10 years", 10, (20, 28), rises=False),
    World("level, 20 years", 20, (20, 28), rises=False),
    World("level, 10 years, one overhaul", 10, (20, 28), rises=False, overhaul=True),
    World("rising, 5 years", 5, (20, 28)),
    World("rising, 10 years", 10, (20, 28)),
    World("rising, 20 years", 20, (20, 28)),
]


@dataclass(frozen=True)
class Site:
    """Tables have a row for each machine and a column for each year of service."""

    age: np.ndarray
    true_costs: np.ndarray
    ledger: np.ndarray  # NaN outside the ledger's years

    @property
    def in_service(self) -> np.ndarray:
        return LAST_YEAR + 1 - self.age


def annual_costs(costs: np.ndarray) -> np.ndarray:
    """Written apart from the product's, so that the truth does not share its faults."""
    worth = (1 + RATE) ** -(AGES - 1.0)
    return (PRICE + np.cumsum(costs * worth, axis=1)) / np.cumsum(worth)


def draw_site(world: World, machines: int, seed: int) -> Site:
    random = np.random.default_rng(seed)
    type_slope = random.uniform(1500, 5000, machines)[np.arange(machines) // MACHINES_OF_A_TYPE]
    slope = type_slope * random.lognormal(0, 0.2, machines)
    level = random.uniform(2000, 8000, machines) if world.rises else random.uniform(2e4, 6e4, machines)
    true_costs = level[:, None] + world.rises * slope[:, None] * AGES
    age = random.integers(*world.ages, machines, endpoint=True)
    recorded = (age[:, None] >= AGES) & (age[:, None] - world.ledger_years < AGES)
    size = true_costs if world.proportional else true_costs.mean(axis=1, where=recorded, keepdims=True)
    ledger = true_costs + SCATTER * size * random.standard_normal(true_costs.shape)
    if world.overhaul:
        year = age - 1 - random.integers(world.ledger_years, size=machines)
        ledger[np.arange(machines), year] += 5 * size[:, 0]
    return Site(age, true_costs, np.where(recorded, ledger, np.nan))


def siyana_advice(site: Site) -> pd.DataFrame:
    ids = np.array([f"M{number:06d}" for number in range(len(site.age))])
    machine, age = np.nonzero(np.isfinite(site.ledger))
    tables = {
        "assets": {
            "asset_id": ids,
            "asset_type": [f"Type {number // MACHINES_OF_A_TYPE}" for number in range(len(ids))],
            "in_service": [f"{year}-01-01" for year in site.in_service],
            "purchase_price": PRICE,
        },
        "costs": {
            "asset_id": ids[machine],
            "year": site.in_service[machine] + age,
            "amount": site.ledger[machine, age].round(2),
        },
        "jobs": {"asset_id": ids, "start": f"{LAST_YEAR}-12-15 08:00"},
    }
    with tempfile.TemporaryDirectory() as scratch:
        for name, columns in tables.items():
            pd.DataFrame(columns).to_csv(Path(scratch, f"{name}.csv"), index=False)
        command = [sys.executable, "-m", "siyana.cli", "run", ".", "--out", "out", "--no-pdf"]
        subprocess.run(command, check=True, capture_output=True, cwd=scratch)
        return pd.read_csv(Path(scratch, "out", "machines.csv"), encoding="utf-8-sig")


def textbook_life(site: Site) -> np.ndarray:
    """A line through each machine's own years, taken at its word."""
    costs = site.ledger.copy()
    for row in costs:
        known = np.isfinite(row)
        row[~known] = np.polyval(np.polyfit(AGES[known], row[known], 1), AGES[~known])
    return annual_costs(costs).argmin(axis=1) + 1


def score_rising(site: Site, advice: pd.DataFrame) -> list[float]:
    """Both methods are scored on the machines that were given a year."""
    true_annual = annual_costs(site.true_costs)
    true_year = site.in_service + true_annual.argmin(axis=1) + 1
    given = advice["replace_year"].notna().to_numpy()
    covered = (advice["replace_year_low"] <= true_year) & ~(advice["replace_year_high"] < true_year)

    def regret(life: np.ndarray) -> float:
        chosen = true_annual[given, life[given].astype(int) - 1]
        return float(np.mean(chosen / true_annual[given].min(axis=1) - 1))

    ours = advice["economic_life_years"].to_numpy()
    return [given.mean(), covered[given].mean(), regret(ours), regret(textbook_life(site))]


def score_old(site: Site, advice: pd.DataFrame) -> list[float]:
    return [(advice["replace_verdict"] == "replace_now").mean(), (textbook_life(site) < site.age).mean()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--machines", type=int, default=2000)
    machines = parser.parse_args().machines
    tables = [
        (
            RISING,
            score_rising,
            ["Given a year", "90% interval covers", "Excess cost", "Excess cost, plain line"],
        ),
        (OLD, score_old, ["`replace_now`", "Past its life by a plain line"]),
    ]
    for worlds, score, columns in tables:
        print(f"\n| Ledger | {' | '.join(columns)} |\n|---|{'---:|' * len(columns)}")
        for seed, world in enumerate(worlds):
            site = draw_site(world, machines, seed)
            shares = score(site, siyana_advice(site))
            print(f"| {world.name} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


if __name__ == "__main__":
    main()
