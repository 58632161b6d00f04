"""90% intervals on MTBF and availability. They rest on the machine's own record alone."""

import numpy as np
import pandas as pd
from scipy import special

from ...domain.history import History
from ..life.groups import Floats, Groups, ratio
from .record import Record, numbers

_FEWEST_FOR_SCATTER = 4  # with fewer times, they are taken to be exponential


def record_intervals(history: History, record: Record) -> pd.DataFrame:
    machines = history.machines
    failures, hours = numbers(machines, "failures"), numbers(machines, "operating_hours")
    scatter, freedom = _scatter(*record.failure_gaps())
    # The window's two ends cut gaps short, which blurs the count by 1/6 however regular the failures are.
    log_variance = ratio(failures * scatter + 1 / 6, failures**2)
    factor = np.exp(special.stdtrit(freedom, 0.95) * np.sqrt(log_variance))
    mtbf = ratio(hours, failures)
    poisson = [ratio(hours, special.gammaincinv(failures + 0.5, share)) for share in (0.95, 0.05)]
    low, high = np.where(np.isfinite(freedom), (mtbf / factor, mtbf * factor), poisson)

    repairs = history.stops.loc[history.stops["repair_hours"].notna(), ["machine", "repair_hours"]]
    repaired = Groups(repairs["machine"].to_numpy(), len(machines))
    repair_scatter, repair_freedom = _scatter(repaired, numbers(repairs, "repair_hours"))
    repair_variance = ratio(repair_scatter, repaired.sizes)
    total = log_variance + repair_variance
    welch = total**2 / np.maximum(
        log_variance**2 / freedom + repair_variance**2 / repair_freedom, 1e-9 * total**2
    )
    factor = np.exp(special.stdtrit(welch, 0.95) * np.sqrt(total))
    odds_down = ratio(numbers(machines, "mttr_hours"), numbers(machines, "mtbf_hours"))
    return pd.DataFrame(
        {
            "mtbf_low_hours": np.where(hours > 0, low, np.nan),
            "mtbf_high_hours": np.where((hours > 0) & (failures > 0), high, np.nan),
            "availability_low": 1 / (1 + odds_down * factor),
            "availability_high": 1 / (1 + odds_down / factor),
        }
    )


def _scatter(units: Groups, times: Floats) -> tuple[Floats, Floats]:
    """The squared coefficient of variation, and its degrees of freedom."""
    mean = units.mean(times)
    scatter = ratio(units.sum((times - units.each(mean)) ** 2), (units.sizes - 1) * mean**2)
    measured = (units.sizes >= _FEWEST_FOR_SCATTER) & np.isfinite(scatter)
    return np.where(measured, scatter, 1.0), np.where(measured, units.sizes - 1.0, np.inf)
