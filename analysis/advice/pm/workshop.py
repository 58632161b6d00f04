"""What comes in the days after a job: faults that a PM finds, failures that it causes, and callbacks.

None of these is evidence about wear, so they are measured first and then kept apart from it.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import special

from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats, Indices
from .record import Record

# Days since the job. The first band is that day and the next, and the last is the yardstick.
_EDGES = np.array([0, 1.999, 7, 14, 28])
# In standard errors. An extra hazard that is overlooked hides wear, so little is needed to allow for one.
_SUSPECTED, _PLAIN = 1.0, 3.0
_FOUND_BY_CHANCE = 0.01
_FOUND_OVER_CHANCE = 3.0  # times; a machine that fails young comes near that in the days after any renewal
_SITE_COUNTS_AS = 5  # PMs, when its share that find a fault is weighed against a type's
_LEAST_FOUND = 0.02  # of PMs


@dataclass(frozen=True)
class Finds:
    """A value for each unit, from its type's PMs."""

    share: Floats  # of PMs that find a fault; 0 unless that is beyond chance
    faults: Floats  # how many that share rests on
    hidden_rate: Floats  # at which those faults arise, an hour


@dataclass(frozen=True)
class Aftermath:
    """The site's chances of one more failure within two weeks of a job; 0 unless that is suspected."""

    after_pm: float = 0.0
    after_repair: float = 0.0
    pm_is_plain: bool = False  # it is beyond chance
    repair_is_plain: bool = False
    daily_hazards: tuple[Floats, ...] = ()  # in each band, after a PM and after a repair

    def chances(self, jobs_per_day: Floats) -> list[Floats]:
        """The two chances for units that have jobs so often, since the next job ends the extra hazard."""
        found = []
        for hazards in self.daily_hazards:
            ending = (hazards + jobs_per_day[:, None]) * np.diff(_EDGES)[:-1]
            reached = np.exp(ending - np.cumsum(ending, axis=1))
            found.append((reached * hazards * np.diff(_EDGES)[:-1] * special.exprel(-ending)).sum(axis=1))
        return found

    @property
    def shown(self) -> "Aftermath":
        return replace(
            self,
            after_pm=self.after_pm * self.pm_is_plain,
            after_repair=self.after_repair * self.repair_is_plain,
        )


def found_faults(record: Record, kin: Indices) -> tuple[Record, Finds]:
    """The record without the faults that PMs found, and how often they do. `kin` numbers the types."""
    of_row, types = record.units.each(kin), kin.max(initial=0) + 1

    def by_type(values: np.ndarray) -> Floats:
        return np.bincount(of_row, values, types).astype(float)

    end = record.age_since_pm / record.day_hours
    start, failed = end - record.length / record.day_hours, record.failed & ~record.with_pm
    soon, later = (failed & record.follows_a_pm & (end >= low) & (end < high) for low, high in _found_bands())
    usual = _usual_daily_rate(record, failed & ~soon) * record.follows_a_pm
    due_soon, due_later = (
        by_type(usual * (np.clip(end, low, high) - np.clip(start, low, high))) for low, high in _found_bands()
    )
    # A PM that upsets the machine raises the rate for weeks, so chance is judged by the days that follow.
    seen_later, seen, services = by_type(later), by_type(soon | record.with_pm), by_type(record.serviced)
    site_level = (seen_later.sum() + 1) / (due_later.sum() + 1)
    by_chance = due_soon * (seen_later + 3 * site_level) / (due_later + 3)
    # Where there are only dates, a failure from before the PM can share its day.
    by_chance += (
        by_type(record.serviced * _usual_daily_rate(record, record.failed) * (record.rounding > 0)) / 2
    )
    at_site = _beyond_chance(seen.sum(), by_chance.sum(), _FOUND_BY_CHANCE / 10)
    # A type that fails young does so after any job, and its PMs find nothing.
    repaired, days = record.after(record.failed), record.age / record.day_hours
    young = by_type(repaired & failed & (days < _EDGES[1])) / (by_type(repaired) + 1)
    own = _beyond_chance(seen, by_chance, _FOUND_BY_CHANCE) & (seen > 2 * young * services)
    excess, borrowed = np.maximum(seen - by_chance, 0), _SITE_COUNTS_AS * at_site
    site_share = max(seen.sum() - by_chance.sum(), 0) / max(services.sum(), 1)
    share = np.minimum((excess + borrowed * site_share) / np.maximum(services + borrowed, 1), 0.95)
    share *= (own | at_site) & (share >= _LEAST_FOUND) & (services > 0)
    finds = (share > 0)[of_row]
    unwatched = _EDGES[1] * record.day_hours * (finds & record.after(record.serviced))
    found = (soon & finds) | (record.with_pm & (finds | (record.rounding == 0)))
    hidden_rate = np.nan_to_num(-np.log1p(-share) * ratio(services, by_type(record.length)))
    faults = excess + borrowed * site_share
    return replace(record, unwatched=unwatched).without(found), Finds(
        share[kin], faults[kin], hidden_rate[kin]
    )


