"""What comes in the days after a job: faults that a PM finds, failures that it causes, and callbacks.

None of these is evidence about wear, so they are measured first and then kept apart from it.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from ...arithmetic import ratio
from ...models.induced import BAND_DAYS, BAND_EDGES_DAYS, INDUCED_WITHIN_DAYS, AfterJobs, has_quiet_weeks
from ...models.life.groups import Flags, Floats, Indices
from .record import Record, group_total
from .site_record import SiteRecord

# In standard errors. An extra hazard that is overlooked hides wear, so little is needed to allow for one.
_SUSPECTED, _PLAIN = 1.0, 3.0
_FOUND_BY_CHANCE = 0.01
_FOUND_OVER_CHANCE = 3.0  # times; a machine that fails young comes near that in the days after any renewal
_SITE_COUNTS_AS = 5  # PMs, when its share that find a fault is weighed against a type's
_LEAST_FOUND = 0.02  # of PMs
_SOON_DAYS, _LATER_DAYS = (-1.0, BAND_EDGES_DAYS[1]), (BAND_EDGES_DAYS[1], INDUCED_WITHIN_DAYS)


@dataclass(frozen=True)
class FoundFaults:
    """A value for each unit, from its type's PMs."""

    share: Floats  # of PMs that find a fault; 0 unless that is beyond chance
    faults: Floats  # how many that share rests on
    hidden_rate: Floats  # at which those faults arise, an hour


@dataclass(frozen=True)
class InducedFailures:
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
            ending = (hazards + jobs_per_day[:, None]) * BAND_DAYS
            reached = np.exp(ending - np.cumsum(ending, axis=1))
            found.append((reached * hazards * BAND_DAYS * special.exprel(-ending)).sum(axis=1))
        return found

    @property
    def shown(self) -> "InducedFailures":
        return replace(
            self,
            after_pm=self.after_pm * self.pm_is_plain,
            after_repair=self.after_repair * self.repair_is_plain,
        )


@dataclass(frozen=True)
class _AroundPms:
    """Each unit's failures on the days of its PMs and in the days that follow, and those due by chance."""

    services: Floats
    seen: Floats
    due: Floats
    due_before: Floats  # where there are only dates, a failure from before the PM can share its day
    seen_later: Floats
    due_later: Floats
    repairs: Floats
    soon_after_repair: Floats
    hours: Floats

    @classmethod
    def of(cls, record: Record) -> Self:
        end = record.age_since_pm / record.day_hours
        start, failed = end - record.length / record.day_hours, record.failed & ~record.with_pm
        soon, later = (_failed_after_pm(record, *band) for band in (_SOON_DAYS, _LATER_DAYS))
        usual = _usual_daily_rate(record, failed & ~soon) * record.follows_a_pm
        due, due_later = (
            usual * (np.clip(end, *band) - np.clip(start, *band)) for band in (_SOON_DAYS, _LATER_DAYS)
        )
        due_before = record.serviced * _usual_daily_rate(record, record.failed) * (record.rounding > 0) / 2
        repaired = record.after(record.failed)
        young = repaired & failed & (record.age / record.day_hours < BAND_EDGES_DAYS[1])
        seen = soon | record.with_pm
        by_row = record.serviced, seen, due, due_before, later, due_later, repaired, young, record.length
        return cls(*map(record.units.sum, by_row))


def found_faults(site: SiteRecord, type_number: Indices) -> FoundFaults:
    own = site.joined(lambda record, _: _AroundPms.of(record))

    def by_type(values: Floats) -> Floats:
        return group_total(values, type_number)

    # A PM that upsets the machine raises the rate for weeks, so chance is judged by the days that follow.
    site_level = (own.seen_later.sum() + 1) / (own.due_later.sum() + 1)
    due = own.due * (by_type(own.seen_later) + 3 * site_level) / (by_type(own.due_later) + 3) + own.due_before
    seen, by_chance, services = by_type(own.seen), by_type(due), by_type(own.services)
    at_site = _beyond_chance(own.seen.sum(), due.sum(), _FOUND_BY_CHANCE / 10)
    # A type that fails young does so after any job, and its PMs find nothing.
    young = by_type(own.soon_after_repair) / (by_type(own.repairs) + 1)
    in_type = _beyond_chance(seen, by_chance, _FOUND_BY_CHANCE) & (seen > 2 * young * services)
    borrowed = _SITE_COUNTS_AS * at_site
    site_share = max(own.seen.sum() - due.sum(), 0) / max(own.services.sum(), 1)
    faults = np.maximum(seen - by_chance, 0) + borrowed * site_share
    share = np.minimum(faults / np.maximum(services + borrowed, 1), 0.95)
    share *= (in_type | at_site) & (share >= _LEAST_FOUND) & (services > 0)
    return FoundFaults(share, faults, np.nan_to_num(-np.log1p(-share) * ratio(services, by_type(own.hours))))


