"""From each unit's exact interval to the one or two round intervals that its type is to share."""

from dataclasses import dataclass
from itertools import combinations
from typing import Self

import numpy as np
import pandas as pd

from ....domain.intervals import ROUND_DAYS, ROUND_RUNNING_HOURS, SAME_INTERVAL
from ....domain.schema.pm import ROUND_FIGURES
from ...models.life.groups import Flags, Floats, Indices
from ...models.pm.expected import Pricing, Schedule
from .record import numbers
from .savings import saving_columns
from .situation import Situation
from .trial import LONGEST_STEP

_CLEARLY_PAYS = 0.02  # of the cost: what a second interval, or a move from last month's, must save
_STEPS = np.arange(-3, 3)  # the round intervals that are priced, counted from the first above the exact one
_RULED_OUT = 1e6  # times the cost
_ONE_ROUTINE = 1.25  # logged intervals within this factor of their type's are one routine, loosely kept
_UNITS_AT_ONCE = 1000


@dataclass(frozen=True)
class Scheduling:
    """How each unit's PM is scheduled today."""

    kin: Indices
    stated: Flags  # the register gives its interval
    metered: Flags
    in_use: Flags

    @classmethod
    def each_alone(cls, count: int) -> Self:
        never = np.zeros(count, dtype=bool)
        return cls(np.arange(count), never, never, ~never)


def with_round_intervals(
    advice: pd.DataFrame, pricing: Pricing, situation: Situation, units: Scheduling
) -> pd.DataFrame:
    """Adds today's routine, the proposed interval and the figures at that interval."""
    routine = _routine_days(situation, units)
    changes = ((advice["pm_policy"] == "interval") & advice["pm_trial_days"].isna()).to_numpy()
    changes = changes & (situation.day_hours > 0)
    days = np.full(len(advice), np.nan)
    for metered in (False, True):
        rows = np.flatnonzero((units.metered == metered) & (changes | (units.in_use & (routine > 0))))
        if changes[rows].any():
            per_rung = 1 / situation.day_hours[rows, None] if metered else np.ones((len(rows), 1))
            rungs = np.array(ROUND_RUNNING_HOURS if metered else ROUND_DAYS) * per_rung
            options = np.column_stack([rungs, routine[rows]])
            excess, cost = _excess_costs(advice, pricing, situation, rows, changes[rows], options)
            chosen = _shared_choice(excess, cost, units.in_use[rows], pd.factorize(units.kin[rows])[0])
            exact = numbers(advice, "pm_advised_days")[rows]
            days[rows] = np.where(chosen >= 0, options[np.arange(len(rows)), chosen], exact)
    days = np.where(changes, days, np.nan)
    today, rows = situation.today, np.flatnonzero(changes)
    hours = np.where(days == routine, today.hours, days * situation.day_hours)
    figures = saving_columns(
        pricing[rows],
        Schedule(today.hours[rows], today.by_age[rows]),
        Schedule(hours[rows], (advice["pm_clock"] == "age").to_numpy()[rows]),
        (advice["pm_reason"] == "reliability_floor").to_numpy()[rows],
    ).set_axis(advice.index[rows])
    return advice.assign(
        pm_routine_days=routine,
        pm_proposed_days=days,
        **{ours: figures[name].where(advice[name].notna()) for name, ours in ROUND_FIGURES.items()},
    )


def _routine_days(situation: Situation, units: Scheduling) -> Floats:
    """Today's interval as it is scheduled. The log's 88, 91 and 95 days are one quarterly round."""
    today = situation.current_days
    seen = pd.Series(np.where(units.stated, np.nan, today))
    stated = pd.Series(np.where(units.stated, today, np.nan)).groupby(units.kin).transform("median")
    usual = seen.groupby(units.kin).transform("median")
    alike = (seen / usual).between(1 / _ONE_ROUTINE, _ONE_ROUTINE)
    guarded = situation.guarded | situation.locked
    shortest = seen.where(alike & guarded).groupby(units.kin).transform("min")
    days = usual.where(alike, seen).to_numpy()
    longest = np.where(guarded, shortest.where(alike, seen), np.inf)
    ladder = np.array(ROUND_DAYS, dtype=float)
    nearest = ladder[np.abs(np.log(days[:, None] / ladder)).argmin(axis=1)]
    for known in (nearest, stated.to_numpy()):
        days = np.where(_same(known, days), known, days)
    whole = np.minimum(np.where(days % 1 == 0, days, np.round(days)), np.floor(longest + 0.5))
    return np.where(units.stated | (today < 2), today, whole)


