"""The five-year capital plan for the machines that are coming due, and its request to finance."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform
from ....domain.schema.replacement import CAPITAL_ITEMS, CAPITAL_YEARS, PURCHASES
from ...judgement import BATCH_ALLOWANCE_OF_PRICE
from ...models.economics.capital import capital_plan
from ...models.economics.interest import Floats
from ...models.economics.lines import Indices, sum_by
from ...results.replacement import BudgetChange, CapitalPlan
from .fleet import Fleet
from .outlook import Outlook
from .replacement import SOON_YEARS as PLAN_YEARS

OTHER_BUDGETS = {"less": 0.8, "more": 1.2}
# Of the price, for each year moved: keeps a machine in its best year when moving it would cost nothing.
_NUDGE = 1e-6
_CHOICES = np.arange(PLAN_YEARS + 1)  # the plan's years, and the time after it


def plan_capital(fleet: Fleet, machines: pd.DataFrame, advice: pd.DataFrame) -> CapitalPlan | None:
    """None when no machine is due within the plan's years. This year's budget is settled already."""
    start, budget = fleet.report_year + 1, fleet.economics.capital_budget
    rows = np.flatnonzero(advice["replace_year"] < start + PLAN_YEARS)
    if not len(rows):
        return None
    listed, advice = machines.iloc[rows], advice.iloc[rows]
    best = np.maximum(advice["replace_year"].to_numpy() - start, 0).astype(np.intp)
    price, critical = np.nan_to_num(advice["replace_price"].to_numpy()), listed["critical"].to_numpy()
    extra, costed = np.zeros((len(rows), PLAN_YEARS + 1)), fleet.costed[rows]
    if costed.any():
        outlook = replace(Outlook.of(fleet, rows[costed]), first_year=start)
        extra[costed] = _extra_costs(
            outlook, advice["challenger_annual_cost"].to_numpy()[costed], best[costed]
        )
    # Each year past its support weighs as much as the machine itself, which no saving outweighs.
    years_late = np.fmax(start + _CHOICES - np.maximum(fleet.last_allowed_year[rows], start)[:, None], 0)
    burden = extra + years_late * np.maximum(price, 1)[:, None]
    # Where costs do not show it, buying early gives up at least the interest on the price.
    burden += ~costed[:, None] * price[:, None] * fleet.money.rate * np.maximum(best[:, None] - _CHOICES, 0)
    wished, allowance = _batch_years(fleet.asset_type[rows], burden, best, price)

    def placed(share_of_budget: float) -> Indices:
        if budget is None:
            return wished
        away = np.abs(_CHOICES - wished[:, None])
        costs = burden + allowance[:, None] * (away > 0) + _NUDGE * price[:, None] * away
        return capital_plan(price, costs, [budget * share_of_budget] * PLAN_YEARS, critical)

    def in_years(places: Indices) -> Floats:
        return np.where(places < PLAN_YEARS, start + places, np.nan)

    each, planned = np.arange(len(rows)), placed(1)
    others = {name: placed(share) for name, share in OTHER_BUDGETS.items()}
    waited = np.minimum(planned, PLAN_YEARS - 1)
    # What it costs to wait past the end of support is a risk, which has no price.
    priced = costed & (years_late[each, waited + 1] == 0)
    items = listed[["asset_id", "asset_type", "critical", "end_of_support"]].assign(
        price=advice["replace_price"].to_numpy(),
        best_year=start + best,
        planned_year=in_years(planned),
        deferral_cost=extra[each, planned],
        waiting_cost=np.where(priced, np.maximum(extra[each, waited + 1] - extra[each, waited], 0), np.nan),
        **{name: advice[name].to_numpy() for name in ("next_year_cost", "challenger_annual_cost")},
        reason_code=np.where(advice["replace_can_wait"], "can_wait", advice["replace_reason"]),
        past_support=years_late[each, planned] > 0,
        **{f"year_with_{name}": in_years(places) for name, places in others.items()},
    )
    items = items.sort_values(
        ["planned_year", "critical", "price"], ascending=[True, False, False], kind="stable"
    )
    years = pd.DataFrame(
        {
            "year": start + np.arange(PLAN_YEARS),
            "budget": budget,
            "spend": sum_by(planned, price, PLAN_YEARS + 1)[:PLAN_YEARS],
            "machines": np.bincount(planned, minlength=PLAN_YEARS + 1)[:PLAN_YEARS],
        }
    )
    changes = tuple(
        BudgetChange(
            budget * OTHER_BUDGETS[name],
            later=int((places > planned).sum()),
            sooner=int((places < planned).sum()),
            extra_cost=float((extra[each, places] - extra[each, planned]).sum()),
            past_support=int((years_late[each, places] > 0).sum()),
        )
        for name, places in others.items()
        if budget is not None
    )
    items = conform(items, CAPITAL_ITEMS)
    requested = purchases(items, machines)
    return CapitalPlan(items, conform(years, CAPITAL_YEARS), budget is not None, requested, changes)


def purchases(items: pd.DataFrame, machines: pd.DataFrame) -> pd.DataFrame:
    """PURCHASES: like machines of one year, together. Safety ranks first, then the cost of waiting."""
    named = items.merge(machines[["asset_id", "name", "name_ar"]], on="asset_id")
    named["for_support"] = named["reason_code"].str.startswith("support_")
    named["batch"] = named["asset_type"].fillna(named["asset_id"])
    named["machines_later_with_less"], named["machines_sooner_with_more"] = (
        named[later].fillna(np.inf) > named[sooner].fillna(np.inf)
        for later, sooner in (("year_with_less", "planned_year"), ("planned_year", "year_with_more"))
    )
    batches = named.groupby(["planned_year", "batch", "for_support"], dropna=False, sort=False)
    rows = batches.agg(
        machines=("asset_id", "size"),
        asset_ids=("asset_id", ", ".join),
        **{name: (name, "min") for name in ("best_year", "end_of_support")},
        **{name: (name, "first") for name in ("name", "name_ar", "asset_type")},
        **{name: (name, "any") for name in ("critical", "past_support")},
        **{name: (name, "sum") for name in ("machines_later_with_less", "machines_sooner_with_more")},
    )
    amounts = ["price", "waiting_cost", "next_year_cost", "challenger_annual_cost"]
    rows[amounts] = batches[amounts].sum(min_count=1)
    rows["reason_code"] = batches["reason_code"].agg(lambda reasons: reasons.mode().iloc[0])
    rows = rows.reset_index().rename(columns={"planned_year": "year"})
    for name in ("name", "name_ar"):
        rows[name] = rows[name].where(rows["machines"] == 1)
    rows["urgency"] = rows["waiting_cost"] / rows["price"]
    rows["pressing"] = rows["reason_code"] != "can_wait"
    order = ["year", "for_support", "pressing", "critical", "urgency"]
    rows = rows.sort_values(order, ascending=[name == "year" for name in order])
    return conform(rows.assign(rank=np.arange(len(rows)) + 1)[list(PURCHASES)], PURCHASES)


def share_of(plan: CapitalPlan | None, machines: pd.DataFrame) -> CapitalPlan | None:
    """These machines' part in the site's plan."""
    if plan is None or (items := plan.items[plan.items["asset_id"].isin(machines["asset_id"])]).empty:
        return None
    by_year = items.groupby("planned_year")["price"]
    years = plan.years.assign(
        spend=plan.years["year"].map(by_year.sum()).fillna(0.0),
        machines=plan.years["year"].map(by_year.size()).fillna(0).astype("int64"),
    )
    return CapitalPlan(items, years, plan.has_budget, purchases(items, machines))


def _batch_years(asset_type: Indices, burden: Floats, best: Indices, price: Floats) -> tuple[Indices, Floats]:
    """Of the years that cost a machine almost nothing more, the one that suits most of its type.

    Also what it may cost to stay with its batch.
    """
    allowance = BATCH_ALLOWANCE_OF_PRICE * price
    suits = burden[:, :PLAN_YEARS] <= (burden[np.arange(len(best)), best] + allowance)[:, None]
    votes = pd.DataFrame(suits + 1e-3 * (best[:, None] == np.arange(PLAN_YEARS)))  # a best year wins a tie
    wished = np.argmax(votes.groupby(asset_type).transform("sum").to_numpy() * suits, axis=1)
    in_batch = pd.Series(wished).groupby([asset_type, wished]).transform("size").to_numpy() > 1
    return np.where(in_batch, wished, best), allowance * in_batch


def _extra_costs(outlook: Outlook, new_annual_cost: Floats, best: Indices) -> Floats:
    """The present worth lost by replacing in each of the plan's years, or just after them."""
    loss = outlook.costs_of_keeping(outlook.coming_years(PLAN_YEARS)) - new_annual_cost[:, None]
    loss *= outlook.money.payments(PLAN_YEARS)
    kept_too_long = np.cumsum(np.maximum(loss, 0) * (np.arange(PLAN_YEARS) >= best[:, None]), axis=1)
    given_up = np.maximum(-loss, 0) * (np.arange(PLAN_YEARS) < best[:, None])
    replaced_too_soon = np.cumsum(given_up[:, ::-1], axis=1)[:, ::-1]
    return np.pad(kept_too_long, ((0, 0), (1, 0))) + np.pad(replaced_too_soon, ((0, 0), (0, 1)))
