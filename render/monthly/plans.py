"""What to do: the PM that is due, further advice, and the replacement and capital plan."""

from typing import Any

import pandas as pd

from ...analysis.results.investment import CapitalPlan
from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ..charts import HALF_MM, Axis, Bars, Chart, Line, Mark
from ..verdicts import Row, pm_in_brief, replacement_in_brief
from .fleet import names_of, records
from .quality import CAPITAL_NOTES, notes
from .summary import ACTIONS_SHOWN, REPLACE_VERDICTS
from .tables import Columns, Table, table

_DUE_SHOWN, _ACTIONS_LISTED, _ROWS_SHOWN = 20, 15, 20


def schedule(report: Report, language: Language) -> dict[str, Any] | None:
    plan = report.pm_schedule
    if plan.overdue.empty and plan.due_next_month.empty and not plan.done_in_month:
        return None
    return {
        "done": plan.done_in_month,
        "completion": plan.completion,
        "next_month": report.month.shifted(1),
        "overdue": _due_table(report, plan.overdue.sort_values("days_overdue", ascending=False), language),
        "due": _due_table(report, plan.due_next_month.sort_values("due", kind="stable"), language),
    }


def _due_table(report: Report, due: pd.DataFrame, language: Language) -> Table | None:
    rows, columns = due.head(_DUE_SHOWN), Columns(language)
    return table(
        columns.names("machine", rows["asset_id"]),
        columns.names("name", names_of(report, rows["asset_id"], language)),
        columns.intervals("interval", rows["interval_days"]),
        columns.of("due", rows["due"], language.day, "text"),
        columns.of("days_overdue", rows["days_overdue"].where(rows["days_overdue"] > 0), language.number),
        total=len(due),
    )


def advice(report: Report, language: Language) -> dict[str, Any] | None:
    further = report.actions[ACTIONS_SHOWN:]
    found = {
        "actions": further[:_ACTIONS_LISTED],
        "more_actions": max(len(further) - _ACTIONS_LISTED, 0),
        "wear": _wear_table(report.types, language),
        "components": _component_table(report.components, language),
        "rounds": _round_table(report.group_rounds, language),
    }
    return found if any(found.values()) else None


def _wear_table(types: pd.DataFrame, language: Language) -> Table | None:
    fitted = types[types["shape"].notna() & types["asset_type"].notna() & (types["failures"] > 0)]
    rows = fitted.sort_values("failures", ascending=False, kind="stable").head(_ROWS_SHOWN)
    columns = Columns(language)
    return table(
        columns.names("asset_type", rows["asset_type"]),
        columns.numbers("machines", rows["machines"]),
        columns.numbers("failures", rows["failures"]),
        columns.of("shape", rows["shape"], lambda shape: language.number(shape, 2)),
        columns.ranges(
            "shape_range", rows["shape_low"], rows["shape_high"], lambda end: language.number(end, 1)
        ),
        columns.of("scale_hours", rows["scale_hours"], language.rounded),
        columns.terms("wears", [_wear(row) for row in records(rows)], "pdf.wear"),
        total=len(fitted),
    )


def _wear(law: Row) -> str:
    if law["two_populations"]:
        return "two_populations"
    if not law["wears"]:
        return "not_shown"
    return "shown" if law["shape_low"] > 1 else "likely"


def _component_table(components: pd.DataFrame, language: Language) -> Table | None:
    fitted = components[components["pm_policy"] != "too_little_data"]
    rows = fitted.sort_values(["pm_saving_per_year", "failures"], ascending=False).head(_ROWS_SHOWN)
    columns = Columns(language)
    return table(
        columns.names("component", rows["component"]),
        columns.names("asset_type", rows["asset_type"]),
        columns.numbers("failures", rows["failures"]),
        columns.of("shape", rows["shape"], lambda shape: language.number(shape, 2)),
        columns.of("scale_hours", rows["scale_hours"], language.rounded),
        columns.intervals("today", rows["pm_current_days"]),
        columns.texts("pm_advice", [pm_in_brief(row, language) for row in records(rows)]),
        columns.money("saving", rows["pm_saving_per_year"].where(rows["pm_saving_per_year"] != 0)),
        columns.terms("firmness", rows["pm_firmness"], "firmness"),
        total=len(fitted),
    )


