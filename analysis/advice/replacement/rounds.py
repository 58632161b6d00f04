"""The best common PM round, in whole months, for each type or component that wears."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform
from ....domain.schema.history import DAYS_PER_YEAR, History
from ...models.economics.group import renewals, round_costs
from ...models.economics.interest import earliest_least
from ...results.investment import GROUP_ROUNDS
from ...results.maintenance import MaintenanceAdvice

DAYS_PER_MONTH = DAYS_PER_YEAR / 12
LONGEST_ROUND_MONTHS = 60
_SHORTEST_SCALE_MONTHS = 0.25  # what fails more often than weekly has no use for a monthly round
# The recursion allows one failure in a step, so a step must be short beside the life.
_STEPS_PER_SCALE = 100
_NEEDED = ["shape", "scale_hours", "pm_cost", "failure_cost", "running_hours_per_day"]


def group_rounds(history: History, maintenance: MaintenanceAdvice) -> pd.DataFrame:
    """GROUP_ROUNDS. The chance of failing comes from the life law, by age since renewal."""
    types = _type_facts(history, maintenance)
    laws = maintenance.types
    laws = laws[laws["wears"] & ~laws["two_populations"]]
    machines = laws[["asset_type", "shape", "scale_hours"]].merge(types, on="asset_type")
    parts = maintenance.components
    parts = (
        parts.loc[parts["shape_low"] > 1]
        .merge(history.components[["asset_type", "component", "units", "pm_cost", "failure_cost"]])
        .merge(types[["asset_type", "running_hours_per_day", "protected"]], on="asset_type")
        .assign(longest_days=lambda part: part["pm_advised_days"].fillna(part["pm_current_days"]))
    )
    candidates = [
        candidate
        for frame in (machines, parts)
        for candidate in frame[frame["units"] > 1].dropna(subset=_NEEDED).to_dict("records")
    ]
    return conform(pd.DataFrame(list(filter(None, map(_best_round, candidates)))), GROUP_ROUNDS)


def _type_facts(history: History, maintenance: MaintenanceAdvice) -> pd.DataFrame:
    advice = maintenance.machines
    machines = history.machines.assign(
        protected=lambda all_: all_["critical"] | all_["pm_locked"] | all_["reliability_floor"].notna(),
        pm_advised_days=advice["pm_advised_days"],
        allowed_days=advice["pm_advised_days"].fillna(advice["pm_current_days"]),
    )
    machines["allowed_days"] = machines["allowed_days"].where(machines["protected"])
    return (
        machines[machines["active"]]
        .groupby("asset_type", as_index=False)
        .agg(
            units=("asset_id", "size"),
            pm_cost=("pm_cost", "mean"),
            failure_cost=("failure_cost", "mean"),
            running_hours_per_day=("running_hours_per_day", "mean"),
            protected=("protected", "any"),
            pm_advised_days=("pm_advised_days", "median"),
            longest_days=("allowed_days", "min"),
        )
    )


def _best_round(group: dict[Any, Any]) -> dict[str, Any] | None:
    """Critical and locked machines get no round longer than their own interval, and never "no rounds"."""
    hours_per_month = group["running_hours_per_day"] * DAYS_PER_MONTH
    scale_months = group["scale_hours"] / hours_per_month if hours_per_month > 0 else 0
    months = min(LONGEST_ROUND_MONTHS, math.ceil(2 * scale_months))
    if group["protected"]:
        months = min(months, int(np.nan_to_num(group["longest_days"]) / DAYS_PER_MONTH + 0.05))
    if scale_months < _SHORTEST_SCALE_MONTHS or not months:
        return None
    steps = math.ceil(_STEPS_PER_SCALE / scale_months)
    ages = np.arange(months * steps + 1) / (steps * scale_months)
    failures = renewals(-np.diff(np.exp(-(ages ** group["shape"]))))
    by_month = group["units"] * failures.reshape(months, steps).sum(axis=1)
    costs = 12 * round_costs(by_month, group["failure_cost"], group["units"] * group["pm_cost"])
    best = int(earliest_least(costs))
    mean_life_months = scale_months * math.gamma(1 + 1 / group["shape"])
    singly = 12 * group["units"] * group["failure_cost"] / mean_life_months
    pays = costs[best] < singly
    if group["protected"] and not pays:
        return None
    return {
        "asset_type": group["asset_type"],
        "component": group.get("component"),
        "units": group["units"],
        "best": "group" if pays else "individual",
        "round_months": best + 1,
        "group_cost_per_year": costs[best],
        "individual_cost_per_year": singly,
        "age_interval_days": group["pm_advised_days"],
    }
