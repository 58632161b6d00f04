"""PM costs averaged over an uncertain law, for many units at once. Every argument has a value for each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..life.beliefs import Beliefs, Nodes
from ..life.groups import Flags, Floats
from .intervals import NEAR_BEST, mean_time_in_service

# Intervals are tried at these logarithms of the cumulative hazard, about a first guess.
_SEARCH = np.linspace(-6, 5, 45)
_BLOCK = 256  # units whose nodes fit the processor's cache


@dataclass(frozen=True)
class Rates:
    """Events per unit of time."""

    failures: Floats
    services: Floats

    def cost(self, planned: Floats, failure: Floats) -> Floats:
        return planned * self.services + failure * self.failures


@dataclass(frozen=True)
class BestIntervals:
    """Infinite where the cost keeps falling, or never again rises 2% above the best."""

    interval: Floats
    low: Floats
    high: Floats


def expected_rates(beliefs: Beliefs, interval: Floats, age: Floats, horizon: Floats) -> Rates:
    """In the long run, with a PM at that interval, which is infinite for none and NaN to skip the unit.

    A unit that is never renewed has no long run, so its rate is over the `horizon` after its `age`.
    """
    rates = np.full((2, len(interval)), np.nan)
    wanted, serviced, ageing = beliefs.known & (interval > 0), np.isfinite(interval), beliefs.ageing
    _fill(rates, wanted & ~ageing & serviced, beliefs, _renewing_rates, interval)
    _fill(rates, wanted & ~ageing & ~serviced, beliefs, _unserviced_rates)
    _fill(rates, wanted & ageing & serviced, beliefs, _ageing_rates, interval)
    _fill(rates, wanted & ageing & ~serviced, beliefs, _coming_rates, age, horizon)
    return Rates(*rates)


def best_intervals(beliefs: Beliefs, cost_ratio: Floats) -> BestIntervals:
    """The least expected cost, where a failure costs `cost_ratio` PMs. NaN skips the unit."""
    found = np.full((3, len(cost_ratio)), np.nan)
    wanted = beliefs.known & (cost_ratio > 0)
    for ageing, costs in ((False, _renewing_costs), (True, _ageing_costs)):
        search = _searcher(costs)
        _fill(found, wanted & (beliefs.ageing == ageing), beliefs, search, cost_ratio)
    return BestIntervals(*found)


def reliable_intervals(beliefs: Beliefs, reliability: Floats) -> Floats:
    """The longest interval that is survived with that chance. NaN skips the unit."""
    found = np.full((1, len(reliability)), np.nan)
    _fill(found, beliefs.known & np.isfinite(reliability), beliefs, _reliable_interval, reliability)
    return found[0]


def _fill(
    target: Floats,
    wanted: Flags,
    beliefs: Beliefs,
    solve: Callable[..., tuple[Floats, ...]],
    *columns: Floats,
) -> None:
    units = np.flatnonzero(wanted)
    for start in range(0, len(units), _BLOCK):
        block = units[start : start + _BLOCK]
        target[:, block] = solve(beliefs[block].nodes(), *(column[block] for column in columns))


def _renewing_rates(nodes: Nodes, interval: Floats) -> tuple[Floats, Floats]:
    hazard = nodes.cumulative_hazard(interval)
    cycle = np.broadcast_to(interval[:, None], hazard.shape).copy()
    worn = (hazard > 1e-12) & (
        nodes.weight > 1e-9
    )  # the others cannot move the mean, and the integral is slow
    cycle[worn] = mean_time_in_service(nodes.shape[worn], np.exp(nodes.log_scale[worn]), hazard[worn])
    return nodes.mean(-np.expm1(-hazard) / cycle), nodes.mean(np.exp(-hazard) / cycle)


def _unserviced_rates(nodes: Nodes) -> tuple[Floats, Floats]:
    failures = nodes.mean(np.exp(-nodes.log_scale - special.gammaln(1 + 1 / nodes.shape)))
    return failures, np.zeros_like(failures)


def _ageing_rates(nodes: Nodes, interval: Floats) -> tuple[Floats, Floats]:
    return _mean_count(nodes, nodes.cumulative_hazard(interval)) / interval, 1 / interval


def _coming_rates(nodes: Nodes, age: Floats, horizon: Floats) -> tuple[Floats, Floats]:
    counts = nodes.cumulative_hazard(age + horizon) - nodes.cumulative_hazard(age)
    return _mean_count(nodes, counts) / horizon, np.zeros_like(age)


def _mean_count(nodes: Nodes, counts: Floats) -> Floats:
    """A power law explodes outside the records, so no node may claim over 30 times the typical count."""
    typical = np.exp(nodes.mean(np.log(np.maximum(counts, 1e-300))))
    return nodes.mean(np.minimum(counts, 30 * np.maximum(typical, 0.1)[:, None]))


def _searcher(costs: Callable[[Nodes, Floats, Floats], Floats]) -> Callable[..., tuple[Floats, ...]]:
    def search(nodes: Nodes, cost_ratio: Floats) -> tuple[Floats, ...]:
        shape = np.maximum(np.exp(nodes.mean(np.log(nodes.shape))), 1.2)
        guess = -np.log(cost_ratio * (shape - 1))
        log_interval = nodes.mean(nodes.log_scale) + (guess + _SEARCH[:, None]) / shape
        places = _lowest_places(np.log(costs(nodes, log_interval, cost_ratio)))
        return tuple(
            np.exp(log_interval[0] + place * (log_interval[1] - log_interval[0])) for place in places
        )

    return search


def _ageing_costs(nodes: Nodes, log_interval: Floats, cost_ratio: Floats) -> Floats:
    return np.array(
        [Rates(*_ageing_rates(nodes, np.exp(row))).cost(np.ones(1), cost_ratio) for row in log_interval]
    )


def _renewing_costs(nodes: Nodes, log_interval: Floats, cost_ratio: Floats) -> Floats:
    """Integrates R(t) along the grid, which is many times quicker than the incomplete gamma function."""
    step = (log_interval[1] - log_interval[0])[:, None]
    growth = np.exp(nodes.shape * step)
    hazard = nodes.cumulative_hazard(np.exp(log_interval[0]))
    costs, area = np.empty_like(log_interval), None
    for row, interval in enumerate(np.exp(log_interval)[..., None]):
        survival = np.exp(-np.minimum(hazard, 50))
        height = interval * survival * step
        # The trapezoid rule in log(t), with the Euler-Maclaurin end correction.
        end = height * (0.5 + step / 12 * (1 - nodes.shape * np.minimum(hazard, 50)))
        if area is None:
            area = interval / (1 + hazard / (1 + nodes.shape)) + end - height
        area += height
        costs[row] = nodes.mean((survival + cost_ratio[:, None] * (1 - survival)) / (area - end))
        hazard *= growth
    return costs


def _lowest_places(log_cost: Floats) -> tuple[Floats, Floats, Floats]:
    """The fractional rows of each column's minimum, and of the ends of the range near it."""
    rows, units = np.arange(len(log_cost))[:, None], np.arange(log_cost.shape[1])
    last = len(log_cost) - 1
    lowest = np.clip(log_cost.argmin(axis=0), 1, last - 1)
    before, at, after = (log_cost[lowest + shift, units] for shift in (-1, 0, 1))
    shift = np.clip((before - after) / np.maximum(2 * (before - 2 * at + after), 1e-15), -1, 1)
    best = lowest + shift
    # The signed root of the excess is nearly straight through the minimum, so it interpolates well.
    excess = np.maximum(log_cost - (at - (before - after) * shift / 4), 0)
    root, limit = np.sign(rows - best) * np.sqrt(excess), np.sqrt(np.log1p(NEAR_BEST))

    def crossing(row: np.ndarray, level: float) -> Floats:
        rise = np.maximum(root[row + 1, units] - root[row, units], 1e-15)
        return row + np.clip((level - root[row, units]) / rise, 0, 1)

    low = crossing(np.minimum(np.where(root < -limit, rows, 0).max(axis=0), last - 1), -limit)
    high = crossing(np.maximum((root > limit).argmax(axis=0) - 1, 0), limit)
    endless = log_cost[last] <= at + 1e-6
    return np.where(endless, np.inf, best), low, np.where((root > limit).any(axis=0), high, np.inf)


def _reliable_interval(nodes: Nodes, reliability: Floats) -> tuple[Floats]:
    low, high = nodes.mean(nodes.log_scale) + np.array([[-30.0], [10.0]])
    for _ in range(24):
        middle = (low + high) / 2
        holds = nodes.mean(np.exp(-nodes.cumulative_hazard(np.exp(middle)))) >= reliability
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    return (np.exp(low),)
