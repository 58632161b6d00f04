"""The curves and tests on one machine's sheet."""

import numpy as np
import pandas as pd

from ....domain.schema.history import DAYS_PER_YEAR, History
from ....domain.settings import Settings
from ...models.life.beliefs import Beliefs
from ...models.life.empirical import kaplan_meier, plotting_positions
from ...models.life.fitting import fit_laws
from ...models.life.goodness import goodness_of_fit
from ...models.life.groups import Groups
from ...models.life.laws import Exponential, Gamma, Law, Lognormal, Weibull
from ...models.life.lives import Sample
from ...models.pm.expected import best_intervals, expected_rates
from ...models.pm.intervals import NEAR_BEST
from ...results.maintenance import LawTest, LifeCurves, MaintenanceAdvice, MaintenanceSheet, PmCurve
from .record import Record, numbers

_COST_RATIOS = np.array([2.0, 3.0, 5.0, 10.0, 20.0])
_REPAIR_HOURS = np.array([0.25, 0.5, 1, 2, 4, 8, 12, 24, 48, 72, 168, 336, 720, 2160])
_POINTS = 120
_LAWS: dict[str, type[Law]] = {law.name: law for law in (Weibull, Exponential, Lognormal, Gamma)}


def maintenance_sheet(
    history: History, advice: MaintenanceAdvice, machine: int, settings: Settings
) -> MaintenanceSheet:
    facts, verdict = history.machines.iloc[machine], advice.machines.iloc[machine]
    lives = _rows_of(history.lives, machine)
    record = Record.of(lives, history.machines, Groups(np.zeros(len(lives), dtype=np.int64), 1))
    repair_hours = numbers(_rows_of(history.stops, machine), "repair_hours")
    repair, repair_within = _repair(Sample.of(repair_hours[repair_hours >= 0]))
    beliefs = advice.beliefs if verdict["model"] != "none" else None
    costed = facts["pm_cost"] > 0 and facts["failure_cost"] >= 0
    if beliefs is None or verdict["pm_reason"] in ("by_component", "worsens_despite_pm"):
        curve, by_ratio = None, ()
    elif costed:
        curve, by_ratio = _pm_curve(beliefs[np.full(_POINTS + 1, machine)], facts, verdict), ()
    else:
        curve, by_ratio = None, _by_cost_ratio(beliefs[np.full(len(_COST_RATIOS), machine)], facts)
    return MaintenanceSheet(_life(record, verdict), repair, repair_within, curve, by_ratio)


def _rows_of(table: pd.DataFrame, machine: int) -> pd.DataFrame:
    start, end = np.searchsorted(table["machine"].to_numpy(), [machine, machine + 1])
    return table.iloc[start:end]


def _life(record: Record, verdict: pd.Series) -> LifeCurves | None:
    """The law behind the advice, drawn over the machine's own lives."""
    if verdict["model"] == "none":
        return None
    law = Weibull(verdict["shape"], verdict["scale_hours"])
    if verdict["model"] != "power_law":
        return _curves(record.lives.sample(0), law, verdict["model"], _tests(record.renewing.sample(0)))
    # The gaps of a machine that ages are no sample of any law, so only its rate of failure is drawn.
    despite_pm = verdict["pm_reason"] == "worsens_despite_pm"
    ageing = record.ageing(pm_renews=np.array([not despite_pm])).sample(0)
    hours = np.linspace(0, max(law.scale, ageing.age.max(initial=0)), _POINTS + 1)[1:]
    nothing, failed = np.empty(0), ageing.failures
    drawn = hours, law.survival(hours), law.hazard(hours)
    return LifeCurves(
        nothing, nothing, nothing, nothing, *drawn, "power_law", (), failed, len(ageing.age) - failed
    )


def _repair(sample: Sample) -> tuple[LifeCurves | None, tuple[tuple[float, float], ...]]:
    """The likeliest law of the repair times, and the chance of being done within some round times."""
    tests = _tests(sample)
    if not tests:
        return None, ()
    best = min(tests, key=lambda test: test.aic)
    law = _LAWS[best.law](**best.parameters)
    chances = law.failure_probability(_REPAIR_HOURS)
    telling = np.flatnonzero((chances > 0.05) & (np.append(0, chances[:-1]) < 0.95))
    telling = telling[:: max(1, -(-len(telling) // 5))]
    within = tuple(zip(_REPAIR_HOURS[telling].tolist(), chances[telling].tolist(), strict=True))
    return _curves(sample, law, law.name, tests), within


def _tests(sample: Sample) -> tuple[LawTest, ...]:
    tests = []
    for fit in fit_laws(sample) if sample.failures >= 3 else ():
        test = goodness_of_fit(sample, fit.law)
        figures = (None,) * 4 if test is None else tuple(vars(test).values())
        tests.append(LawTest(fit.law.name, fit.law.parameters, fit.aic, *figures))
    return tuple(tests)


def _curves(sample: Sample, law: Law, name: str, tests: tuple[LawTest, ...]) -> LifeCurves:
    points, steps = plotting_positions(sample), kaplan_meier(sample)
    longest = max(float(law.quantile(0.95)), points.ages.max(initial=0))
    hours = np.linspace(0, longest, _POINTS + 1)[1:]
    return LifeCurves(
        observed_hours=points.ages,
        observed_probability=points.values,
        survival_step_hours=steps.ages,
        survival_step=steps.values,
        hours=hours,
        survival=law.survival(hours),
        hazard_per_hour=law.hazard(hours),
        law=name,
        tests=tests,
        failed=sample.failures,
        running=len(sample.age) - sample.failures,
    )


def _pm_curve(beliefs: Beliefs, facts: pd.Series, verdict: pd.Series) -> PmCurve | None:
    """`beliefs` repeats the machine for each point, and once more for running to failure."""
    day_hours = facts["running_hours_per_day"]
    if not day_hours > 0:
        return None
    marked = verdict[["pm_advised_days", "pm_current_days"]].dropna().tolist()
    centre = (
        verdict["pm_advised_days"]
        if verdict["pm_policy"] == "interval"
        else verdict["scale_hours"] / day_hours
    )
    days = np.geomspace(0.9 * min([centre / 3, *marked]), 1.1 * max([centre * 3, *marked]), _POINTS)
    year = np.full(_POINTS + 1, day_hours * DAYS_PER_YEAR)
    rates = expected_rates(beliefs, np.append(days * day_hours, np.inf), np.zeros_like(year), year)
    cost = rates.cost(facts["pm_cost"], facts["failure_cost"]) * year
    return PmCurve(days, cost[:-1], None if verdict["model"] == "power_law" else float(cost[-1]))


def _by_cost_ratio(beliefs: Beliefs, facts: pd.Series) -> tuple[tuple[float, float | None], ...]:
    """The best interval in days at each ratio, or None where a PM would not pay."""
    hours = best_intervals(beliefs, np.where(beliefs.wears, _COST_RATIOS, np.nan)).interval
    ones = np.ones_like(hours)
    serviced, unserviced = (
        expected_rates(beliefs, interval, ones, ones).cost(ones, _COST_RATIOS)
        for interval in (hours, np.inf * ones)
    )
    days = hours / facts["running_hours_per_day"]
    pays = np.isfinite(days) & (beliefs.ageing | (serviced * (1 + NEAR_BEST) < unserviced))
    return tuple(
        (float(ratio), float(span) if worth else None)
        for ratio, span, worth in zip(_COST_RATIOS, days, pays, strict=True)
    )
