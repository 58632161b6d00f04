"""Renewing a set of like items together at fixed times, against renewing each as it fails."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ....domain.errors import InputError
from . import checks
from .interest import Floats, earliest_least


@dataclass(frozen=True)
class GroupReplacement:
    period: int  # the cheapest gap between rounds
    group_cost_per_period: float
    individual_cost_per_period: float
    mean_life: float
    failures: Floats  # expected in each period after a round
    costs: Floats  # per period, for a round every 1, 2, 3... periods


def group_replacement(
    items: int, failure_probability: ArrayLike, individual_cost: float, round_cost: float
) -> GroupReplacement:
    """`failure_probability` is by period of an item's own life; `round_cost` renews all the items."""
    checks.whole_number("items", items, 1)
    checks.amounts("individual_cost, round_cost", [individual_cost, round_cost])
    chances = checks.amounts("failure_probability", checks.series("failure_probability", failure_probability))
    if not np.isclose(chances.sum(), 1):
        raise InputError("model_error.sum_not_one", name="failure_probability")
    failures = items * renewals(chances)
    costs = round_costs(failures, individual_cost, round_cost)
    mean_life = float(chances @ np.arange(1, len(chances) + 1))
    best = int(earliest_least(costs))
    return GroupReplacement(
        best + 1, float(costs[best]), individual_cost * items / mean_life, mean_life, failures, costs
    )


def renewals(failure_probability: Floats) -> Floats:
    """Failures of one position in each period, counting those of the items put in as replacements."""
    installed = np.ones(len(failure_probability) + 1)
    for period in range(1, len(installed)):
        installed[period] = installed[:period] @ failure_probability[period - 1 :: -1]
    return installed[1:]


def round_costs(failures: Floats, individual_cost: float, round_cost: float) -> Floats:
    return (round_cost + individual_cost * np.cumsum(failures)) / np.arange(1, len(failures) + 1)