def early_failures(record: Record, kin: Indices) -> tuple[Record, Aftermath]:
    """The record with the extra hazard that each failure came under, and the chances that those add up to."""
    extra, chances, plain, daily = np.zeros(len(record.age)), [], [], []
    band = np.searchsorted(_EDGES[1:-1], record.age / record.day_hours, side="right")
    for follows in (record.after(record.ended_by_pm), record.after(record.failed)):
        hazards, errors = _extra_hazards(record, follows, kin)
        hazards *= errors > _SUSPECTED
        daily.append(hazards)
        plain.append(errors > _PLAIN)
        extra += follows * np.append(hazards, 0)[band] / record.day_hours
        chances.append(float(-np.expm1(-hazards @ np.diff(_EDGES)[:-1])))
    return replace(record, extra_hazard=extra), Aftermath(*chances, *plain, daily_hazards=tuple(daily))


def without_aftermath(record: Record, aftermath: Aftermath) -> Record:
    """For plain life laws: the weeks in which the site has an extra hazard are not watched."""
    aftermath = aftermath.shown
    upset = record.after(record.ended_by_pm) & (aftermath.after_pm > 0)
    upset |= record.after(record.failed) & (aftermath.after_repair > 0)
    if not upset.any():
        return record
    # A unit that fails every few days would have nothing left.
    unwatched = (
        _EDGES[-2] * record.day_hours * (upset & (_usual_daily_rate(record, record.failed) * _EDGES[-2] < 1))
    )
    return replace(record, unwatched=np.maximum(record.unwatched, unwatched))


def _found_bands() -> list[tuple[float, float]]:
    return [(-1.0, _EDGES[1]), (_EDGES[1], _EDGES[3])]


def _usual_daily_rate(record: Record, failed: Flags) -> Floats:
    """Of each row's unit."""
    rate = ratio(record.units.sum(failed), record.units.sum(record.length))
    return record.units.each(np.nan_to_num(rate)) * record.day_hours


def _beyond_chance(seen: Floats | float, expected: Floats | float, level: float) -> Flags:
    return special.gammainc(np.maximum(seen, 1e-9), _FOUND_OVER_CHANCE * np.asarray(expected) + 0.1) < level


def _extra_hazards(record: Record, follows: Flags, kin: Indices) -> tuple[Floats, float]:
    """Failures a day in each band after those jobs, over what the third and fourth weeks show.

    With them comes the number of standard errors by which they stand out.
    """
    usual = _usual_daily_rate(record, record.failed)
    # A machine that fails every few days has no quiet weeks to compare with.
    rows = follows & (usual * _EDGES[-2] < 1)
    start, end = (
        np.minimum(age, record.age)[rows] / record.day_hours[rows] for age in (record.unwatched, record.age)
    )
    of_row, types, bands = record.units.each(kin)[rows], kin.max(initial=0) + 1, len(_EDGES) - 1
    seen, due, days = np.zeros((3, bands, types))
    for band, (low, high) in enumerate(pairwise(_EDGES)):
        watched = np.clip(end, low, high) - np.clip(start, low, high)
        failed = record.failed[rows] & (end >= low) & (end < high)
        for table, values in ((seen, failed), (due, usual[rows] * watched), (days, watched)):
            table[band] = np.bincount(of_row, values, types)
    counted = np.ones(types)
    if (seen.sum(axis=0) > 0).sum() > 2:  # a habit of the workshop shows without the type that shows it most
        counted[(seen - due * (seen[-1] + 1) / (due[-1] + 1))[:-1].sum(axis=0).argmax()] = 0
    seen, due, days = (table @ counted for table in (seen, due, days))
    level = (seen[-1] + 1) / (due[-1] + 1)
    excess, doubt = (seen - level * due)[:-1], level / (due[-1] + 1)
    errors = max(
        excess[:first].sum() / np.sqrt(seen[:first].sum() + 1 + doubt * due[:first].sum() ** 2)
        for first in (2, 3)
    )
    return np.maximum(excess, 0) / (days[:-1] + 1e-9), float(errors)
