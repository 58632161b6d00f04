"""How level the PM plan is beside the best possible: `python -m benchmarks.plan`."""

import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, sparse

from siyana.analysis.plan.levelling import Leveller, Task, window
from siyana.flows import RunRequest, run_month

from .worlds import sites

MONTH_DAYS = 31
WORKING = [day for day in range(430) if day % 7 not in (1, 2)]


def least_peak(tasks: list[Task]) -> int:
    """The busiest day's visits in the best schedule within the same windows, by integer programming."""
    windows = [window(task, task.due, -1) for task in tasks]
    pairs = [(n, day) for n, (low, high) in enumerate(windows) for day in WORKING if low <= day <= high]
    task_of, day_of = np.array(pairs).T
    places, ones = np.arange(len(pairs)), np.ones(len(pairs))
    once = sparse.csr_array((ones, (task_of, places)), shape=(len(tasks), len(pairs) + 1))
    daily = sparse.csr_array((ones, (day_of, places)))
    under_peak = sparse.hstack([daily, -np.ones((daily.shape[0], 1))])
    rules = [optimize.LinearConstraint(once, 1, 1), optimize.LinearConstraint(under_peak, ub=0)]
    return round(optimize.milp(np.append(0 * ones, 1), constraints=rules, integrality=np.append(ones, 1)).fun)


def gap(workshops: int = 40) -> None:
    """Each task comes once, so that the solver's answer is exact. Half fall due in rounds, or are overdue."""
    random, ratios = np.random.default_rng(0), []
    for _ in range(workshops):
        count, rounds = random.integers(50, 600), random.integers(-30, MONTH_DAYS, 3)
        dues = np.where(
            random.random(count) < 0.5, random.choice(rounds, count), random.integers(0, 90, count)
        )
        guarded = np.sort(random.random(count) < 0.3)[::-1]
        tasks = [Task(n, 730, due, due, 1, 1, guarded=guarded[n]) for n, due in enumerate(dues.tolist())]
        peak = max(Counter(visit.day for visit in Leveller(tasks, WORKING, 365).visits()).values())
        ratios.append(peak / least_peak(tasks))
    print(f"Busiest day over the least possible: mean {np.mean(ratios):.2f}, worst {max(ratios):.2f}")


def first_month(scratch: Path) -> None:
    world = sites.WORLDS["calendar"]
    for seed in (101, 102, 103, 104):
        machines, folder = sites.draw_machines(world, seed), scratch / str(seed)
        sites.write_site(world, machines, sites.draw_jobs(world, machines, seed), folder)
        report = run_month(RunRequest((folder,), out=scratch / "out", pdf=False)).report
        days = report.plan.coming["date"]
        mean = len(days) / len(pd.bdate_range(report.as_of, report.month.shifted(1).end, inclusive="left"))
        print(f"Seed {seed}: busiest day {days.value_counts().max()} visits, mean {mean:.1f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        first_month(Path(scratch))
    gap()


if __name__ == "__main__":
    main()
