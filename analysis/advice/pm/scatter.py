"""How much each machine's count of failures varies by chance, beside a Poisson count of the same mean."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from ...arithmetic import ratio
from ...models.life.groups import Floats, Groups
from ...models.repair.beliefs import Z_90
from .fleet import FleetLaws
from .record import Record

_LAW_COUNTS_AS = 30  # gaps, when it is weighed against the machine's own
_LEAST_FREEDOM = 4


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

    @classmethod
    def of_failures(cls, record: Record, laws: FleetLaws) -> Self:
        """A few gaps say little of their own scatter, so the law speaks until there are many."""
        own, shapes = cls.of_times(*record.failure_gaps()), laws.beliefs.shapes
        services, failures = (
            np.bincount(laws.group, record.units.sum(ended))[laws.group]
            for ended in (record.ended_by_pm, record.failed)
        )
        by_law, most, least = (
            renewal_scatter(shape, ratio(services, services + failures))
            for shape in (np.sqrt(shapes.low * shapes.high), shapes.low, shapes.high)
        )
        renews = laws.renews & (failures > 0) & (laws.behaviour.other_rate[:, 0] == 0)
        freedom = ratio(2.0, (np.log(most / least) / (2 * Z_90)) ** 2)
        own_share = own.freedom / (own.freedom + _LAW_COUNTS_AS)
        return cls(
            own_share * own.value + (1 - own_share) * np.where(renews, by_law, 1),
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