def _round_table(rounds: pd.DataFrame, language: Language) -> Table | None:
    gain = rounds["individual_cost_per_year"] - rounds["group_cost_per_year"]
    rows = rounds.assign(gain=gain).sort_values("gain", ascending=False, kind="stable").head(_ROWS_SHOWN)
    columns = Columns(language)
    return table(
        columns.names("asset_type", rows["asset_type"], unnamed="pdf.no_type"),
        columns.names("component", rows["component"], unnamed="pdf.advice.whole_machine"),
        columns.numbers("units", rows["units"]),
        columns.of(
            "round",
            rows["round_months"].where(rows["best"] == "group"),
            lambda months: language.text("pdf.advice.round", count=months),
            "text",
        ),
        columns.money("group_cost", rows["group_cost_per_year"]),
        columns.money("individual_cost", rows["individual_cost_per_year"]),
        columns.terms("cheaper", rows["best"], "pdf.cheaper"),
        columns.intervals("by_age", rows["age_interval_days"]),
        total=len(rounds),
    )


def replacement(report: Report, language: Language) -> dict[str, Any] | None:
    active = report.machines[report.machines["active"]]
    verdicts = active["replace_verdict"].value_counts()
    if not verdicts.index.isin(["replace_now", "plan", "keep"]).any():
        return None
    capital = report.capital
    return {
        "tally": [(verdict, int(verdicts[verdict])) for verdict in REPLACE_VERDICTS if verdict in verdicts],
        "machines": _replacement_table(report, active, language),
        "capital": capital and _capital(report, capital, language),
    }


def _replacement_table(report: Report, active: pd.DataFrame, language: Language) -> Table | None:
    dated = active[active["replace_verdict"].isin(["replace_now", "plan"])]
    order = dated.sort_values(
        ["replace_verdict", "replace_saving_per_year", "replace_year"], ascending=[False, False, True]
    )
    rows, columns = order.head(_ROWS_SHOWN), Columns(language)
    return table(
        columns.names("machine", rows["asset_id"]),
        columns.names("name", names_of(report, rows["asset_id"], language), limit=48),
        columns.years("in_service", rows["in_service"].dt.year),
        columns.numbers("economic_life", rows["economic_life_years"]),
        columns.texts("replace", [replacement_in_brief(row, language) for row in records(rows)]),
        columns.ranges(
            "flat_years", rows["replace_flat_from_year"], rows["replace_flat_to_year"], language.year
        ),
        columns.money("price", rows["replace_price"]),
        columns.terms("firmness", rows["replace_firmness"], "firmness"),
        total=len(dated),
    )


def _capital(report: Report, plan: CapitalPlan, language: Language) -> dict[str, Any]:
    years, columns = plan.years, Columns(language)
    marks: list[Mark] = [
        Bars(years["year"], years["spend"], language.text("pdf.replacement.spend"), width=0.5)
    ]
    if plan.has_budget:
        edges = [*(years["year"] - 0.45), years["year"].max() + 0.45]
        budgets = [*years["budget"], years["budget"].iloc[-1]]
        marks.append(
            Line(edges, budgets, language.text("pdf.heading.budget"), "accent", dashed=True, steps=True)
        )
    return {
        "has_budget": plan.has_budget,
        "notes": notes(report, CAPITAL_NOTES),
        "chart": Chart("", marks, Axis(style="year"), Axis(language.currency_name() or ""), HALF_MM, 32),
        "years": table(
            columns.of("year", years["year"], language.year, "text"),
            columns.numbers("machines", years["machines"]),
            columns.money("spend", years["spend"]),
            columns.money("budget", years["budget"]),
            width_mm=HALF_MM,
        ),
        "purchases": _purchase_table(report, plan.items, language) if plan.has_budget else None,
    }


def _purchase_table(report: Report, items: pd.DataFrame, language: Language) -> Table | None:
    rows = items.sort_values(["planned_year", "deferral_cost"], ascending=[True, False]).head(_ROWS_SHOWN)
    columns, unfunded = Columns(language), language.text("pdf.replacement.unfunded")
    return table(
        columns.names("machine", rows["asset_id"]),
        columns.names("name", names_of(report, rows["asset_id"], language), limit=48),
        columns.terms("critical", ["yes" if critical else "no" for critical in rows["critical"]], "pdf.flag"),
        columns.money("price", rows["price"]),
        columns.years("best_year", rows["best_year"]),
        columns.of(
            "planned_year",
            rows["planned_year"].fillna(0),
            lambda year: language.year(year) if year else unfunded,
        ),
        columns.money("deferral_cost", rows["deferral_cost"]),
        total=len(items),
    )
