"""What many units are expected to cost in the coming year at any PM interval, set against today's."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ....domain.errors import InputError
from ...arithmetic import ratio
from ..life.groups import Flags, Floats, Indices
from .expected import Policy, Pricing

_CELLS = 2000  # intervals worked out at once


@dataclass(frozen=True)
class IntervalCosts:
    """All are NaN where the records cannot tell, and the money is also where a unit's costs are unknown."""

    cost_per_year: Floats  # of PMs and failures
    failures_per_year: Floats
    pms_per_year: Floats
    saving_low_per_year: Floats  # with the next, the 90% interval of the saving against today's practice
    saving_high_per_year: Floats
    saving_chance: Floats


@dataclass(frozen=True)
class Curves:
    """Every figure that is quoted for an interval comes from `at`."""

    pricing: Pricing
    today: Policy
    day_hours: Floats
    pm_spend_per_year: Floats  # what today's PMs have really cost lately
    units: Floats  # the machines that each row stands for
    known: Flags  # its failures are known under today's practice
    responds: Flags  # and under any other
    costed: Flags

    def at(self, rows: ArrayLike, days: ArrayLike, by_age: ArrayLike = False) -> IntervalCosts:
        """The arguments broadcast, and infinite days are no PM."""
        rows, days, by_age = np.broadcast_arrays(
            np.asarray(rows, dtype=int), np.asarray(days, dtype=float), np.asarray(by_age, dtype=bool)
        )
        if (days <= 0).any():
            raise InputError("life_error.not_positive", name="days", value=float(np.nanmin(days)))
        units, hours = rows.ravel(), (days * self.day_hours[rows]).ravel()
        hours = np.where(np.isclose(hours, self.today.hours[units]), self.today.hours[units], hours)
        policy = Policy(hours, by_age.ravel() & np.isfinite(hours))
        changes, found = policy.differs_from(self.today[units]), np.full((6, rows.size), np.nan)
        found[:3, ~changes] = self._today[:, units[~changes]]
        wanted = np.flatnonzero(changes & self.responds[units] & (hours > 0))
        for block in _blocks(wanted):
            found[:, block] = self._changed(units[block], policy[block])
        found[:5] *= self.units[units]
        found[0, ~self.costed[units]] = found[3:, ~self.costed[units]] = np.nan
        found[:, ~(self.units[units] > 0)] = np.nan
        return IntervalCosts(*(each.reshape(rows.shape) for each in found))

    @cached_property
    def _today(self) -> Floats:
        found = np.full((3, len(self.known)), np.nan)
        for block in _blocks(np.flatnonzero(self.known)):
            pricing, today = self.pricing[block], self.today[block]
            cost, rates = pricing.costs(today.hours, today.by_age)
            found[:, block] = pricing.behaviour.mean(np.array([cost, rates.failures, rates.services]))
        return found

    def _changed(self, rows: Indices, policy: Policy) -> list[Floats]:
        pricing, today = self.pricing[rows], self.today[rows]
        mean, (cost_today, failures_today, pms_today) = pricing.behaviour.mean, self._today[:, rows]
        cost, rates = pricing.costs(policy.hours, policy.by_age)
        cost_before, rates_before = pricing.costs(today.hours, today.by_age)
        gains, pms = cost_before - cost, mean(rates.services)
        # Less PM saves no more than the PMs that are dropped have really cost.
        dropped = np.clip(1 - np.nan_to_num(ratio(pms, pms_today)), 0, 1)
        rarer = policy.is_less_than(today) & (policy.hours >= today.hours)
        most = np.where(rarer, dropped * self.pm_spend_per_year[rows], np.inf)
        saving = np.minimum(mean(gains), most)
        # An overhaul of a young machine pays over its life, and is not held against its first year.
        if (loses := np.flatnonzero(saving < 0)).size:
            before, after = (pricing[loses].lifelong_costs(each[loses]) for each in (today, policy))
            saving[loses] *= pricing.behaviour[loses].mean(before - after) <= 0
        # The forecast and the fit differ on how often it fails, and either may be right.
        spared = pricing.failure_cost[:, None] * (rates_before.failures - rates.failures)
        as_fitted = gains + spared * (1 / pricing.level[:, None] - 1)
        lows, highs = np.stack([_ends(each, pricing.behaviour.weight) for each in (gains, as_fitted)], axis=1)
        low, high = lows.min(axis=0), highs.max(axis=0)
        # How many PMs a new clock drops is itself in doubt, so only their whole cost bounds the range.
        low, high = (
            np.minimum(low, most),
            np.minimum(high, np.where(rarer, self.pm_spend_per_year[rows], np.inf)),
        )
        failures = np.maximum(mean(rates.failures), failures_today * (mean(gains) > most))
        chance = np.minimum(mean(gains > 0), 1)
        return [cost_today - saving, failures, pms, np.minimum(low, saving), np.maximum(high, saving), chance]


def _blocks(rows: Indices) -> list[Indices]:
    return [rows[start : start + _CELLS] for start in range(0, len(rows), _CELLS)]


def _ends(values: Floats, weight: Floats) -> Floats:
    """Of each row's 90% range."""
    rows, order = np.arange(len(values)), np.argsort(values, axis=1)
    reached = np.cumsum(np.take_along_axis(weight, order, axis=1), axis=1)
    return np.array([values[rows, order[rows, (reached >= share).argmax(axis=1)]] for share in (0.05, 0.95)])
