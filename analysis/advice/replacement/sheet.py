"""The curves of one machine's replacement sheet."""

from dataclasses import asdict

import numpy as np

from ....domain.schema.history import History
from ....domain.settings import Settings
from ...models.economics.plan import DECISIONS
from ...models.economics.trend import TrendTests, cost_trend
from ...results.investment import InvestmentAdvice, ReplacementSheet, TrendCurves
from .fleet import Fleet, build_fleet
from .outlook import Outlook, costs_when_young
from .trends import ENOUGH_YEARS

_YEARS_DRAWN_AHEAD = 3


def replacement_sheet(
    history: History, advice: InvestmentAdvice, machine: int, settings: Settings
) -> ReplacementSheet:
    # A machine borrows only from its type, so the type alone gives the same figures as the whole site.
    types = history.machines["asset_type"]
    peers = np.union1d(np.flatnonzero(types == types.iloc[machine]), [machine]).astype(np.intp)
    fleet, row = build_fleet(history, settings.economics, peers), int(np.searchsorted(peers, machine))
    verdict = advice.machines.iloc[machine]
    trend = _trend_curves(fleet, row, verdict["replace_year"])
    age = int(fleet.age[row]) if np.isfinite(fleet.age[row]) else None
    # A curve drawn from a rise that may be chance would show a minimum that the advice denies.
    if not (fleet.costed & fleet.active)[row] or verdict["replace_reason"] == "no_rise":
        return ReplacementSheet(trend, np.empty(0), np.empty(0), age, ())
    outlook = Outlook(fleet, np.array([row]), costs_when_young(fleet))
    curve = outlook.annual_costs[0, : int(outlook.horizon[0])]
    plan = tuple(
        (fleet.first_year + year, DECISIONS[choice]) for year, choice in enumerate(outlook.plan()[0])
    )
    return ReplacementSheet(trend, np.arange(1.0, len(curve) + 1), curve, age, plan)


def _trend_curves(fleet: Fleet, row: int, replace_year: float) -> TrendCurves | None:
    mine = fleet.records.machine == row
    years, costs, fitted = fleet.records.year[mine], fleet.records.cost[mine], fleet.records.fitted[mine]
    trends = fleet.trends.take(np.array([row]))
    borrowed = np.isfinite(trends.slope[0]) and fitted.sum() < ENOUGH_YEARS
    if fitted.sum() < 3 and not borrowed:
        return None
    drawn = np.arange(years.min(), np.fmax(years.max() + _YEARS_DRAWN_AHEAD, replace_year) + 1)
    if borrowed:
        # Too few years of its own to measure their scatter: the band has no width.
        line = low = high = trends.costs(drawn[None, :])[0]
        residuals = costs[fitted] - trends.costs(years[None, fitted])[0]
        r_squared, tests = None, TrendTests()
    else:
        own = cost_trend(costs[fitted], years[fitted], "growth" if trends.growth[0] else "linear")
        line, (low, high), residuals = own.at(drawn), own.band(drawn), own.residuals
        r_squared, tests = own.r_squared, own.tests
    slope = float(trends.slope[0] if borrowed else fleet.lines.slope[row])
    diagnostics = {"slope": slope, "r_squared": r_squared, **asdict(tests)}
    return TrendCurves(years, costs, fitted, residuals, drawn, line, low, high, diagnostics)