def without_found(record: Record, pms_find: Flags) -> Record:
    """Without the faults that PMs found, on the units whose PMs do."""
    finds = record.units.each(pms_find)
    unwatched = BAND_EDGES_DAYS[1] * record.day_hours * (finds & record.after(record.serviced))
    found = _failed_after_pm(record, *_SOON_DAYS) & finds
    found |= record.with_pm & (finds | (record.rounding == 0))
    return replace(record, unwatched=unwatched).without(found)


def induced_failures(site: SiteRecord, type_number: Indices) -> InducedFailures:
    own = site.joined(lambda record, _: _tallies(record))
    by_type = np.zeros((type_number.max(initial=0) + 1, *own.shape[1:]))
    np.add.at(by_type, type_number, own)
    found = [_extra_hazards(AfterJobs(*np.moveaxis(by_type[:, job], 0, -1))) for job in range(2)]
    daily = tuple(hazards * (errors > _SUSPECTED) for hazards, errors in found)
    after_pm, after_repair = (float(-np.expm1(-hazards @ BAND_DAYS)) for hazards in daily)
    pm_is_plain, repair_is_plain = (errors > _PLAIN for _, errors in found)
    return InducedFailures(after_pm, after_repair, pm_is_plain, repair_is_plain, daily)


def with_extra_hazard(record: Record, induced: InducedFailures) -> Record:
    """Which each failure came under, from the job before it."""
    band = np.searchsorted(BAND_EDGES_DAYS[1:-1], record.age / record.day_hours, side="right")
    extra = np.zeros(len(band))
    for follows, hazards in zip(_after_each_job(record), induced.daily_hazards, strict=True):
        extra += follows * np.append(hazards, 0)[band] / record.day_hours
    return replace(record, extra_hazard=extra)


def without_induced(record: Record, induced: InducedFailures) -> Record:
    """For plain life distributions: the weeks in which the site has an extra hazard are not watched."""
    induced = induced.shown
    upset = record.after(record.ended_by_pm) & (induced.after_pm > 0)
    upset |= record.after(record.failed) & (induced.after_repair > 0)
    if not upset.any():
        return record
    upset &= has_quiet_weeks(_usual_daily_rate(record, record.failed))
    unwatched = INDUCED_WITHIN_DAYS * record.day_hours * upset
    return replace(record, unwatched=np.maximum(record.unwatched, unwatched))


def _failed_after_pm(record: Record, from_days: float, to_days: float) -> Flags:
    days = record.age_since_pm / record.day_hours
    return record.failed & ~record.with_pm & record.follows_a_pm & (days >= from_days) & (days < to_days)


def _after_each_job(record: Record) -> tuple[Flags, Flags]:
    return record.after(record.ended_by_pm), record.after(record.failed)


def _usual_daily_rate(record: Record, failed: Flags) -> Floats:
    """Of each row's unit."""
    rate = ratio(record.units.sum(failed), record.units.sum(record.length))
    return record.units.each(np.nan_to_num(rate)) * record.day_hours


def _beyond_chance(seen: Floats | float, expected: Floats | float, level: float) -> Flags:
    return special.gammainc(np.maximum(seen, 1e-9), _FOUND_OVER_CHANCE * np.asarray(expected) + 0.1) < level


def _tallies(record: Record) -> Floats:
    """For each unit, the tables of AfterJobs after a PM and after a repair."""
    start, end = (np.minimum(age, record.age) / record.day_hours for age in (record.unwatched, record.age))
    rate, failed, units = _usual_daily_rate(record, record.failed), record.failed, record.units
    tallies = (
        AfterJobs.tally(start[rows], end[rows], failed[rows], rate[rows], units.index[rows], units.count)
        for rows in _after_each_job(record)
    )
    return np.moveaxis(np.array([(each.failures, each.at_usual_rate, each.days) for each in tallies]), -1, 0)


def _extra_hazards(by_type: AfterJobs) -> tuple[Floats, float]:
    """Failures a day in each band after those jobs, and the standard errors by which they stand out."""
    counted = np.ones(by_type.days.shape[1], bool)
    # A habit of the workshop shows without the type that shows it most.
    if (by_type.failures.sum(axis=0) > 0).sum() > 2:
        counted[by_type.excess.sum(axis=0).argmax()] = False
    site = by_type.pooled(counted)
    return site.daily_hazards[:, 0], float(site.scores[1:].max())
