"""The choice with the least expected cost. Today's practice stands unless a change is likely to pay."""

from dataclasses import dataclass

import numpy as np

from ...models.life.groups import Flags, Floats
from ...models.pm.expected import Pricing, Schedule
from ...models.pm.intervals import NEAR_BEST
from ...models.pm.search import BestIntervals, best_intervals

_TODAY, _NONE, _CALENDAR, _AGE, _EARLIER = range(5)
_OTHER_CLOCK_COSTS = 0.003  # more, so that a tie leaves the clock alone
_SAME_INTERVAL = 1.05
_LIKELY = 0.5
_LIKELY_ENOUGH_TO_STOP = 0.85  # a PM that is dropped wrongly costs far more than one that is kept wrongly
_EARLIER_NEEDS_LESS = 0.2  # of a chance of paying, to stand, than new advice needs
_NEARLY_AS_GOOD = 1.05


@dataclass(frozen=True)
class Limits:
    """What may be advised for each unit."""

    longest: Floats  # 0 where no interval may be
    longest_safe: Floats  # today's practice cannot stand beyond this
    may_tighten: Flags  # a PM may be started, or made more frequent
    may_stop: Flags
    calendar_only: Flags


@dataclass(frozen=True)
class Choice:
    schedule: Schedule
    changes: Flags
    near_best: BestIntervals
    chance: Floats  # that it beats today's; where today's stands, that no other choice is much better
    stopping_pays: Flags  # on cost alone, whatever the limits


def choose(pricing: Pricing, today: Schedule, earlier: Schedule, limits: Limits, credible: float) -> Choice:
    """Last month's advice, `earlier`, stands while it costs nearly as little as the best."""
    open_to = np.where(limits.may_tighten | (limits.longest > today.hours), limits.longest, 0)
    calendar = best_intervals(pricing, False, limits.longest, open_to > 0)
    aged = best_intervals(pricing, True, limits.longest, (open_to > 0) & ~limits.calendar_only)
    no = np.zeros_like(today.by_age)
    hours = np.array([today.hours, np.full(len(no), np.inf), calendar.interval, aged.interval, earlier.hours])
    by_age = np.array([today.by_age, no, no, ~no, earlier.by_age]) & np.isfinite(hours)
    allowed = np.where(np.isinf(hours), limits.may_stop, hours <= limits.longest)
    allowed &= (limits.may_tighten | (hours > today.hours)) & ~(by_age & limits.calendar_only)
    hours = np.where(np.isnan(hours), today.hours, hours)
    same = (hours <= _SAME_INTERVAL * today.hours) & (today.hours <= _SAME_INTERVAL * hours)
    same &= by_age == by_age[_TODAY]
    unsafe = today.hours > limits.longest_safe

    mean = pricing.behaviour.mean
    draws = np.array([pricing.costs(*each, lifelong=True)[0] for each in zip(hours, by_age, strict=True)])
    cost, chance = mean(draws), mean(draws < draws[_TODAY])
    likely = max(credible, _LIKELY)
    pays = (cost * (1 + NEAR_BEST) < cost[_TODAY]) & (chance >= likely)
    pays[_NONE] &= chance[_NONE] >= _LIKELY_ENOUGH_TO_STOP
    pays[_EARLIER] = (cost[_EARLIER] < cost[_TODAY]) & (chance[_EARLIER] >= likely - _EARLIER_NEEDS_LESS)
    open_choices = allowed & (unsafe | (pays & ~same))
    open_choices[_TODAY] = ~open_choices[_NONE:].any(axis=0) | ~unsafe

    weighed = cost * (1 + _OTHER_CLOCK_COSTS * (by_age != today.by_age))
    weighed[_NONE] /= 1 + NEAR_BEST / 2
    weighed[_EARLIER] /= 1 + NEAR_BEST
    weighed[_TODAY] /= 1 + 2 * NEAR_BEST * (same[_EARLIER] & ~np.isnan(earlier.hours))
    best, units = np.where(open_choices, weighed, np.inf).argmin(axis=0), np.arange(len(no))
    chosen = Schedule(hours[best, units], by_age[best, units])
    rival = np.where(allowed[..., None], draws, np.inf).min(axis=0)
    stands = mean(draws[_TODAY] <= _NEARLY_AS_GOOD * rival)
    near = (
        np.where(chosen.by_age, *ends)
        for ends in zip(vars(aged).values(), vars(calendar).values(), strict=True)
    )
    return Choice(
        chosen,
        best != _TODAY,
        BestIntervals(*near),
        np.where(best == _TODAY, stands, chance[best, units]),
        (pays[_NONE] | np.isinf(today.hours)) & (best == _TODAY),
    )
