"""The list of machines, and each machine's own page."""

from typing import Any

import pandas as pd
from starlette.responses import Response

from ...analysis.report import Scope
from ...domain.findings import Finding
from ...domain.text import fold
from ...flows.run.analysing import Analysis
from ...render.screen import sheet_html
from ...render.verdicts import pm_briefs, replacement_briefs
from ...render.wording import machine_name
from ..cells import machine_cells, site_cells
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


def _decided(machine: dict[str, Any]) -> Finding | None:
    outcome = machine["pm_decision"]
    return None if pd.isna(outcome) else Finding(f"app.decided.{outcome}", {"days": machine["pm_plan_days"]})


def show_machine(visit: Visit) -> Response:
    analysis = visit.analysis()
    row = row_of(analysis, visit.asked("id"))
    machine: dict[Any, Any] = analysis.report.machines.iloc[row].to_dict()
    jobs = analysis.history.jobs
    page = visit.page_of(jobs[jobs["machine"] == row].iloc[::-1])
    cells = machine_cells(machine, 0, visit.language)
    sheet = analysis.sheet(machine["asset_id"])
    return visit.show(
        "machine",
        machine=machine,
        sheet=sheet_html(analysis.report, sheet, analysis.settings, visit.language),
        cells=cells,
        supposable=[
            cell
            for cell in (*cells, *site_cells(analysis.settings, visit.language))
            if cell.fact.key in _SUPPOSABLE
        ],
        proposed_days=machine["pm_trial_days" if machine["pm_change"] == "trial" else "pm_proposed_days"],
        decided=_decided(machine),
        page=page,
        jobs=page.rows.to_dict("records"),
    )


ROUTES = (route("/machines", list_machines), route("/machine", show_machine))
