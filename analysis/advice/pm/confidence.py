"""90% intervals on MTBF and availability."""

import numpy as np
import pandas as pd
from scipy import special

from ....domain.schema.history import History
from ...arithmetic import ratio
from ...models.life.groups import Floats, Groups
from .record import Record, numbers
from .scatter import Scatter

_EXPONENTIAL_COUNTS_AS = 4  # repairs; a few seldom include the long one that will come


def record_intervals(history: History, record: Record, gaps: Scatter) -> pd.DataFrame:
    machines = history.machines
    failures, hours = numbers(machines, "failures"), numbers(machines, "operating_hours")
    mtbf = ratio(hours, failures)
    lives, variance = _mean_lives_in_window(failures, gaps.value, record.watched_from_new)
    tail = special.ndtr(special.stdtrit(gaps.freedom, 0.05))
    low, high = (
        hours * lives / (variance * special.gammaincinv(lives**2 / variance, share))
        for share in (1 - tail, tail)
    )

    repairs = history.stops.loc[history.stops["repair_hours"].notna(), ["machine", "repair_hours"]]
    repaired = Groups(repairs["machine"].to_numpy(), len(machines))
    own = Scatter.of_times(repaired, numbers(repairs, "repair_hours"))
    repair_freedom = own.freedom + _EXPONENTIAL_COUNTS_AS
    repair_variance = ratio(own.freedom * own.value + _EXPONENTIAL_COUNTS_AS, repair_freedom * repaired.sizes)
    log_variance = variance / lives**2
    total = log_variance + repair_variance
    welch = total**2 / (log_variance**2 / gaps.freedom + repair_variance**2 / repair_freedom)
    factor = np.exp(special.stdtrit(welch, 0.95) * np.sqrt(total))
    odds_down = ratio(numbers(machines, "mttr_hours"), numbers(machines, "mtbf_hours"))
    return pd.DataFrame(
        {
            "mtbf_low_hours": np.where(hours > 0, np.fmin(low, mtbf), np.nan),
            "mtbf_high_hours": np.where(hours > 0, np.maximum(high, mtbf), np.nan),
            "availability_low": 1 / (1 + odds_down * factor),
            "availability_high": 1 / (1 + odds_down / factor),
        }
    )


def _mean_lives_in_window(failures: Floats, scatter: Floats, from_new: np.ndarray) -> tuple[Floats, Floats]:
    """The mean and variance of window / true MTBF. For failures at random, this is Jeffreys' interval."""
    # A gamma law wider than the exponential would put the upper end out of all reason.
    scatter = np.where(failures > 0, np.minimum(scatter, failures + 0.5), 1)
    lives = failures + np.where(from_new, 1, scatter) / 2
    # Each end of the window that cuts a gap short blurs the count, however regular the failures are.
    blur = np.maximum(1 - scatter, 0) * np.where(from_new, 1, 2) / 12
    return lives, lives * scatter + blur
