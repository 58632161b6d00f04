"""The five-year capital plan for the machines that are coming due."""

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform
from ...models.economics.capital import capital_plan
from ...models.economics.interest import Floats
from ...models.economics.lines import Indices, sum_by
from ...results.investment import CAPITAL_ITEMS, CAPITAL_YEARS, CapitalPlan
from .fleet import Fleet
from .outlook import Outlook
from .replacement import SOON_YEARS as PLAN_YEARS

# Of the price, for each year moved: keeps a machine in its best year when moving it would cost nothing.
_NUDGE = 1e-6


def plan_capital(fleet: Fleet, machines: pd.DataFrame, advice: pd.DataFrame) -> CapitalPlan | None:
    """None when no machine is due within the plan's years."""
    due = advice["replace_year"].to_numpy() - fleet.first_year
    rows = np.flatnonzero(due < PLAN_YEARS)
    if not len(rows):
        return None
    best, price = due[rows].astype(np.intp), advice["replace_price"].to_numpy()[rows]
    critical, budget = machines["critical"].to_numpy()[rows], fleet.economics.capital_budget
    extra = _extra_costs(Outlook.of(fleet, rows), advice["challenger_annual_cost"].to_numpy()[rows], best)
    planned = best
    if budget is not None:
        nudge = _NUDGE * price[:, None] * np.abs(np.arange(PLAN_YEARS + 1) - best[:, None])
        planned = capital_plan(price, extra + nudge, [budget] * PLAN_YEARS, critical)
    items = pd.DataFrame(
        {
            "asset_id": machines["asset_id"].to_numpy()[rows],
            "critical": critical,
            "price": price,
            "best_year": fleet.first_year + best,
            "planned_year": np.where(planned < PLAN_YEARS, fleet.first_year + planned, np.nan),
            "deferral_cost": extra[np.arange(len(rows)), planned],
        }
    ).sort_values(["planned_year", "critical", "price"], ascending=[True, False, False], kind="stable")
    years = pd.DataFrame(
        {
            "year": fleet.first_year + np.arange(PLAN_YEARS),
            "budget": budget,
            "spend": sum_by(planned, price, PLAN_YEARS + 1)[:PLAN_YEARS],
            "machines": np.bincount(planned, minlength=PLAN_YEARS + 1)[:PLAN_YEARS],
        }
    )
    return CapitalPlan(conform(items, CAPITAL_ITEMS), conform(years, CAPITAL_YEARS), budget is not None)


def _extra_costs(outlook: Outlook, new_annual_cost: Floats, best: Indices) -> Floats:
    """The present worth lost by replacing in each of the plan's years, or just after them."""
    loss = outlook.costs_of_keeping(outlook.coming_years(PLAN_YEARS)) - new_annual_cost[:, None]
    loss *= outlook.money.payments(PLAN_YEARS)
    kept_too_long = np.cumsum(np.maximum(loss, 0) * (np.arange(PLAN_YEARS) >= best[:, None]), axis=1)
    given_up = np.maximum(-loss, 0) * (np.arange(PLAN_YEARS) < best[:, None])
    replaced_too_soon = np.cumsum(given_up[:, ::-1], axis=1)[:, ::-1]
    return np.pad(kept_too_long, ((0, 0), (1, 0))) + np.pad(replaced_too_soon, ((0, 0), (0, 1)))
