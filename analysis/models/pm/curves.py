"""The expected cost of a site's machines at any PM interval."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ....domain.errors import InputError
from ..life.groups import Flags, Floats
from .expected import Pricing, Schedule

_CELLS = 2000  # intervals worked out at once


@dataclass(frozen=True)
class IntervalCosts:
    """All are NaN where the records cannot tell, and the cost is also where a machine's costs are unknown."""

    cost_per_year: Floats  # of PMs and failures
    failures_per_year: Floats
    pms_per_year: Floats


@dataclass(frozen=True)
class Curves:
    """Each machine's cost at any interval, from the same beliefs as its advice."""

    pricing: Pricing
    today: Schedule
    day_hours: Floats
    known: Flags  # its failures can be told from its interval
    costed: Flags

    def at(self, machines: ArrayLike, days: ArrayLike, by_age: ArrayLike = False) -> IntervalCosts:
        rows, days, by_age = np.broadcast_arrays(
            np.asarray(machines, dtype=int), np.asarray(days, dtype=float), by_age
        )
        if (days <= 0).any():
            raise InputError("life_error.not_positive", name="days", value=float(np.nanmin(days)))
        found, hours = np.full((3, rows.size), np.nan), (days * self.day_hours[rows]).ravel()
        wanted = np.flatnonzero(self.known[rows.ravel()] & (hours > 0))
        for block in np.array_split(wanted, len(wanted) // _CELLS + 1):
            found[:, block] = self._at(rows.ravel()[block], hours[block], by_age.ravel()[block].astype(bool))
        return IntervalCosts(*(each.reshape(rows.shape) for each in found))

    def _at(self, rows: np.ndarray, hours: Floats, by_age: Flags) -> tuple[Floats, Floats, Floats]:
        pricing, today = self.pricing[rows], Schedule(self.today.hours[rows], self.today.by_age[rows])
        mean = pricing.behaviour.mean
        (cost_today, rates_today), (cost, rates) = (
            pricing.costs(today.hours, today.by_age),
            pricing.costs(hours, by_age),
        )
        least = mean(cost_today) - most_saved(pricing, today, mean(rates_today.services), hours)
        failures = np.maximum(mean(rates.failures), mean(rates_today.failures) * (mean(cost) < least))
        return (
            np.where(self.costed[rows], np.maximum(mean(cost), least), np.nan),
            failures,
            mean(rates.services),
        )


def most_saved(pricing: Pricing, today: Schedule, services_today: Floats, hours: Floats) -> Floats:
    """Doing less PM saves no more than today's PMs cost, with the failures seen to follow them."""
    a_pm = pricing.pm_cost + pricing.failure_cost * pricing.behaviour.shown_after_pm[:, 0]
    return np.where(hours > today.hours, a_pm * services_today, np.inf)
