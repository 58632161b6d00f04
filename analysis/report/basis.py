"""How a saving comes about: the cost today, the cost after, and the assumption between."""

from collections.abc import Iterator

import pandas as pd

from ...domain.findings import Finding
from .decisions import as_quoted

_NO_RANGE = 0.95  # its ends would print alike


def pm_basis(advice: pd.DataFrame) -> Iterator[Finding]:
    """Of one or more machines, or a part, that share a `pm_change`."""
    advice = as_quoted(advice)
    first = advice.iloc[0]
    if first["pm_change"] == "trial":
        until = advice["pm_trial_until"].max(skipna=False)
        yield (
            Finding("basis.trial_long")
            if pd.isna(until)
            else Finding("basis.trial", {"month": until.isoformat()})
        )
    if advice["pm_quoted_saving_per_year"].isna().all():
        return
    costs = _sums(advice, today="pm_cost_today_per_year", after="pm_cost_after_per_year")
    failures = _sums(advice, before="pm_failures_today_per_year", then="pm_failures_after_per_year")
    if costs and failures:
        before, then = (float(f"{count:.2g}") for count in failures.values())
        if first["pm_task"] == "inspection":
            yield Finding("basis.inspection", costs)
        elif before == then:
            yield Finding("basis.same_failures", {**costs, "before": before})
        else:
            yield Finding("basis.costs", {**costs, "before": before, "then": then})
    # The machines of a type share their evidence, so they err together and the ends add up.
    if ends := _sums(advice, low="pm_saving_low_per_year", high="pm_saving_high_per_year"):
        if ends["low"] > _NO_RANGE * ends["high"]:
            return
        if ends["low"] > 0:
            yield Finding("basis.range", ends)
        elif ends["high"] > 0:
            yield Finding("basis.range_with_loss", {"high": ends["high"]})


def replacement_basis(machines: pd.DataFrame) -> Iterator[Finding]:
    if costs := _sums(machines, keep="next_year_cost", new="challenger_annual_cost"):
        yield Finding("basis.replace", costs)


def _sums(table: pd.DataFrame, **columns: str) -> dict[str, float]:
    """Empty unless every figure is known."""
    sums = {name: float(table[column].sum(skipna=False)) for name, column in columns.items()}
    return {} if pd.isna(list(sums.values())).any() else sums
