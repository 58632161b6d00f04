"""The `repair-crew` study: how many technicians, sharing the machines or splitting them."""

from collections.abc import Mapping

from ...domain.cases.reliability import RepairCrewCase
from ..models.economics.crew import CrewFigures, Workshop
from ..results.study import Plot, Series, Study, Table
from .words import label, labels, percent, say

# Each crew size takes a pass over all the machines, so the largest sites get only sizes near the best.
_MOST_MACHINES_FOR_EVERY_SIZE = 5000
_SIZES_EACH_SIDE = 100
_SHOWN_EACH_SIDE = 5


def study(case: RepairCrewCase) -> Study:
    workshop = Workshop(
        case.machines,
        case.failure_rate,
        case.repair_rate,
        case.downtime_cost_per_hour,
        case.wage_per_day,
        case.hours_per_day,
    )
    best = workshop.best()
    reach = case.machines if case.machines <= _MOST_MACHINES_FOR_EVERY_SIZE else _SIZES_EACH_SIDE
    shared = {crew: workshop.shared(crew) for crew in _sizes_around(best.crew, reach, case.machines)}
    split = {crew: workshop.split(crew) for crew in shared}
    figures = {
        "best": vars(best),
        "shared": {crew: vars(result) for crew, result in shared.items()},
        "split": {crew: vars(result) for crew, result in split.items()},
    }
    verdict = [
        say("study.crew.best", crew=best.crew, cost=best.daily_cost),
        say("study.crew.load", utilisation=best.utilisation, wait=round(best.waiting_hours, 3)),
    ]
    if (extra := split[best.crew].daily_cost - best.daily_cost) > 1e-6 * best.daily_cost:
        verdict.append(say("study.crew.split_dearer", extra=extra))
    shown = _sizes_around(best.crew, _SHOWN_EACH_SIDE, case.machines)
    tables = [_table("shared_crew", shared, shown, best.crew), _table("split_crew", split, shown, None)]
    series = [
        Series("line", shown, [shared[crew].daily_cost for crew in shown], label("shared_crew")),
        Series("dashed", shown, [split[crew].daily_cost for crew in shown], label("split_crew")),
        Series("best", [best.crew], [best.daily_cost], label("least_cost")),
    ]
    plot = Plot(label("cost_by_crew"), label("technicians"), label("daily_cost"), series, "whole_x")
    return Study(figures, verdict, [say("study.crew.hands_on")], tables, [plot])


def _sizes_around(crew: int, reach: int, machines: int) -> range:
    return range(max(1, crew - reach), min(machines, crew + reach) + 1)


def _table(heading: str, results: Mapping[int, CrewFigures], sizes: range, best: int | None) -> Table:
    columns = labels(
        "technicians", "all_running", "down", "waiting", "waiting_hours", "utilisation", "daily_cost"
    )
    rows = [
        (
            result.crew,
            percent(result.all_running),
            *(round(mean, 4) for mean in (result.down, result.waiting, result.waiting_hours)),
            percent(result.utilisation),
            result.daily_cost,
        )
        for result in map(results.__getitem__, sizes)
    ]
    return Table(label(heading), columns, rows, [sizes.index(best)] if best else [])
