"""Today's practice, as the register states it and the log shows it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ....domain.schema.history import DAYS_PER_YEAR
from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats, Indices
from .record import Record, flags, group_total, numbers

_LATELY_DAYS = 2 * DAYS_PER_YEAR
_FEWEST_PMS = 4  # that show servicing without a routine
_ON_TIME = 0.25  # of the interval


@dataclass(frozen=True)
class Practice:
    """A value for each unit. An interval is NaN where there is no PM."""

    days: Floats  # the register's, else the log's
    kept_days: Floats  # the register's, unless the log shows that it is not kept
    by_age: Flags  # a repair restarts the count
    routine: Flags  # if not, PMs come irregularly, and the interval is only their mean

    @classmethod
    def of(cls, machines: pd.DataFrame, record: Record, kin: Indices) -> Self:
        planned, observed = (
            numbers(machines, "pm_interval_days"),
            numbers(machines, "observed_pm_interval_days"),
        )
        routine = has_routine(machines).to_numpy()
        observed = np.where(observed > 0, observed, np.where(routine, np.nan, _mean_spacing_days(record)))
        kept = (planned > 0) & ~(observed > 2 * planned) & bool(machines["preventive_jobs"].any())
        kept_days = np.where(kept, planned, observed)
        by_age = counts_from_repairs(record, np.where(routine, kept_days, np.nan), kin)
        by_age &= routine & ~flags(machines, "pm_locked")
        return cls(np.where(planned > 0, planned, observed), kept_days, by_age, routine)


def has_routine(machines: pd.DataFrame) -> pd.Series:
    """If not, its PMs come irregularly, and today's interval is only their mean."""
    return (machines["pm_interval_days"] > 0) | (machines["observed_pm_interval_days"] > 0)


def counts_from_repairs(record: Record, days: Floats, kin: Indices, presumed: bool = False) -> Flags:
    """Each PM that followed a repair votes: did it come one interval after the repair, or after the last PM?

    The whole site breaks a type's tie, and what is `presumed` breaks the site's.
    """
    interval = record.units.each(days) * record.day_hours
    votes = record.ended_by_pm & record.after(record.failed) & (interval > 0)
    from_repair, from_pm = np.abs(record.age - interval), np.abs(record.age_since_pm - interval)
    # After a repair that came soon after a PM, both counts end on nearly the same day.
    votes &= record.follows_a_pm & (record.age_since_pm - record.age > _ON_TIME * interval)
    by_age = (from_repair < from_pm) & (from_repair < _ON_TIME * interval)
    lead = record.units.sum(votes * np.where(by_age, 1, -1))
    return group_total(lead, kin) + 1.5 * np.sign(lead.sum() + presumed - 0.5) > 0


def _mean_spacing_days(record: Record) -> Floats:
    """Of the PMs of the last two years, if they are spread over that time and have not lapsed."""
    units = record.units
    ago = (units.each(units.max(record.age_since_start)) - record.age_since_start) / record.day_hours
    lately = record.serviced & (ago < _LATELY_DAYS)
    days, services = np.minimum(units.sum(record.length / record.day_hours), _LATELY_DAYS), units.sum(lately)
    latest, earliest = units.min(np.where(lately, ago, np.inf)), units.max(np.where(lately, ago, 0))
    return np.where(
        (services >= _FEWEST_PMS) & (earliest - latest > days / 2) & (latest < days / 3),
        ratio(days, services),
        np.nan,
    )
