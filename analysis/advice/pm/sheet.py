"""The curves and tests on one machine's sheet."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....domain.intervals import ROUND_DAYS
from ....domain.schema.frames import rows_of
from ....domain.schema.history import History
from ....domain.schema.pm_record import OPTIONS
from ....domain.settings import Settings
from ...arithmetic import ratio
from ...judgement import SWITCHING_COST
from ...models.life.distributions import Distribution, Exponential, Gamma, Lognormal, Weibull
from ...models.life.empirical import kaplan_meier, plotting_positions
from ...models.life.fitting import fit_laws
from ...models.life.goodness import goodness_of_fit
from ...models.life.groups import Groups
from ...models.life.lives import Sample
from ...models.pm.curves import Curves
from ...models.pm.expected import Policy
from ...results.maintenance import DistributionTest, LifeCurves, MaintenanceAdvice, MaintenanceSheet, PmCurve
from .record import Record, numbers

_COST_RATIOS = np.array([2.0, 3.0, 5.0, 10.0, 20.0])
_REPAIR_HOURS = np.array([0.25, 0.5, 1, 2, 4, 8, 12, 24, 48, 72, 168, 336, 720, 2160])
_POINTS = 120
_DISTRIBUTIONS: dict[str, type[Distribution]] = {
    distribution.name: distribution for distribution in (Weibull, Exponential, Lognormal, Gamma)
}


def maintenance_sheet(
    history: History, advice: MaintenanceAdvice, machine: int, settings: Settings
) -> MaintenanceSheet:
    verdict = advice.machines.iloc[machine]
    lives = rows_of(history.lives, machine)
    record = Record.of(lives, history.machines, Groups(np.zeros(len(lives), dtype=np.int64), 1))
    repair_hours = numbers(rows_of(history.stops, machine), "repair_hours")
    repair, repair_within = _repair(Sample.of(repair_hours[repair_hours >= 0]))
    curves, curve, by_ratio, decision = advice.curves, None, (), advice.decisions.iloc[machine]
    if (
        curves is not None
        and curves.responds[machine]
        and curves.units[machine]
        and curves.day_hours[machine] > 0
    ):
        if curves.costed[machine]:
            curve = _pm_curve(curves, machine, verdict, decision)
        else:
            by_ratio = _by_cost_ratio(curves, machine, decision["wear"] != "not_shown")
    return MaintenanceSheet(_life(record, verdict), repair, repair_within, curve, by_ratio)


def _life(record: Record, verdict: pd.Series) -> LifeCurves | None:
    """The distribution behind the advice, drawn over the machine's own lives."""
    if verdict["model"] == "none":
        return None
    distribution = Weibull(verdict["shape"], verdict["scale_hours"])
    renews = not (
        verdict["repair_restores"] < 1 or verdict["pm_restores"] < 1 or 0 < verdict["random_share"] < 1
    )
    if renews:
        return _curves(
            record.lives.sample(0), distribution, verdict["model"], _tests(record.renewing.sample(0))
        )
    # The gaps of any other machine are no sample of its distribution, so only the distribution is drawn.
    since = record.age_since_start if verdict["pm_restores"] == 0 else record.age_since_pm
    aged = record.at_ages(since if verdict["model"] == "power_law" else record.age).sample(0)
    hours = np.linspace(0, max(distribution.scale, aged.age.max(initial=0)), _POINTS + 1)[1:]
    nothing, failed = np.empty(0), aged.failures
    drawn = hours, distribution.survival(hours), distribution.hazard(hours)
    return LifeCurves(
        nothing, nothing, nothing, nothing, *drawn, verdict["model"], (), failed, len(aged.age) - failed
    )


