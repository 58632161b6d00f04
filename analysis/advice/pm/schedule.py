"""When the next PM falls due."""

import numpy as np
import pandas as pd

from ...models.life.groups import Flags, Floats
from .record import numbers

_FURTHEST_DAYS = 100 * 365


def next_due(machines: pd.DataFrame, advice: pd.DataFrame, repairs_renew: Flags) -> pd.Series:
    """An advised age counts from the last renewal. A routine that stands counts from the last PM."""
    advised = (advice["pm_policy"] == "interval").to_numpy()
    days = np.where(advised, numbers(advice, "pm_advised_days"), numbers(advice, "pm_current_days"))
    days[(advice["pm_policy"] == "run_to_failure").to_numpy()] = np.nan
    opened, renewed = machines["window_start"], machines["last_renewal"]
    # With no PM on record, a repair is the best guess at one; unless repairs are known not to renew.
    routine = machines["last_pm"].fillna(renewed.where(repairs_renew))
    since = renewed.where(advised & repairs_renew & ~machines["pm_locked"], routine)
    return days_after(since.fillna(opened), days)


def days_after(times: pd.Series, days: Floats) -> pd.Series:
    seconds = np.round(np.where(np.abs(days) < _FURTHEST_DAYS, days, np.nan) * 86400)
    return (times + pd.to_timedelta(seconds, unit="s").as_unit("us")).dt.floor("D")
