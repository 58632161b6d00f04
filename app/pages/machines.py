"""The list of machines, and each machine's own page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from starlette.responses import Response

from ...analysis.report import Scope
from ...domain.schema.frames import rows_of
from ...domain.schema.pm_record import CLOCKS
from ...domain.settings.decisions import Decision, for_machines
from ...domain.text import fold
from ...flows.run.analysing import Analysis
from ...render.screen import sheet_html
from ...render.verdicts import pm_briefs, replacement_briefs
from ...render.wording import machine_name
from ..advice import Advice, with_offers
from ..cells import FIRST_SHOWN, Cell, facts_named, machine_cells, other_facts, site_cells
from ..views import Visit, route

# Whether the smallest comes first.
_ORDERS = {
    "attention_rank": True,
    "asset_id": True,
    "failures": False,
    "availability": True,
    "total_cost": False,
}
_SUPPOSABLE = ("pm_cost", "failure_cost", "purchase_price", "replacement_price", "discount_rate")
_SEARCHED = ("asset_id", "name", "name_ar", "asset_type", "department")


def list_machines(visit: Visit) -> Response:
    analysis, language = visit.analysis(), visit.language
    order = visit.asked("order") if visit.asked("order") in _ORDERS else "attention_rank"
    found = matching(visit, analysis).sort_values(order, ascending=_ORDERS[order], kind="stable")
    page = visit.page_of(found)
    rows = page.rows.assign(
        pm=pm_briefs(page.rows, language), replacement=replacement_briefs(page.rows, language)
    )
    return visit.show(
        "machines",
        page=page,
        rows=[{**row, "shown_name": machine_name(row, language)} for row in rows.to_dict("records")],
        search=visit.asked("search"),
        order=order,
    )


def matching(visit: Visit, analysis: Analysis) -> pd.DataFrame:
    """The machines that hold every word searched for, as recorded or as the reader's language names it."""
    machines, name = analysis.report.machines, visit.language.name
    for word in fold(visit.asked("search")).split()[:10]:
        hits = (
            machines[column].isin(
                [text for text in machines[column].dropna().unique() if word in fold(f"{text} {name(text)}")]
            )
            for column in _SEARCHED
        )
        machines = machines[pd.concat(hits, axis=1).any(axis=1)]
    return machines


def row_of(analysis: Analysis, asset_id: str) -> int:
    return int(Scope.of(analysis.history, (asset_id,), None).rows[0])


def _decision(analysis: Analysis, record: Mapping[Any, Any]) -> Decision | None:
    """The one that the machine's plan follows."""
    decisions = analysis.settings.decision
    (place,) = for_machines(decisions, [record["asset_id"]], [record["asset_type"]])
    return decisions[place] if place >= 0 and pd.notna(record["decision"]) else None


def supposable_cells(analysis: Analysis, machine: Mapping[Any, Any]) -> list[Cell]:
    cells = machine_cells(machine, 0, facts_named("machines", _SUPPOSABLE), analysis.settings)
    return [*cells, *(cell for cell in site_cells(analysis.settings) if cell.fact.key in _SUPPOSABLE)]


def clocks_for(machine: Mapping[Any, Any], record: Mapping[Any, Any]) -> list[str]:
    """The clocks that its service may follow, that of the advice first."""
    if machine["critical"] or machine["pm_locked"]:
        return ["calendar"]
    return sorted(CLOCKS, key=lambda clock: clock != record["proposal_clock"])


def show_machine(visit: Visit) -> Response:
    analysis = visit.analysis()
    row, settings = row_of(analysis, visit.asked("id")), analysis.settings
    machine: dict[Any, Any] = analysis.report.machines.iloc[row].to_dict()
    page = visit.page_of(rows_of(analysis.history.jobs, row).iloc[::-1])
    facts, advice = facts_named("machines", FIRST_SHOWN["machines"]), Advice.on_machine(analysis, row)
    parts = with_offers(analysis.maintenance.part_decisions).dropna(subset="offered_days")
    sheet = analysis.sheet(machine["asset_id"])
    return visit.show(
        "machine",
        machine=machine,
        sheet=sheet_html(analysis.report, sheet, settings, visit.language),
        cells=machine_cells(machine, 0, facts, settings),
        other_cells=machine_cells(machine, 0, other_facts("machines", facts), settings),
        supposable=supposable_cells(analysis, machine),
        clocks=clocks_for(machine, advice.record),
        advice=advice,
        decision=_decision(analysis, advice.record),
        advised_parts=parts[parts["asset_type"].fillna("") == (advice.asset_type or "")].to_dict("records"),
        page=page,
        jobs=page.rows.to_dict("records"),
    )


ROUTES = (route("/machines", list_machines), route("/machine", show_machine))
