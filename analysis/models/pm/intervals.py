"""The exact least-cost PM interval. Intervals and cost rates are in the law's own unit of time."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ....domain.errors import InputError
from ..life.groups import Floats
from ..life.laws import Weibull

NEAR_BEST = 0.02  # an interval is as good as the best if it costs at most this much more
_LAST_HAZARD = 20.0  # two lives in a billion outlast this cumulative hazard, so a later PM never happens


@dataclass(frozen=True)
class PmCosts:
    planned: float
    failure: float

    def __post_init__(self) -> None:
        for name, value in (("planned_cost", self.planned), ("failure_cost", self.failure)):
            if not 0 < value < math.inf:
                raise InputError("life_error.not_positive", name=name, value=value)


@dataclass(frozen=True)
class PmDecision:
    policy: Literal["interval", "run_to_failure"]
    interval: float | None
    cost_rate: float
    run_to_failure_cost_rate: float | None  # None where it grows without limit, or a table ends too soon
    interval_low: float | None = None  # the range that costs within 2% of the best
    interval_high: float | None = None  # None also when no longer interval costs more than that


def mean_time_in_service(shape: ArrayLike, scale: ArrayLike, cumulative_hazard: ArrayLike) -> Floats:
    """The integral of a Weibull's R(t), up to the age at which it has that cumulative hazard."""
    inverse = np.divide(1, shape)
    return special.gamma(1 + inverse) * special.gammainc(inverse, np.asarray(cumulative_hazard)) * scale


def age_replacement_cost_rate(
    law: Weibull, costs: PmCosts, interval: ArrayLike, failure_free: float = 0.0
) -> Floats:
    """The long-run cost of renewing at that age, or on failure if sooner."""
    hazard = law.cumulative_hazard(np.maximum(np.subtract(interval, failure_free), 0))
    # The incomplete gamma function is 0 where a steep law's hazard underflows.
    worn = np.where(hazard > 1e-200, mean_time_in_service(law.shape, law.scale, hazard), np.inf)
    cycle = np.minimum(interval, failure_free + worn)
    return (costs.planned * np.exp(-hazard) - costs.failure * np.expm1(-hazard)) / cycle


def age_replacement(law: Weibull, costs: PmCosts, failure_free: float = 0.0) -> PmDecision:
    """The best age for a PM, where repairs renew too. The law starts once `failure_free` has passed."""
    if not 0 <= failure_free < math.inf:
        raise InputError("life_error.bad_duration")

    def cost_rate(interval: float) -> float:
        return float(age_replacement_cost_rate(law, costs, interval, failure_free))

    unserviced = costs.failure / (failure_free + law.mean_life)
    best = _best_age(law, costs, failure_free)
    if best is None or cost_rate(best) >= unserviced:
        return PmDecision("run_to_failure", None, unserviced, unserviced)
    return PmDecision("interval", best, cost_rate(best), unserviced, *_near_best(cost_rate, best))


def hazard_table_cost_rates(hazards: ArrayLike, costs: PmCosts) -> Floats:
    """The cost per period of renewing after 1, 2, ... periods. A failure comes at its period's end."""
    chances = np.atleast_1d(np.asarray(hazards, dtype=float))
    if not len(chances) or not ((chances >= 0) & (chances <= 1)).all():
        raise InputError("life_error.bad_hazards")
    survival = np.cumprod(1 - chances)
    periods = np.cumsum(np.concatenate([[1.0], survival[:-1]]))
    return (costs.planned * survival + costs.failure * (1 - survival)) / periods


def age_replacement_from_hazards(hazards: ArrayLike, costs: PmCosts) -> PmDecision:
    """`hazards[k]` is the chance that an item which survived k periods fails in the next.

    Past the table's end, the last hazard is taken to hold.
    """
    rates = hazard_table_cost_rates(hazards, costs)
    chances = np.atleast_1d(np.asarray(hazards, dtype=float))
    survival = np.concatenate([[1.0], np.cumprod(1 - chances)])
    if survival[-1] and not chances[-1]:
        return PmDecision("run_to_failure", None, 0.0, 0.0)
    mean_life = survival[:-1].sum() + (survival[-1] / chances[-1] if survival[-1] else 0.0)
    unserviced, least = costs.failure / float(mean_life), float(rates.min())
    if costs.failure <= costs.planned or least >= unserviced * (1 - 1e-12):
        return PmDecision("run_to_failure", None, unserviced, unserviced)
    near = np.flatnonzero(rates <= least * (1 + NEAR_BEST)) + 1
    high = None if unserviced <= least * (1 + NEAR_BEST) else int(near[-1])
    return PmDecision("interval", int(rates.argmin()) + 1, least, unserviced, int(near[0]), high)


def minimal_repair_cost_rate(law: Weibull, costs: PmCosts, interval: ArrayLike) -> Floats:
    """The long-run cost of a PM at that interval, where a repair leaves the machine as old as it was."""
    return np.divide(costs.planned + costs.failure * law.cumulative_hazard(interval), interval)


def minimal_repair(law: Weibull, costs: PmCosts) -> PmDecision:
    """The best interval where only a PM renews. It pays whenever there is wear, however dear the PM."""
    if law.shape <= 1:
        # With a falling failure rate, the long-run cost of never renewing tends to 0.
        unserviced = costs.failure / law.scale if law.shape == 1 else 0.0
        return PmDecision("run_to_failure", None, unserviced, unserviced)

    def cost_rate(interval: float) -> float:
        return float(minimal_repair_cost_rate(law, costs, interval))

    best = law.scale * (costs.planned / (costs.failure * (law.shape - 1))) ** (1 / law.shape)
    return PmDecision("interval", best, cost_rate(best), None, *_near_best(cost_rate, best))


def _best_age(law: Weibull, costs: PmCosts, failure_free: float) -> float | None:
    """Where the cost rate stops falling, solved in the cumulative hazard, which has no unit."""
    if costs.failure <= costs.planned:
        return None
    if law.shape <= 1:
        return failure_free or None

    def slope(hazard: float) -> float:
        rate = law.shape / law.scale * hazard ** (1 - 1 / law.shape)
        cycle = failure_free + float(mean_time_in_service(law.shape, law.scale, hazard))
        return rate * cycle + math.expm1(-hazard) - costs.planned / (costs.failure - costs.planned)

    if slope(_LAST_HAZARD) <= 0:
        return None
    hazard = _crossing(lambda hazard: slope(hazard) > 0, 1e-300, _LAST_HAZARD)
    return failure_free + law.scale * hazard ** (1 / law.shape)


def _near_best(cost_rate: Callable[[float], float], best: float) -> tuple[float, float | None]:
    limit = cost_rate(best) * (1 + NEAR_BEST)
    low = _crossing(lambda interval: cost_rate(interval) <= limit, best * 1e-9, best)
    if cost_rate(best * 1e9) <= limit:
        return low, None
    return low, _crossing(lambda interval: cost_rate(interval) > limit, best, best * 1e9)


def _crossing(holds: Callable[[float], bool], low: float, high: float) -> float:
    """The point from which a condition holds, by bisection on a logarithmic scale."""
    for _ in range(60):
        middle = math.sqrt(low) * math.sqrt(high)
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