def _same(days: Floats, other: Floats) -> Flags:
    return np.abs(np.log(days / other)) < np.log(SAME_INTERVAL)


def _excess_costs(
    advice: pd.DataFrame,
    pricing: Pricing,
    situation: Situation,
    rows: Indices,
    changes: Flags,
    options: Floats,
) -> tuple[Floats, Floats]:
    """What each option costs over the unit's best, and that best. The last option is today's routine.

    An option is infinitely dear if safety forbids it, or if it costs more than today's practice.
    """
    costs = np.full(options.shape, np.inf)
    costs[~changes, -1] = 0
    for block in np.array_split(np.flatnonzero(changes), changes.sum() // _UNITS_AT_ONCE + 1):
        costs[block] = _costs(advice.iloc[rows[block]], pricing, situation, rows[block], options[block])
    best = np.where(np.isfinite(costs).any(axis=1), costs.min(axis=1), 0)
    return costs - best[:, None], best


def _costs(
    advice: pd.DataFrame, pricing: Pricing, situation: Situation, rows: Indices, options: Floats
) -> Floats:
    pricing, day_hours, each = pricing[rows], situation.day_hours[rows], np.arange(len(rows))
    exact, today = numbers(advice, "pm_advised_days"), situation.current_days[rows]
    near = np.clip((options[:, :-1] <= exact[:, None]).sum(axis=1) + _STEPS[:, None], 0, options.shape[1] - 2)
    places = np.vstack([near, np.full(len(rows), options.shape[1] - 1)])
    days = options[each, places]
    by_age = (advice["pm_clock"] == "age").to_numpy()
    hours = np.where(days > 0, days, exact) * day_hours
    cost = pricing.behaviour.mean(pricing.costs(hours, by_age, lifelong=True)[0])
    today_hours, today_by_age = situation.today.hours[rows], situation.today.by_age[rows]
    cost_today = pricing.behaviour.mean(pricing.costs(today_hours, today_by_age, lifelong=True)[0])

    longest = np.fmin(numbers(advice, "pm_longest_hours") / day_hours, np.fmax(LONGEST_STEP * today, exact))
    longest = np.where(np.isnan(today), numbers(advice, "pm_longest_hours") / day_hours, longest)
    allowed = days <= np.fmax(longest, exact) * (1 + 1e-9)
    for_safety = (advice["pm_reason"] == "reliability_floor").to_numpy()
    # Rounding never turns the advice round, and gives today's interval no second name.
    turned = ((days - today) * (exact - today) < 0) & ~_same(exact, today)
    allowed[:-1] &= ~(turned | (_same(days, today) & allowed[-1]) | ((cost > cost_today) & ~for_safety))[:-1]
    # A floor needs no costs, and without them the longest interval under it is the cheapest.
    cost = np.where(
        advice["pm_cost_today_per_year"].notna().to_numpy() & np.isfinite(cost), cost, exact / days
    )
    cost *= np.where(_same(days, situation.earlier_proposal[rows]), 1 - _CLEARLY_PAYS, 1)
    costs = np.full(options.shape, np.inf)
    costs[each, places] = np.where(allowed, cost, np.inf)
    return costs


def _shared_choice(excess: Floats, cost: Floats, counts: Flags, kin: Indices) -> Indices:
    """Each unit's option: of its type's one or two, or its own best if neither will do; else -1."""
    type_cost = np.bincount(kin, cost * counts)
    penalty = _RULED_OUT * np.where(type_cost > 0, type_cost, 1)[kin]
    weighed = np.minimum(excess, penalty[:, None]) * (counts & np.isfinite(excess).any(axis=1))[:, None]
    open_options = np.flatnonzero(np.isfinite(excess).any(axis=0)).tolist()
    least, best = np.full(len(type_cost), np.inf), np.zeros((len(type_cost), 2), dtype=int)
    for pair in [*((option, option) for option in open_options), *combinations(open_options, 2)]:
        total = np.bincount(kin, np.minimum(weighed[:, pair[0]], weighed[:, pair[1]]))
        total += _CLEARLY_PAYS * type_cost * (pair[0] != pair[1])
        best[total < least] = pair
        least = np.minimum(least, total)
    each, offered = np.arange(len(kin)), best[kin]
    chosen = offered[each, np.take_along_axis(excess, offered, axis=1).argmin(axis=1)]
    chosen = np.where(np.isfinite(excess[each, chosen]) & counts, chosen, excess.argmin(axis=1))
    return np.where(np.isfinite(excess[each, chosen]), chosen, -1)
