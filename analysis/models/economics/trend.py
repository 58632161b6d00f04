"""One machine's cost trend, with statsmodels' diagnostics."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ....domain.errors import InputError
from . import checks
from .interest import Floats
from .lines import Lines, fit_lines, from_logarithm

TrendForm = Literal["linear", "growth"]

# The other form is worth showing unless its R² is lower by more than this.
FITS_AS_WELL = 0.02
_FEWEST_FOR_RESIDUAL_TESTS = 4


@dataclass(frozen=True)
class TrendTests:
    """None where there are too few years, or no residuals to test."""

    slope_t: float | None = None
    f_statistic: float | None = None
    p_value: float | None = None  # two-sided
    durbin_watson: float | None = None
    normality_p: float | None = None  # Shapiro-Wilk
    equal_variance_p: float | None = None  # Breusch-Pagan


@dataclass(frozen=True)
class CostTrend:
    """cost = intercept + slope·year; for `growth`, that line gives the cost's natural logarithm."""

    form: TrendForm
    intercept: float
    slope: float
    r_squared: float | None  # of the costs themselves in either form, so that the two compare
    residuals: Floats
    tests: TrendTests
    line: Lines

    def at(self, years: ArrayLike) -> Floats:
        """Never below zero."""
        return _as_cost(self.intercept + self.slope * np.asarray(years, dtype=float), self.form)

    def band(self, years: ArrayLike, level: float = 0.9) -> tuple[Floats, Floats]:
        """Where a year's cost should fall. NaN with only two years."""
        from scipy.special import stdtrit

        x = np.asarray(years, dtype=float)
        only = np.zeros(len(x), dtype=np.intp)
        margin = stdtrit(self.line.degrees_of_freedom, (1 + level) / 2) * self.line.prediction_error(only, x)
        centre = self.line.at(only, x)
        return _as_cost(centre - margin, self.form), _as_cost(centre + margin, self.form)

    def extend(self, costs: ArrayLike, years: int) -> Floats:
        """The recorded costs of years 1, 2, 3..., then the trend's up to `years`."""
        recorded = np.asarray(costs, dtype=float)
        return np.concatenate([recorded, self.at(np.arange(len(recorded) + 1, years + 1))])


def cost_trend(costs: ArrayLike, years: ArrayLike | None = None, form: TrendForm = "linear") -> CostTrend:
    """Least squares on two or more years, numbered from 1 unless given."""
    checks.choice("form", form, get_args(TrendForm))
    y = checks.series("costs", costs)
    x = np.arange(1.0, len(y) + 1) if years is None else checks.series("years", years)
    if len(x) != len(y):
        raise InputError("model_error.lengths_differ", name="years", other="costs")
    if len(np.unique(x)) < 2 or (form == "growth" and (y <= 0).any()):
        raise InputError("model_error.no_trend")
    response = np.log(y) if form == "growth" else y
    only = np.zeros(len(y), dtype=np.intp)
    line = fit_lines(only, x, response, 1)
    slope, fitted = float(line.slope[0]), line.at(only, x)
    residuals = y - (from_logarithm(fitted) if form == "growth" else fitted)
    return CostTrend(
        form=form,
        intercept=float(line.mean_y[0] - slope * line.mean_x[0]),
        slope=slope,
        r_squared=float(1 - residuals @ residuals / (y.var() * len(y))) if line.spread_y[0] else None,
        residuals=residuals,
        tests=_test(x, response) if line.unexplained[0] and len(y) > 2 else TrendTests(),
        line=line,
    )


def _as_cost(values: Floats, form: TrendForm) -> Floats:
    return from_logarithm(values) if form == "growth" else np.maximum(values, 0)


def _test(x: Floats, y: Floats) -> TrendTests:
    from scipy.stats import shapiro
    from statsmodels.regression.linear_model import OLS
    from statsmodels.stats.diagnostic import het_breuschpagan
    from statsmodels.stats.stattools import durbin_watson

    design = np.column_stack([np.ones(len(x)), x - x.mean()])
    fit = OLS((y - y.mean()) / y.std(), design).fit()
    residuals = fit.resid / fit.resid.std()
    enough = len(y) >= _FEWEST_FOR_RESIDUAL_TESTS
    sizes_differ = np.ptp(np.abs(residuals)) > 1e-6
    return TrendTests(
        slope_t=float(fit.tvalues[1]),
        f_statistic=float(fit.fvalue),
        p_value=float(fit.pvalues[1]),
        durbin_watson=float(durbin_watson(residuals)),
        normality_p=float(shapiro(residuals).pvalue) if enough else None,
        equal_variance_p=float(het_breuschpagan(residuals, design)[1]) if enough and sizes_differ else None,
    )
