"""A cost trend for a machine with too few years: its own level, with its type's slope.

`asset_type` numbers the types from 0, and gives each untyped machine a number of its own.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from ...arithmetic import ratio
from ...models.economics.interest import Floats
from ...models.economics.lines import Indices, Lines, fit_lines, sum_by
from .records import Flags
from .trends import ENOUGH_YEARS, Trends

_FEWEST_DEGREES_OF_FREEDOM = 2
_USUAL_SPREAD_OF_SLOPES = 0.2  # assumed, as a share of the slope, where the lenders cannot show it
_BY_CHANCE = 0.1
_FEWEST_MACHINES_TO_COMPARE = 6
_AGREE_WITHIN = 2.5  # standard errors


@dataclass(frozen=True)
class TypeSlopes:
    """For each machine, the mean slope of its type; NaN where there is none to borrow."""

    slope: Floats
    variance: Floats
    degrees_of_freedom: Floats
    lenders: Floats
    between: Floats  # the variance of their true slopes, by DerSimonian and Laird's estimate
    alike: Flags  # scatter alone would explain how their slopes differ
    spread_unseen: Flags

    @classmethod
    def over_time(cls, lines: Lines, asset_type: Indices) -> Self:
        """From how the costs of each of the type's machines rose year on year."""

        def of_type(values: Floats | Flags) -> Floats:
            return sum_by(asset_type, values, len(asset_type))[asset_type]

        # Where long records hold most of the evidence, the scatter of short ones would only blur it.
        long = lines.points >= ENOUGH_YEARS
        lends = (lines.spread_x > 0) & (long | (2 * of_type(lines.spread_x * long) < of_type(lines.spread_x)))
        weight, slope = lines.spread_x * lends, np.nan_to_num(lines.slope)
        lenders, total_weight = of_type(lends), of_type(weight)
        common = ratio(of_type(weight * slope), total_weight)
        disagreement = of_type(weight * (slope - np.nan_to_num(common)) ** 2)
        within_freedom = of_type(lines.degrees_of_freedom * lends)
        freedom = within_freedom + lenders - 1
        # With two years a machine, scatter about a line cannot be told from a difference in slope.
        scatter = np.where(
            within_freedom > 0,
            ratio(of_type(lines.unexplained * lends), within_freedom),
            ratio(disagreement, freedom),
        )
        by_chance = (lenders - 1) * scatter
        effective_weight = total_weight - ratio(of_type(weight**2), total_weight)
        usable = (lines.points > 0) & (lenders - lends > 0) & (freedom >= _FEWEST_DEGREES_OF_FREEDOM)
        return cls(
            slope=np.where(usable, common, np.nan),
            variance=ratio(scatter, total_weight),
            degrees_of_freedom=np.where(usable, freedom, np.nan),
            lenders=lenders,
            between=np.fmax(ratio(disagreement - by_chance, effective_weight * (lenders > 1)), 0),
            alike=special.fdtrc(lenders - 1, within_freedom, ratio(disagreement, by_chance)) > _BY_CHANCE,
            spread_unseen=lenders < 3,
        )

    def across_ages(self, lines: Lines, asset_type: Indices, in_service_year: Floats) -> Self:
        """Sharpened by the line through the type's machines at their mean ages and costs, if that agrees."""
        age = lines.mean_x - in_service_year
        aged = np.isfinite(age)
        types = fit_lines(asset_type[aged], age[aged], lines.mean_y[aged], len(asset_type))
        # The variance of Student's law, so that a few machines that happen to line up count for no more.
        variance = types.slope_error**2 * ratio(types.degrees_of_freedom, types.degrees_of_freedom - 2)
        both = (
            self.variance
            + np.where(types.points >= _FEWEST_MACHINES_TO_COMPARE, variance, np.nan)[asset_type]
        )
        gap = types.slope[asset_type] - self.slope
        share = np.where(gap**2 < _AGREE_WITHIN**2 * both, ratio(self.variance, both), 0)
        return replace(
            self,
            slope=self.slope + share * np.nan_to_num(gap),
            variance=self.variance * (1 - share),
            spread_unseen=self.spread_unseen | (share > 0.5),
        )

    def trends(self, lines: Lines) -> Trends:
        """The error adds the spread of true slopes, since the mean stands in for one machine's slope."""
        usual = (_USUAL_SPREAD_OF_SLOPES * self.slope) ** 2
        between = np.where(self.alike, np.minimum(self.between, usual), self.between)
        between = np.fmax(between, self.spread_unseen * usual)
        return Trends(
            lines.mean_x,
            lines.mean_y,
            slope=self.slope,
            slope_error=np.sqrt(self.variance + between * (1 + ratio(1.0, self.lenders))),
            degrees_of_freedom=self.degrees_of_freedom,
            r_squared=np.full(len(self.slope), np.nan),
            growth=np.zeros(len(self.slope), dtype=bool),
        )