def _repair(sample: Sample) -> tuple[LifeCurves | None, tuple[tuple[float, float], ...]]:
    """The likeliest distribution of the repair times, and the chance of being done within round times."""
    tests = _tests(sample)
    if not tests:
        return None, ()
    best = min(tests, key=lambda test: test.aic)
    distribution = _DISTRIBUTIONS[best.distribution](**best.parameters)
    chances = distribution.failure_probability(_REPAIR_HOURS)
    telling = np.flatnonzero((chances > 0.05) & (np.append(0, chances[:-1]) < 0.95))
    telling = telling[:: max(1, -(-len(telling) // 5))]
    within = tuple(zip(_REPAIR_HOURS[telling].tolist(), chances[telling].tolist(), strict=True))
    return _curves(sample, distribution, distribution.name, tests), within


def _tests(sample: Sample) -> tuple[DistributionTest, ...]:
    tests = []
    for fit in fit_laws(sample) if sample.failures >= 3 else ():
        test = goodness_of_fit(sample, fit.law)
        figures = (None,) * 4 if test is None else tuple(vars(test).values())
        tests.append(DistributionTest(fit.law.name, fit.law.parameters, fit.aic, *figures))
    return tuple(tests)


def _curves(
    sample: Sample, distribution: Distribution, name: str, tests: tuple[DistributionTest, ...]
) -> LifeCurves:
    points, steps = plotting_positions(sample), kaplan_meier(sample)
    longest = max(float(distribution.quantile(0.95)), points.ages.max(initial=0))
    hours = np.linspace(0, longest, _POINTS + 1)[1:]
    return LifeCurves(
        observed_hours=points.ages,
        observed_probability=points.values,
        survival_step_hours=steps.ages,
        survival_step=steps.values,
        hours=hours,
        survival=distribution.survival(hours),
        hazard_per_hour=distribution.hazard(hours),
        distribution=name,
        tests=tests,
        failed=sample.failures,
        running=len(sample.age) - sample.failures,
    )


def _pm_curve(curves: Curves, machine: int, fit: pd.Series, decision: pd.Series) -> PmCurve:
    """On the proposal's clock."""
    marked = decision[[f"{option}_days" for option in OPTIONS]].dropna().tolist()
    centre = decision["optimum_days"]
    if pd.isna(decision["near_best_low_days"]) and fit["model"] != "none":
        centre = fit["scale_hours"] / curves.day_hours[machine]
    ends = [centre / 3, centre * 3, *marked]
    days = np.geomspace(0.9 * np.nanmin(ends), 1.1 * np.nanmax(ends), _POINTS)
    by_age, tried = decision["proposal_clock"] == "age", np.append(days, np.inf)
    cost = curves.at(machine, tried, by_age).cost_per_year
    # The choice rests on the cost over a whole life, so the curve has that shape, at the coming year's level.
    policy = Policy(tried * curves.day_hours[machine], by_age & np.isfinite(tried))
    pricing = curves.pricing[np.full(len(tried), machine)]
    lifelong = pricing.behaviour.mean(pricing.lifelong_costs(policy))
    best = lifelong[:-1].argmin()
    cost = np.where(np.isnan(cost), np.nan, lifelong * ratio(cost[best], lifelong[best]))
    unbounded = fit["model"] == "power_law" or fit["pm_finds_share"] > 0
    return PmCurve(days, cost[:-1], None if unbounded else float(cost[-1]))


def _by_cost_ratio(curves: Curves, machine: int, wears: bool) -> tuple[tuple[float, float | None], ...]:
    """The best round interval in days at each ratio, on today's clock, or None where a PM would not pay."""
    ones, days = np.ones_like(_COST_RATIOS), np.array([np.inf, *ROUND_DAYS])
    pricing = replace(curves.pricing[np.full(len(ones), machine)], pm_cost=ones, failure_cost=_COST_RATIOS)
    hours = np.outer(days * curves.day_hours[machine], ones)
    costs = pricing.behaviour.mean(pricing.costs(hours, curves.today.by_age[machine], lifelong=True)[0])
    pays = wears & (costs.min(axis=0) * (1 + SWITCHING_COST) < costs[0])
    return tuple(
        (float(ratio), float(span) if worth else None)
        for ratio, span, worth in zip(_COST_RATIOS, days[costs.argmin(axis=0)], pays, strict=True)
    )
