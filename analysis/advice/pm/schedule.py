"""When the next PM falls due."""

import numpy as np
import pandas as pd

from ....domain.schema.history import DAYS_PER_YEAR
from ...models.life.groups import Flags, Floats
from .record import numbers

_FURTHEST_DAYS = 100 * 365


def next_due(machines: pd.DataFrame, advice: pd.DataFrame, routine: Flags) -> pd.Series:
    """Today's routine stands unless another interval is advised without a trial."""
    advised = (advice["pm_policy"] == "interval") & advice["pm_trial_days"].isna()
    stands = routine_stands(advice, routine)
    days = np.select([advised, stands], [advice["pm_advised_days"], advice["pm_current_days"]], np.nan)
    by_age = advice["pm_clock"].where(advised, advice["pm_current_clock"]) == "age"
    return due_after(machines, advice, days, by_age.to_numpy(), as_stated=~advised.to_numpy())


def routine_stands(advice: pd.DataFrame, routine: Flags) -> Flags:
    return routine & (advice["pm_trial_days"].notna() | (advice["pm_policy"] != "run_to_failure")).to_numpy()


def due_after(
    machines: pd.DataFrame, advice: pd.DataFrame, days: Floats, by_age: Flags, *, as_stated: Flags
) -> pd.Series:
    """An interval that is `as_stated` in months is counted in months."""
    # With no PM on record, a repair is the best guess at one; but not where the law fixes the date, or an
    # overhaul is due because repairs do not renew.
    guessed = ~machines["pm_locked"] & (advice["pm_reason"] != "repairs_do_not_renew")
    last_pm = machines["last_pm"].fillna(machines["last_renewal"].where(guessed))
    since = machines["last_renewal"].where(by_age, last_pm).fillna(machines["window_start"])
    months = numbers(machines, "pm_interval_months")
    whole = (
        as_stated
        & (months % 1 == 0)
        & np.isclose(days, months * DAYS_PER_YEAR / 12)
        & (days < _FURTHEST_DAYS)
    )
    return days_after(since, days).mask(whole, months_after(since, np.where(whole, months, 0)))


def days_after(times: pd.Series, days: Floats) -> pd.Series:
    seconds = np.round(np.where(np.abs(days) < _FURTHEST_DAYS, days, np.nan) * 86400)
    return (times + seconds.astype("timedelta64[s]")).dt.floor("D")


def months_after(times: pd.Series, months: Floats) -> np.ndarray:
    """The same day of the month, or the last day of a month that is too short."""
    day = times.to_numpy().astype("datetime64[D]")
    month = day.astype("datetime64[M]")
    then = month + months.astype(int).astype("timedelta64[M]")
    last_day = (then + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
    return np.minimum(then + (day - month), last_day).astype("datetime64[us]")
