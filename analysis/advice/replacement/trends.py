"""Each machine's cost trend, and how its own years give one."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from ...arithmetic import ratio
from ...models.economics.interest import Floats
from ...models.economics.lines import Indices, Lines, fit_lines, from_logarithm, rise_p_value, sum_by
from .records import CostRecords, Flags

ENOUGH_YEARS = 4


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
