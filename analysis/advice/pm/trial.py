"""The records cannot show what a PM has been preventing, so a long step is tried on some units first."""

from datetime import datetime

import numpy as np
import pandas as pd
from scipy import special

from ....domain.schema.history import DAYS_PER_YEAR
from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats, Indices
from .record import group_total, numbers

LONGEST_STEP = 2.0  # times today's interval, without a trial
_LEAST_RISE = 0.5  # of today's failures, that a trial is to detect
_FALSE_ALARMS, _POWER = 0.05, 0.8
_LONGEST_TRIAL_YEARS = 10


def needs_trial(advice: pd.DataFrame) -> Flags:
    """An interval for finding faults rests on faults that were seen, and needs none."""
    current = numbers(advice, "pm_current_days")
    stretched = (advice["pm_policy"] == "interval") & (
        advice["pm_advised_days"] > 1.001 * LONGEST_STEP * current
    )
    stretched &= advice["pm_reason"] != "failure_finding"
    return (stretched | ((advice["pm_policy"] == "run_to_failure") & (current > 0))).to_numpy()


def with_trials(
    advice: pd.DataFrame, units: Floats, kin: Indices, cost_ratio: Floats, start: datetime
) -> tuple[pd.DataFrame, Flags]:
    """The advice with its trials, and the rows that take part. A row stands for that many `units` in use.

    Half of a type's units take part, and the others show what today's interval gives meanwhile.
    """
    needed = needs_trial(advice)
    tried = needed & (units > 0)
    place = pd.Series(tried).groupby(kin).cumsum().to_numpy()
    count = np.where(tried, np.ceil(group_total(tried * units, kin) / 2), np.nan)
    days = np.where(tried, LONGEST_STEP * numbers(advice, "pm_current_days"), np.nan)

    def type_mean(values: Floats) -> Floats:
        return ratio(group_total(np.where(tried, values, 0), kin), group_total(tried, kin))

    failures = type_mean(numbers(advice, "pm_failures_today_per_year"))
    cancels_saving = type_mean((LONGEST_STEP - 1) * ratio(DAYS_PER_YEAR, days * cost_ratio))
    rise = np.fmax(_LEAST_RISE * failures, cancels_saving)
    doubt = special.ndtri(1 - _FALSE_ALARMS) * np.sqrt(failures) + special.ndtri(_POWER) * np.sqrt(
        failures + rise
    )
    years = np.maximum(ratio(doubt, rise) ** 2 / count, type_mean(days) / DAYS_PER_YEAR)
    months = np.ceil(12 * np.where(years <= _LONGEST_TRIAL_YEARS, years, np.nan))
    until = np.datetime64(start, "M") + months.astype("timedelta64[M]")
    trials = advice.assign(
        pm_trial_days=days,
        pm_trial_units=count,
        pm_trial_until=until.astype("datetime64[us]"),
        pm_firmness=advice["pm_firmness"].mask(needed & (advice["pm_firmness"] == "firm"), "fair"),
    )
    return trials, tried & (place % 2 == 1)
