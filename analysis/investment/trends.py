"""Each machine's cost trend: its own line, or its own level with its type's slope."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from ..economics.interest import Floats
from ..economics.lines import Indices, Lines, fit_lines, from_logarithm, ratio, rise_p_value, sum_by
from .records import CostRecords, Flags

ENOUGH_YEARS = 4
_FEWEST_TYPE_DEGREES_OF_FREEDOM = 2
_USUAL_SPREAD_OF_SLOPES = 0.2  # assumed, as a share of the slope, where one or two lenders cannot show it


@dataclass(frozen=True)
class Trends:
    """One entry for each machine. Where `growth`, the level and slope are those of the cost's logarithm."""

    centre_year: Floats
    level: Floats
    slope: Floats  # NaN where there is no trend to use
    slope_error: Floats
    degrees_of_freedom: Floats
    r_squared: Floats
    growth: Flags

    @property
    def rise_p_value(self) -> Floats:
        return rise_p_value(self.slope, self.slope_error, self.degrees_of_freedom)

    def take(self, rows: Indices) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def where(self, chosen: Flags, other: Self) -> Self:
        """These trends for the chosen machines, and the other's for the rest."""
        names = (field.name for field in fields(self))
        return type(self)(*(np.where(chosen, getattr(self, name), getattr(other, name)) for name in names))

    def costs(self, years: Floats) -> Floats:
        """For a row of calendar years for each machine; never below zero."""
        line = self.level[:, None] + self.slope[:, None] * (years - self.centre_year[:, None])
        line[self.growth] = from_logarithm(line[self.growth])
        return np.maximum(line, 0)


def own_lines(records: CostRecords, machines: int) -> Lines:
    fitted = records.fitted
    return fit_lines(records.machine[fitted], records.year[fitted], records.cost[fitted], machines)


def own_trends(lines: Lines) -> Trends:
    return Trends(
        lines.mean_x,
        lines.mean_y,
        lines.slope,
        lines.slope_error,
        lines.degrees_of_freedom,
        lines.r_squared,
        growth=np.zeros(len(lines.points), dtype=bool),
    )


def growth_trends(records: CostRecords, lines: Lines) -> Trends:
    """Constant percentage growth, for machines with enough years that all cost something."""
    machines = len(lines.points)
    free_years = sum_by(records.machine, records.fitted & (records.cost <= 0), machines)
    rows = records.fitted & ((lines.points >= ENOUGH_YEARS) & (free_years == 0))[records.machine]
    machine, year, cost = records.machine[rows], records.year[rows], records.cost[rows]
    logs = fit_lines(machine, year, np.log(cost), machines)
    unexplained = sum_by(machine, (cost - from_logarithm(logs.at(machine, year))) ** 2, machines)
    return Trends(
        logs.mean_x,
        logs.mean_y,
        logs.slope,
        logs.slope_error,
        logs.degrees_of_freedom,
        r_squared=np.where(logs.points > 0, 1 - ratio(unexplained, lines.spread_y), np.nan),
        growth=np.ones(machines, dtype=bool),
    )


def borrowed_trends(lines: Lines, asset_type: Indices) -> Trends:
    """One slope for the type, through each machine's own mean.

    `asset_type` numbers the types from 0, and gives each untyped machine a number of its own.

    Its error adds the spread of true slopes between the type's machines (DerSimonian and Laird's
    estimate), since it stands in for one machine's slope and not for their average.
    """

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
    effective_weight = total_weight - ratio(of_type(weight**2), total_weight)
    between = np.fmax(ratio(disagreement - (lenders - 1) * scatter, effective_weight * (lenders > 1)), 0)
    between = np.fmax(between, (lenders < 3) * (_USUAL_SPREAD_OF_SLOPES * common) ** 2)
    usable = (lines.points > 0) & (lenders - lends > 0) & (freedom >= _FEWEST_TYPE_DEGREES_OF_FREEDOM)
    return Trends(
        lines.mean_x,
        lines.mean_y,
        slope=np.where(usable, common, np.nan),
        slope_error=np.sqrt(ratio(scatter, total_weight) + between * (1 + ratio(1.0, lenders))),
        degrees_of_freedom=np.where(usable, freedom, np.nan),
        r_squared=np.full(len(asset_type), np.nan),
        growth=np.zeros(len(asset_type), dtype=bool),
    )
