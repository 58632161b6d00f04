"""Least-squares lines for a whole fleet at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...arithmetic import ratio
from .interest import Floats

Indices = NDArray[np.intp]

# A sum of squares this far below the data's own is rounding, not spread.
_ROUNDING = 1e-24
_LARGEST_EXPONENT = 300.0


@dataclass(frozen=True)
class Lines:
    """One entry for each group. What its points cannot determine is NaN."""

    points: Floats
    mean_x: Floats
    mean_y: Floats
    spread_x: Floats  # sum of squares about the mean
    spread_y: Floats
    slope: Floats
    unexplained: Floats  # sum of squared residuals

    @property
    def degrees_of_freedom(self) -> Floats:
        return np.maximum(self.points - 2, 0)

    @property
    def residual_variance(self) -> Floats:
        return ratio(self.unexplained, self.degrees_of_freedom)

    @property
    def slope_error(self) -> Floats:
        return np.sqrt(ratio(self.residual_variance, self.spread_x))

    @property
    def r_squared(self) -> Floats:
        return 1 - ratio(self.unexplained, self.spread_y)

    def at(self, group: Indices, x: Floats) -> Floats:
        """Level where there is only one point."""
        return self.mean_y[group] + np.nan_to_num(self.slope[group]) * (x - self.mean_x[group])

    def prediction_error(self, group: Indices, x: Floats) -> Floats:
        leverage = ratio(1.0, self.points[group]) + ratio((x - self.mean_x[group]) ** 2, self.spread_x[group])
        return np.sqrt(self.residual_variance[group] * (1 + leverage))


def fit_lines(group: Indices, x: Floats, y: Floats, groups: int) -> Lines:
    def total(values: Floats) -> Floats:
        return sum_by(group, values, groups)

    points = total(np.ones(len(group)))
    mean_x, mean_y = ratio(total(x), points), ratio(total(y), points)
    dx, dy = x - mean_x[group], y - mean_y[group]
    spread_x, spread_y, rounding = total(dx * dx), total(dy * dy), _ROUNDING * total(y * y)
    varies = spread_y > rounding
    slope = ratio(total(dx * dy) * varies, spread_x)
    unexplained = total((dy - np.nan_to_num(slope)[group] * dx) ** 2)
    return Lines(
        points, mean_x, mean_y, spread_x, spread_y * varies, slope, unexplained * (unexplained > rounding)
    )


def rise_p_value(slope: Floats, error: Floats, degrees_of_freedom: Floats) -> Floats:
    """The one-sided chance of so steep a rise if costs were level."""
    from scipy.special import stdtr

    exact = np.where(slope > 0, 0.0, np.where(slope < 0, 1.0, 0.5))
    return np.where(error == 0, exact, stdtr(degrees_of_freedom, -ratio(slope, error)))


def from_logarithm(values: Floats) -> Floats:
    return np.exp(np.minimum(values, _LARGEST_EXPONENT))


def sum_by(group: Indices, values: Floats | NDArray[np.bool_], groups: int) -> Floats:
    return np.bincount(group, weights=values, minlength=groups).astype(float)
