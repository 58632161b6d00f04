"""Today's practice, as the register states it and the log shows it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ....domain.intervals import ROUND_DAYS, SAME_INTERVAL
from ...arithmetic import ratio
from ...judgement import FEWEST_PMS, ON_TIME, ONE_ROUTINE, PRACTICE_DAYS
from ...models.life.groups import Flags, Floats, Indices
from .record import Record, group_total, numbers
from .site_record import SiteRecord


@dataclass(frozen=True)
class Practice:
    """A value for each unit. An interval is NaN where there is no PM."""

    days: Floats  # the register's, else the log's
    kept_days: Floats  # the register's, unless the log shows that it is not kept
    by_age: Flags  # a repair restarts the count
    routine: Flags  # if not, PMs come irregularly, and the interval is only their mean

    @classmethod
    def of(cls, machines: pd.DataFrame, site: SiteRecord, type_number: Indices) -> Self:
        planned, observed = (
            numbers(machines, "pm_interval_days"),
            numbers(machines, "observed_pm_interval_days"),
        )
        routine = (planned > 0) | (observed > 0)
        spacing = site.joined(lambda record, _: _mean_spacing_days(record))
        observed = np.where(observed > 0, observed, np.where(routine, np.nan, spacing))
        kept = (planned > 0) & ~(observed > 2 * planned) & bool(machines["preventive_jobs"].any())
        kept_days = np.where(kept, planned, observed)
        routine_days = np.where(routine, kept_days, np.nan)
        votes = site.joined(lambda record, rows: votes_for_repairs(record, routine_days[rows]))
        by_age = counts_from_repairs(votes, type_number) & routine
        return cls(np.where(planned > 0, planned, observed), kept_days, by_age, routine)

    def scheduled_days(self, stated: Flags, guarded: Flags, group: Indices) -> Floats:
        """As people schedule it: the log's 88, 91 and 95 days are one quarterly round.

        No unit's interval is noticeably lengthened so, and that of a `guarded` one not at all.
        """
        today = np.where(self.days > 0, self.days, np.nan)
        seen = pd.Series(np.where(stated, np.nan, today))
        usual = seen.groupby(group).transform("median")
        alike = (seen / usual).between(1 / SAME_INTERVAL, ONE_ROUTINE)
        days, ladder = usual.where(alike, seen).to_numpy(), np.array(ROUND_DAYS, dtype=float)
        nearest = ladder[np.abs(np.log(days[:, None] / ladder)).argmin(axis=1)]
        in_register = pd.Series(np.where(stated, today, np.nan)).groupby(group).transform("median").to_numpy()
        days = np.round(days)
        for known in (nearest, in_register):
            days = np.where(np.abs(np.log(days / known)) < np.log(SAME_INTERVAL), known, days)
        shortest = seen.where(alike & guarded).groupby(group).transform("min").where(alike, seen)
        days = np.where(guarded, np.minimum(days, np.floor(shortest + 0.5)), days)
        return np.where(stated | (today < 2), today, days)


def counts_from_repairs(votes: Floats, type_number: Indices, presumed: bool = False) -> Flags:
    """The whole site breaks a type's tie, and what is `presumed` breaks the site's."""
    return group_total(votes, type_number) + 1.5 * np.sign(votes.sum() + presumed - 0.5) > 0


def votes_for_repairs(record: Record, days: Floats) -> Floats:
    """Each PM after a repair votes: did it come one interval after the repair, or after the last PM?"""
    interval = record.units.each(days) * record.day_hours
    votes = record.ended_by_pm & record.after(record.failed) & (interval > 0)
    from_repair, from_pm = np.abs(record.age - interval), np.abs(record.age_since_pm - interval)
    # After a repair that came soon after a PM, both counts end on nearly the same day.
    votes &= record.follows_a_pm & (record.age_since_pm - record.age > ON_TIME * interval)
    by_age = (from_repair < from_pm) & (from_repair < ON_TIME * interval)
    return record.units.sum(votes * np.where(by_age, 1, -1))


def _mean_spacing_days(record: Record) -> Floats:
    """Of the PMs of the last two years, if they are spread over that time and have not lapsed."""
    units = record.units
    ago = (units.each(units.max(record.age_since_start)) - record.age_since_start) / record.day_hours
    lately = record.serviced & (ago < PRACTICE_DAYS)
    days, services = np.minimum(units.sum(record.length / record.day_hours), PRACTICE_DAYS), units.sum(lately)
    latest, earliest = units.min(np.where(lately, ago, np.inf)), units.max(np.where(lately, ago, 0))
    return np.where(
        (services > FEWEST_PMS) & (earliest - latest > days / 2) & (latest < days / 3),
        ratio(days, services),
        np.nan,
    )
