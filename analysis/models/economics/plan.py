"""Keep or replace in each year of a fixed horizon, by dynamic programming over age."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import checks
from .interest import NO_INTEREST, TIE, Discounting, Floats

Decision = Literal["keep", "replace", "either"]
DECISIONS: tuple[Decision, ...] = ("keep", "replace", "either")
KEEP, REPLACE, EITHER = range(3)


@dataclass(frozen=True)
class PlanTable:
    """The least cost from a year's start to the horizon, by [..., year, age]. Infinite where impossible."""

    if_kept: Floats
    if_replaced: Floats

    @property
    def decisions(self) -> NDArray[np.intp]:
        """Positions in DECISIONS."""
        margin = TIE * np.abs(np.minimum(self.if_kept, self.if_replaced)) + TIE
        dearer_to_keep = self.if_kept - self.if_replaced
        return np.where(dearer_to_keep > margin, REPLACE, np.where(dearer_to_keep < -margin, KEEP, EITHER))

    def follow(self, age: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The age and the decision in each year of a best plan. On a tie the machine is kept."""
        table = self.decisions
        ages = np.full(table.shape[:-1], age)
        chosen = np.empty_like(ages)
        for year in range(table.shape[-2]):
            if year:
                ages[..., year] = np.where(chosen[..., year - 1] == REPLACE, 0, ages[..., year - 1]) + 1
            chosen[..., year] = np.take_along_axis(table[..., year, :], ages[..., year, None], -1)[..., 0]
        return ages, chosen


@dataclass(frozen=True)
class ReplacementPlan:
    total_cost: float  # present worth, after selling the last machine at the horizon
    decisions: tuple[Decision, ...]  # at the start of each year
    ages: tuple[int, ...]
    table: PlanTable


def replacement_plan(
    price: float,
    running_costs: ArrayLike,
    age: int,
    years: int,
    resale: ArrayLike = 0.0,
    money: Discounting = NO_INTEREST,
) -> ReplacementPlan:
    """A machine that reaches the end of `running_costs` must be replaced."""
    costs = checks.series("running_costs", running_costs)
    checks.whole_number("age", age, 0, len(costs))
    checks.whole_number("years", years, 1, 1000)
    worth = checks.resale_by_year(resale, len(costs))
    table = plan_table(checks.amounts("price", price), costs, worth, years, money)
    ages, chosen = table.follow(age)
    return ReplacementPlan(
        total_cost=float(min(table.if_kept[0, age], table.if_replaced[0, age])),
        decisions=tuple(DECISIONS[choice] for choice in chosen),
        ages=tuple(ages.tolist()),
        table=table,
    )


def plan_table(
    price: ArrayLike, running_costs: Floats, resale: ArrayLike, years: int, money: Discounting
) -> PlanTable:
    """For one machine, or for a fleet with a row each and `price` as a column."""
    running = running_costs * money.payment
    worth = np.broadcast_to(np.asarray(resale, dtype=float), running.shape)
    shape = (*running.shape[:-1], years, running.shape[-1] + 1)
    if_kept, if_replaced = np.full(shape, np.inf), np.full(shape, np.inf)
    later = -worth  # by age at the start of next year, from 1
    for year in reversed(range(years)):
        if_kept[..., year, :-1] = running + money.one_year * later
        if_replaced[..., year, 1:] = np.asarray(price) - worth + if_kept[..., year, :1]
        later = np.minimum(if_kept[..., year, 1:], if_replaced[..., year, 1:])
    return PlanTable(if_kept, if_replaced)
