"""The costs of keeping and of replacing a block of machines, year by year."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arithmetic import ratio
from ...models.economics.interest import Floats, earliest_least
from ...models.economics.life import annual_costs, next_year_costs
from ...models.economics.lines import Indices, sum_by
from ...models.economics.plan import plan_table
from .fleet import Fleet
from .trends import Trends

INTERVAL_LEVEL = 0.9


@dataclass(frozen=True)
class Outlook:
    """Tables have a row for each of `rows`, which must all be `costed`."""

    fleet: Fleet
    rows: Indices
    type_costs: Floats | None = None  # from `costs_when_young`

    @cached_property
    def trends(self) -> Trends:
        return self.fleet.trends.take(self.rows)

    @cached_property
    def horizon(self) -> Floats:
        """A machine that has outlived the settings' horizon is still looked at one year ahead."""
        return np.maximum(self.fleet.economics.horizon_years, self.fleet.age[self.rows] + 1)

    @cached_property
    def running_costs(self) -> Floats:
        return self.lifetime_costs(self.trends)

    @cached_property
    def annual_costs(self) -> Floats:
        return self._annual_costs(self.running_costs)

    @cached_property
    def new_price(self) -> Floats:
        quoted = self.fleet.replacement_price[self.rows]
        return np.where(np.isnan(quoted), self.fleet.price[self.rows], quoted)

    @cached_property
    def new_running_costs(self) -> Floats:
        """The type's costs by age for a machine with a replacement price; else its own over again."""
        own = self.running_costs[:, : _years_of_a_new_machine(self.fleet)]
        if self.type_costs is None:
            return own
        typical = self.type_costs[self.fleet.asset_type[self.rows]] * self.fleet.price[self.rows, None]
        return np.where(np.isnan(self.fleet.replacement_price[self.rows, None]), own, typical)

    @cached_property
    def new_annual_cost(self) -> Floats:
        salvage = self.fleet.salvage[self.rows, None]
        costs = self.new_running_costs[:, : self.fleet.economics.horizon_years]
        challenger = annual_costs(self.new_price[:, None], costs, salvage, self.fleet.money).min(axis=1)
        return np.where(
            np.isnan(self.fleet.replacement_price[self.rows]), self.annual_costs.min(axis=1), challenger
        )

    def lifetime_costs(self, trends: Trends) -> Floats:
        """By year of service. Recorded years keep their costs, and the trend fills the rest.

        An overhaul is money already spent, so its year is filled like one with no record.
        """
        records, first = self.fleet.records, self.fleet.in_service_year
        costs = trends.costs(self._service_years)
        position = np.full(len(first), -1)
        position[self.rows] = np.arange(len(self.rows))
        kept = records.fitted & (position[records.machine] >= 0)
        machine = records.machine[kept]
        costs[position[machine], (records.year[kept] - first[machine]).astype(np.intp)] = records.cost[kept]
        return costs

    def life(self, running_costs: Floats) -> Floats:
        """NaN where the annual cost is still falling at the horizon."""
        years = earliest_least(self._annual_costs(running_costs)) + 1.0
        return np.where(years < self.horizon, years, np.nan)

    def life_interval(self) -> tuple[Floats, Floats]:
        """The lives at the two ends of the slope's interval, since the level of costs barely moves a life."""
        from scipy.special import stdtrit

        trends = self.trends
        margin = stdtrit(trends.degrees_of_freedom, (1 + INTERVAL_LEVEL) / 2) * trends.slope_error
        steep, gentle = (replace(trends, slope=trends.slope + sign * margin) for sign in (1, -1))
        # Rounded inward: whole years rounded outward would hold the truth more often than is claimed.
        return np.ceil(self._unrounded_life(steep)), np.floor(self._unrounded_life(gentle))

    def costs_of_keeping(self, calendar_years: Floats) -> Floats:
        """The trend's running cost, and the interest on a salvage value not taken."""
        salvage = self.fleet.salvage[self.rows, None]
        return next_year_costs(self.trends.costs(calendar_years), salvage, salvage, self.fleet.money)

    def coming_years(self, count: int) -> Floats:
        return self.fleet.first_year + np.arange(count, dtype=float)[None, :]

    def plan(self) -> Indices:
        """Each coming year's decision, if the machine's work is needed for `plan_years` and no longer."""
        years = self.fleet.economics.plan_years
        # No new machine reaches the age of `years` within the plan, so later ages can stand for the old one.
        costs = np.hstack([self.new_running_costs[:, :years], self.trends.costs(self.coming_years(years))])
        salvage = self.fleet.salvage[self.rows, None]
        return plan_table(self.new_price[:, None], costs, salvage, years, self.fleet.money).follow(years)[1]

    @cached_property
    def _service_years(self) -> Floats:
        width = max(int(self.horizon.max()), _years_of_a_new_machine(self.fleet))
        return self.fleet.in_service_year[self.rows, None] + np.arange(width)

    def _unrounded_life(self, trends: Trends) -> Floats:
        """A quarter of a year from the whole-year life, on the side where the true minimum lies."""
        costs = trends.costs(self._service_years)
        life, curve = self.life(costs), self._annual_costs(costs)
        rows, best = np.arange(len(life)), np.nan_to_num(life, nan=1).astype(np.intp) - 1
        return life + np.where(curve[rows, best + 1] < curve[rows, np.maximum(best - 1, 0)], 0.25, -0.25)

    def _annual_costs(self, running_costs: Floats) -> Floats:
        price, salvage = self.fleet.price[self.rows, None], self.fleet.salvage[self.rows, None]
        curve = annual_costs(price, running_costs, salvage, self.fleet.money)
        return np.where(np.arange(curve.shape[1]) < self.horizon[:, None], curve, np.inf)


def costs_when_young(fleet: Fleet) -> Floats | None:
    """Each type's running cost by age, for a unit of price, so that its large and small machines compare."""
    if np.isnan(fleet.replacement_price).all():
        return None
    types, years = int(fleet.asset_type.max()) + 1, _years_of_a_new_machine(fleet)
    totals = np.zeros((types, years))
    for rows in fleet.blocks(fleet.costed):
        np.add.at(totals, fleet.asset_type[rows], Outlook(fleet, rows).running_costs[:, :years])
    prices = sum_by(fleet.asset_type[fleet.costed], fleet.price[fleet.costed], types)
    return ratio(totals, prices[:, None])


def _years_of_a_new_machine(fleet: Fleet) -> int:
    return max(fleet.economics.horizon_years, fleet.economics.plan_years)
