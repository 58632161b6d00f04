"""90% intervals on MTBF and availability."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import special

from ....domain.schema.history import History
from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats, Groups, Indices
from ...models.repair.posterior import Z_90
from .pooling import Pooling
from .record import Record, group_total, numbers

_EXPONENTIAL_COUNTS_AS = 4  # repairs; a few seldom include the long one that will come
_DISTRIBUTION_COUNTS_AS = 30  # gaps, when it is weighed against the machine's own
_LEAST_FREEDOM = 4


def record_intervals(
    history: History, recorded: "Gaps", fits: pd.DataFrame, renews: Flags, pooling: Pooling
) -> pd.DataFrame:
    """`fits` has each machine's range of shapes. The gaps of one that `renews` follow its Weibull."""
    machines, gaps = (
        history.machines,
        recorded.scatter(fits, renews & (pooling.other_rate == 0), pooling.group),
    )
    failures, hours = numbers(machines, "failures"), numbers(machines, "operating_hours")
    mtbf = ratio(hours, failures)
    lives, variance = _mean_lives_in_window(failures, gaps.value, recorded.from_new)
    tail = special.ndtr(special.stdtrit(gaps.freedom, 0.05))
    low, high = (
        hours * lives / (variance * special.gammaincinv(lives**2 / variance, share))
        for share in (1 - tail, tail)
    )

    repairs = history.stops[["machine", "repair_hours"]].dropna()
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
    # A gamma distribution wider than the exponential would put the upper end out of all reason.
    scatter = np.where(failures > 0, np.minimum(scatter, failures + 0.5), 1)
    lives = failures + np.where(from_new, 1, scatter) / 2
    # Each end of the window that cuts a gap short blurs the count, however regular the failures are.
    blur = np.maximum(1 - scatter, 0) * np.where(from_new, 1, 2) / 12
    return lives, lives * scatter + blur


@dataclass(frozen=True)
class Scatter:
    """The squared coefficient of variation of the gaps between failures, and its degrees of freedom."""

    value: Floats
    freedom: Floats

    @classmethod
    def of_times(cls, units: Groups, times: Floats) -> Self:
        """As measured; 1, on no evidence, where there are under two."""
        mean = units.mean(times)
        value = ratio(units.sum((times - units.each(mean)) ** 2), (units.sizes - 1) * mean**2)
        return cls(np.nan_to_num(value, nan=1.0), np.where(np.isfinite(value), units.sizes - 1.0, 0))


@dataclass(frozen=True)
class Gaps:
    """Between each machine's failures, as they were recorded."""

    own: Scatter
    from_new: Flags
    services: Floats
    failures: Floats

    @classmethod
    def of(cls, record: Record) -> Self:
        ends = map(record.units.sum, (record.ended_by_pm, record.failed))
        return cls(Scatter.of_times(*record.failure_gaps()), record.watched_from_new, *ends)

    def scatter(self, fits: pd.DataFrame, renews: Flags, group: Indices) -> Scatter:
        """A few gaps say little of their own scatter, so the distribution speaks until there are many."""
        own, low, high = self.own, numbers(fits, "shape_low"), numbers(fits, "shape_high")
        services, failures = group_total(self.services, group), group_total(self.failures, group)
        by_process, most, least = (
            renewal_scatter(shape, ratio(services, services + failures))
            for shape in (np.sqrt(low * high), low, high)
        )
        renews = renews & (failures > 0)
        freedom = ratio(2.0, (np.log(most / least) / (2 * Z_90)) ** 2)
        own_share = own.freedom / (own.freedom + _DISTRIBUTION_COUNTS_AS)
        return Scatter(
            own_share * own.value + (1 - own_share) * np.where(renews, by_process, 1),
            np.where(renews, np.fmax(freedom, np.maximum(own.freedom, _LEAST_FREEDOM)), np.inf),
        )


def renewal_scatter(shape: Floats, serviced_share: Floats) -> Floats:
    """Of the gaps between the failures of a Weibull, when a PM at one age ends that share of its lives."""
    hazard = -np.log(np.clip(serviced_share, 1e-300, 1 - 1e-9))
    mean, square = (
        special.gamma(1 + power / shape) * special.gammainc(power / shape, hazard) for power in (1, 2)
    )
    in_failed_lives = mean - hazard ** (1 / shape) * np.exp(-hazard)
    return 1 - 2 * in_failed_lives / mean - np.expm1(-hazard) * square / mean**2
