"""Crew size, the forecast and how earlier ones fared, and what changed since the last report."""

from typing import Any

from ...analysis.results.maintenance import Backtest
from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ..wording import about, whole
from .quality import CREW_NOTES, grouped, notes
from .tables import Columns, Table, table

_CREWS_SHOWN, _ROWS_SHOWN, _CHANGES_OF_A_KIND = 25, 12, 8


def crew(report: Report, language: Language) -> dict[str, Any] | None:
    if report.crews.empty:
        return None
    rows = report.crews.sort_values(["saving_per_year", "daily_cost"], ascending=False).head(_CREWS_SHOWN)
    columns = Columns(language)
    return {
        "table": table(
            columns.names("department", rows["department"], unnamed="pdf.no_department"),
            columns.numbers("machines", rows["machines"]),
            columns.hours("mttr_hours", rows["mean_repair_hours"]),
            columns.numbers("current_crew", rows["current_crew"]),
            columns.numbers("best_crew", rows["best_crew"]),
            columns.percents("utilisation", rows["utilisation"], 0),
            columns.of("waiting_hours", rows["waiting_hours"], lambda hours: language.number(hours, 1)),
            columns.money("daily_cost", rows["daily_cost"]),
            columns.money("saving", rows["saving_per_year"].where(rows["saving_per_year"] != 0)),
            total=len(report.crews),
        ),
        "notes": notes(report, CREW_NOTES),
    }


def forecast(report: Report, language: Language) -> dict[str, Any] | None:
    if report.forecast is None and report.backtest is None and report.past_forecasts.empty:
        return None
    ahead = report.forecast
    past, columns = report.past_forecasts.tail(_ROWS_SHOWN), Columns(language)
    return {
        "ahead": ahead,
        "failures": ahead and about(ahead.failures, whole),
        "cost": ahead and ahead.cost and about(ahead.cost, language.money),
        "short_log": report.first_record is not None and (report.as_of - report.first_record).days < 360,
        "backtest": report.backtest and _backtest(report.backtest, language),
        "past": table(
            columns.of("made_in", past["made_in"], language.month, "text"),
            columns.numbers("months_elapsed", past["months_elapsed"]),
            columns.of("predicted", past["predicted"], language.number),
            columns.numbers("actual", past["actual"]),
        ),
    }


def _backtest(backtest: Backtest, language: Language) -> dict[str, Any]:
    predicted = backtest.predicted
    outcome = (
        "above"
        if backtest.actual > predicted.high
        else "below"
        if backtest.actual < predicted.low
        else "within"
    )
    return {
        "first_month": backtest.first_month,
        "months": backtest.months,
        "predicted": predicted,
        "actual": backtest.actual,
        "outcome": outcome,
        "types": _backtest_table(backtest, language) if len(backtest.by_type) > 1 else None,
    }


def _backtest_table(backtest: Backtest, language: Language) -> Table | None:
    rows = backtest.by_type.sort_values("actual", ascending=False, kind="stable").head(_ROWS_SHOWN)
    columns = Columns(language)
    return table(
        columns.names("asset_type", rows["asset_type"], unnamed="pdf.no_type"),
        columns.of("predicted", rows["predicted"], language.number),
        columns.ranges("likely_range", rows["low"], rows["high"], language.number),
        columns.numbers("actual", rows["actual"]),
        total=len(backtest.by_type),
    )


def changes(report: Report) -> dict[str, Any] | None:
    if report.compared_with is None:
        return None
    return {"since": report.compared_with, "groups": grouped(report.changes, _CHANGES_OF_A_KIND)}
