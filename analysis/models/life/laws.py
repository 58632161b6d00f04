"""Life laws. Each takes ages in the unit of its own parameters."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ....domain.errors import InputError
from .groups import Floats

_TINY = 1e-300


@dataclass(frozen=True)
class Law(ABC):
    name: ClassVar[str]

    def __post_init__(self) -> None:
        for parameter, value in self.parameters.items():
            if not 0 < value < math.inf:
                raise InputError("life_error.not_positive", name=parameter, value=value)

    @property
    def parameters(self) -> dict[str, float]:
        return dict(vars(self))

    @property
    @abstractmethod
    def mean_life(self) -> float: ...

    @abstractmethod
    def cumulative_hazard(self, age: ArrayLike) -> Floats: ...

    @abstractmethod
    def log_density(self, age: ArrayLike) -> Floats: ...

    @abstractmethod
    def quantile(self, share: ArrayLike) -> Floats:
        """The age by which that share has failed: 0.1 gives the B10 life."""

    def survival(self, age: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(age))

    def failure_probability(self, age: ArrayLike) -> Floats:
        return -np.expm1(-self.cumulative_hazard(age))

    def hazard(self, age: ArrayLike) -> Floats:
        return np.exp(self.log_density(age) + self.cumulative_hazard(age))


@dataclass(frozen=True)
class Weibull(Law):
    shape: float
    scale: float
    name: ClassVar[str] = "weibull"

    @property
    def mean_life(self) -> float:
        return self.scale * float(special.gamma(1 + 1 / self.shape))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.divide(age, self.scale) ** self.shape

    def log_density(self, age: ArrayLike) -> Floats:
        return self._log_hazard(age) - self.cumulative_hazard(age)

    def hazard(self, age: ArrayLike) -> Floats:
        return np.exp(self._log_hazard(age))

    def quantile(self, share: ArrayLike) -> Floats:
        return self.scale * (-np.log1p(np.negative(share))) ** (1 / self.shape)

    def _log_hazard(self, age: ArrayLike) -> Floats:
        return math.log(self.shape / self.scale) + special.xlogy(self.shape - 1, np.divide(age, self.scale))


@dataclass(frozen=True)
class Exponential(Law):
    mean: float
    name: ClassVar[str] = "exponential"

    @property
    def mean_life(self) -> float:
        return self.mean

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.divide(age, self.mean)

    def log_density(self, age: ArrayLike) -> Floats:
        return -math.log(self.mean) - self.cumulative_hazard(age)

    def quantile(self, share: ArrayLike) -> Floats:
        return -self.mean * np.log1p(np.negative(share))


@dataclass(frozen=True)
class Lognormal(Law):
    median: float
    sigma: float
    name: ClassVar[str] = "lognormal"

    @property
    def mean_life(self) -> float:
        return self.median * math.exp(self.sigma**2 / 2)

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return -special.log_ndtr(-self._standardised(age))

    def log_density(self, age: ArrayLike) -> Floats:
        score = self._standardised(age)
        return -(score**2) / 2 - self.sigma * score - math.log(self.median * self.sigma * math.sqrt(math.tau))

    def quantile(self, share: ArrayLike) -> Floats:
        return self.median * np.exp(self.sigma * special.ndtri(np.asarray(share, dtype=float)))

    def _standardised(self, age: ArrayLike) -> Floats:
        return np.log(np.maximum(np.divide(age, self.median), _TINY)) / self.sigma


@dataclass(frozen=True)
class Gamma(Law):
    shape: float
    scale: float
    name: ClassVar[str] = "gamma"

    @property
    def mean_life(self) -> float:
        return self.shape * self.scale

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return -np.log(np.maximum(special.gammaincc(self.shape, np.divide(age, self.scale)), _TINY))

    def log_density(self, age: ArrayLike) -> Floats:
        scaled = np.divide(age, self.scale)
        return special.xlogy(self.shape - 1, scaled) - scaled - math.lgamma(self.shape) - math.log(self.scale)

    def quantile(self, share: ArrayLike) -> Floats:
        return self.scale * special.gammaincinv(self.shape, np.asarray(share, dtype=float))
