"""The PM interval with the least expected cost, for many units at once."""

from dataclasses import dataclass

import numpy as np

from ...arithmetic import ratio
from ..life.groups import Flags, Floats
from .expected import Pricing
from .intervals import NEAR_BEST

_SEARCH = np.linspace(-2.4, 3.2, 29)[:, None]  # in log(interval), about a first guess
_BLOCK = 6000  # units x draws that fit the processor's cache


@dataclass(frozen=True)
class BestIntervals:
    """With the range that costs within 2% of the best. Its high end is infinite where there is none."""

    interval: Floats
    low: Floats
    high: Floats


def best_intervals(pricing: Pricing, by_age: bool, longest: Floats, wanted: Flags) -> BestIntervals:
    """Of the intervals up to `longest`. NaN for the units that are not `wanted`."""
    found, units = np.full((3, len(wanted)), np.nan), np.flatnonzero(wanted)
    step = max(_BLOCK // pricing.behaviour.weight.shape[1], 1)
    for start in range(0, len(units), step):
        block = units[start : start + step]
        found[:, block] = _search(pricing[block], by_age, longest[block])
    return BestIntervals(*found)


def _search(pricing: Pricing, by_age: bool, longest: Floats) -> Floats:
    # The grid ends at `longest` if it would pass it, so that the best can lie exactly there.
    log_interval = np.minimum(_first_guess(pricing), np.log(longest) - _SEARCH[-1] / 2) + _SEARCH
    log_interval = np.minimum(
        log_interval, np.linspace(log_interval[0], np.log(longest).clip(max=99), len(_SEARCH))
    )
    costs = pricing.behaviour.mean(pricing.costs(np.exp(log_interval), by_age, lifelong=True)[0])
    places = np.array(_lowest_places(np.log(costs)))
    found = np.exp(log_interval[0] + places * (log_interval[1] - log_interval[0]))
    return np.where(found > longest * (1 - 1e-9), longest, found)


def _first_guess(pricing: Pricing) -> Floats:
    """The log of the best interval under minimal repair, or of that for finding faults if it is shorter."""
    behaviour, laws = pricing.behaviour, pricing.behaviour.laws
    wearing = behaviour.weight * (laws.shape > 1) + 1e-12
    log_shape, log_scale = (
        (wearing * each).sum(axis=1) / wearing.sum(axis=1) for each in (np.log(laws.shape), laws.log_scale)
    )
    shape = np.maximum(np.exp(log_shape), 1.3)
    for_wear = (
        log_scale - np.log(np.maximum(pricing.failure_cost / pricing.pm_cost, 0.1) * (shape - 1)) / shape
    )
    hourly = pricing.unfound_cost * (behaviour.hidden_rate / behaviour.year_hours).mean(axis=1)
    return np.fmin(for_wear, np.log(ratio(2 * pricing.pm_cost, hourly)) / 2)


def _lowest_places(log_cost: Floats) -> tuple[Floats, Floats, Floats]:
    """The fractional rows of each column's minimum, and of the ends of the range near it."""
    rows, units = np.arange(len(log_cost))[:, None], np.arange(log_cost.shape[1])
    last = len(log_cost) - 1
    lowest = np.clip(log_cost.argmin(axis=0), 1, last - 1)
    before, at, after = (log_cost[lowest + shift, units] for shift in (-1, 0, 1))
    shift = np.clip((before - after) / np.maximum(2 * (before - 2 * at + after), 1e-15), -1, 1)
    best = lowest + shift
    # The signed root of the excess is nearly straight through the minimum, so it interpolates well.
    excess = np.maximum(log_cost - np.minimum(at - (before - after) * shift / 4, log_cost.min(axis=0)), 0)
    root, limit = np.sign(rows - best) * np.sqrt(excess), np.sqrt(np.log1p(NEAR_BEST))

    def crossing(row: np.ndarray, level: float) -> Floats:
        rise = np.maximum(root[row + 1, units] - root[row, units], 1e-15)
        return row + np.clip((level - root[row, units]) / rise, 0, 1)

    low = crossing(np.minimum(np.where(root < -limit, rows, 0).max(axis=0), last - 1), -limit)
    high = crossing(np.maximum((root > limit).argmax(axis=0) - 1, 0), limit)
    return best, np.minimum(low, best), np.where((root > limit).any(axis=0), np.maximum(high, best), np.inf)
