"""What the records leave uncertain about each unit's Weibull, as weighted nodes."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from .groups import Flags, Floats, Indices

Z_90 = 1.6448536269514722
_NORMAL_POINTS = np.array([-np.sqrt(3), 0, np.sqrt(3)])  # Gauss-Hermite
_NORMAL_WEIGHTS = np.array([1, 4, 1]) / 6


@dataclass(frozen=True)
class Estimates:
    """With 90% intervals."""

    value: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Nodes:
    """Weibull laws, a row of them for each unit, whose weights sum to 1."""

    shape: Floats
    log_scale: Floats
    weight: Floats

    def mean(self, values: Floats) -> Floats:
        return np.einsum("un,un->u", self.weight, values)

    def cumulative_hazard(self, age: Floats) -> Floats:
        log_age = np.log(np.maximum(age, 1e-300))[:, None]
        return np.exp(np.clip(self.shape * (log_age - self.log_scale), -400, 100))


@dataclass(frozen=True)
class Beliefs:
    """A row for each unit, NaN where it has no law, and a column for each shape; the last is exactly 1."""

    shape: Floats
    weight: Floats
    log_scale: Floats  # its mean, given that shape
    log_scale_error: Floats
    ageing: Flags  # repairs do not renew: the law is the intensity of a power-law process
    wear_probability: Floats  # of a hazard that rises with age
    wears: Flags  # that is probable enough to act on
    memoryless: Flags  # the records do not tell it from failures at random

    def __getitem__(self, units: Flags | Indices | slice) -> "Beliefs":
        return Beliefs(*(getattr(self, field.name)[units] for field in fields(self)))

    def __setitem__(self, units: Indices, beliefs: "Beliefs") -> None:
        for field in fields(self):
            getattr(self, field.name)[units] = getattr(beliefs, field.name)

    @property
    def known(self) -> Flags:
        return np.isfinite(self.wear_probability)

    @property
    def power_law(self) -> Flags:
        return self.ageing & ~self.memoryless

    def nodes(self) -> Nodes:
        log_scale = self.log_scale[..., None] + self.log_scale_error[..., None] * _NORMAL_POINTS
        weight = self.weight[..., None] * _NORMAL_WEIGHTS
        layout = len(weight), weight.shape[1] * weight.shape[2]
        shape = np.repeat(self.shape, len(_NORMAL_POINTS), axis=1)
        return Nodes(shape, log_scale.reshape(layout), weight.reshape(layout))

    @cached_property
    def shapes(self) -> Estimates:
        return self._estimates(np.log(self.shape), np.zeros(1))

    @cached_property
    def scales(self) -> Estimates:
        return self._estimates(self.log_scale, self.log_scale_error)

    def life(self, failed_share: float) -> Estimates:
        """The age by which that share has failed."""
        log_age = self.log_scale + np.log(-np.log1p(-failed_share)) / self.shape
        return self._estimates(log_age, self.log_scale_error)

    def _estimates(self, logs: Floats, errors: Floats) -> Estimates:
        # Leaving out the weight on exactly 1 keeps an interval honest for a shape that is merely near 1.
        weight = self.weight[:, :-1] + 1e-300
        weight /= weight.sum(axis=1, keepdims=True)
        mean = (weight * logs[:, :-1]).sum(axis=1)
        variance = (weight * ((logs - mean[:, None]) ** 2 + errors**2)[:, :-1]).sum(axis=1)
        reach = Z_90 * np.sqrt(variance)
        found = Estimates(
            np.exp(np.where(self.memoryless, logs[:, -1], mean)), *np.exp([mean - reach, mean + reach])
        )
        return replace(
            found, low=np.minimum(found.low, found.value), high=np.maximum(found.high, found.value)
        )
