"""What the reader should know about the replacement advice: what was assumed, set aside or left over."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....domain.findings import Finding
from ...results.investment import CapitalPlan
from .fleet import Fleet


def replacement_notes(fleet: Fleet, asset_ids: pd.Series, advice: pd.DataFrame) -> Iterator[Finding]:
    advised, ids, records = fleet.costed & fleet.active, asset_ids.to_numpy(), fleet.records
    if advised.any():
        yield from _assumptions(fleet, advice)
    for row in np.flatnonzero(fleet.salvage_ignored & advised):
        yield Finding("replace_note.salvage_ignored", asset_id=ids[row], severity="warning")
    for row in np.flatnonzero(records.overhaul & advised[records.machine]):
        values = {"year": int(records.year[row]), "cost": float(records.cost[row])}
        yield Finding("replace_note.overhaul", values, ids[records.machine[row]])
    beaten = (advice["replace_reason"] == "year_ahead") & (advice["keep_for_years"] == 0)
    for row in np.flatnonzero(beaten & (advice["replace_year"] > fleet.first_year)):
        values = {
            "keeping": float(advice["next_year_cost"].iloc[row]),
            "new": float(advice["challenger_annual_cost"].iloc[row]),
        }
        yield Finding("replace_note.challenger_cheaper", values, ids[row])


def capital_notes(plan: CapitalPlan | None) -> Iterator[Finding]:
    if plan is None or not plan.has_budget:
        return
    budget = float(plan.years["budget"].iloc[0])
    left_out = plan.items[plan.items["planned_year"].isna()]
    if len(left_out):
        values = {"machines": len(left_out), "price": float(left_out["price"].sum())}
        yield Finding("capital_note.left_out", values, severity="warning")
    too_dear = left_out[left_out["price"] > budget]
    for asset_id, price in zip(too_dear["asset_id"], too_dear["price"], strict=True):
        yield Finding("capital_note.over_budget", {"price": price, "budget": budget}, asset_id, "warning")


def _assumptions(fleet: Fleet, advice: pd.DataFrame) -> Iterator[Finding]:
    economics, advised = fleet.economics, fleet.costed & fleet.active
    if "discount_rate" not in economics.model_fields_set:
        yield Finding("replace_note.default_rate", {"rate": economics.discount_rate})
    if economics.price_index:
        first, last = min(economics.price_index), max(economics.price_index)
        yield Finding("replace_note.restated", {"year": min(max(fleet.report_year, first), last)})
        years = fleet.records.year[fleet.records.fitted & advised[fleet.records.machine]]
        if fleet.in_service_year[advised].min() < first or years.max() > last:
            yield Finding("replace_note.index_short", {"first": first, "last": last}, severity="warning")
    elif advice["replace_year"].notna().any():
        yield Finding("replace_note.no_index")
    if economics.cost_trend == "growth" and (straight := int((advised & ~fleet.trends.growth).sum())):
        yield Finding("replace_note.growth_not_fitted", {"machines": straight})
