"""One machine's sheet: the verdicts in words, then the evidence."""

from collections import defaultdict
from typing import Any

from ...analysis.results.investment import TrendCurves
from ...analysis.results.maintenance import LawTest, LifeCurves
from ...analysis.results.report import FIGURES, MachineSheet, Report
from ...domain.findings import Finding
from ...domain.i18n.language import Language
from ..charts import HALF_MM
from ..verdicts import Row
from ..wording import known, machine_name
from .fitting import fitted_sheet
from .fleet import rows_of
from .performance import period_table
from .quality import grouped
from .sheet_charts import small_charts, timeline
from .sheet_verdicts import estimates, pm_advice, replacement_advice
from .tables import Column, Columns, Table, every, table

_FINDINGS_OF_A_KIND = 1
_SAID_IN_THE_VERDICT = ("reliability.borrowed",)
_SMALLEST_P = 0.001


def sheets(report: Report, language: Language) -> list[dict[str, Any]]:
    asset_ids = [sheet.asset_id for sheet in report.sheets]
    findings: dict[str | None, list[Finding]] = defaultdict(list)
    for finding in report.findings:
        findings[finding.asset_id].append(finding)
    # Asked for alone, a sheet may share its page with the heading and the assumptions.
    reserved_mm = 34 if report.only_machines else 0
    return [
        fitted_sheet(_sheet(report, sheet, row, findings[sheet.asset_id], language), reserved_mm, language)
        for sheet, row in zip(report.sheets, rows_of(report, asset_ids), strict=True)
    ]


def _sheet(
    report: Report, sheet: MachineSheet, row: Row, findings: list[Finding], language: Language
) -> dict[str, Any]:
    maintenance, trend = sheet.maintenance, sheet.replacement.trend
    return {
        "machine": row,
        "name": machine_name(row, language),
        "pm": pm_advice(row, report.as_of, language),
        "replacement": replacement_advice(row, sheet.replacement, language),
        "cost_ratios": _cost_ratio_table(maintenance.interval_days_by_cost_ratio, language),
        "periods": _periods(report, row, language),
        "estimates": estimates(row, maintenance, language),
        "timeline": timeline(sheet, row, language),
        "charts": small_charts(sheet, row, language),
        "trend_tests": trend and _trend_tests(trend, language),
        "life": maintenance.life and _law_tests(maintenance.life, language),
        "repair": maintenance.repair and _law_tests(maintenance.repair, language),
        "findings": grouped(
            (finding for finding in findings if finding.code not in _SAID_IN_THE_VERDICT), _FINDINGS_OF_A_KIND
        ),
    }


def _periods(report: Report, row: Row, language: Language) -> Table | None:
    watched = row["window_start"] < row["window_end"]
    return period_table(
        {
            language.month(report.month): {figure: row[f"month_{figure}"] for figure in FIGURES},
            language.text("pdf.period.year"): {figure: row[f"year_{figure}"] for figure in FIGURES},
            language.text("pdf.period.whole"): {
                **{figure: row.get(figure) if watched else None for figure in FIGURES},
                "spend": row["total_cost"],
            },
        },
        language,
    )


def _cost_ratio_table(intervals: tuple[tuple[float, float | None], ...], language: Language) -> Table | None:
    if not any(known(days) for _, days in intervals):
        return None
    no_pm = language.text("pm_policy.run_to_failure")
    return table(
        Columns(language).texts("cost_ratio", [language.text("pdf.heading.advised")]),
        *(
            Column(
                language.text("pdf.sheet.times", count=ratio),
                [every(days, language) if known(days) else no_pm],
            )
            for ratio, days in intervals
        ),
    )


def _law_tests(curves: LifeCurves, language: Language) -> dict[str, Any] | None:
    tests, columns = curves.tests, Columns(language)
    if not tests:
        return None
    results = table(
        columns.terms("law", [test.law for test in tests], "pdf.law"),
        columns.texts("parameters", [_parameters(test, language) for test in tests]),
        columns.of("aic", [test.aic for test in tests], lambda aic: language.number(aic, 1)),
        columns.of(
            "anderson_darling", [t.anderson_darling_p for t in tests], lambda p: _p_value(p, language)
        ),
        columns.of(
            "kolmogorov_smirnov", [t.kolmogorov_smirnov_p for t in tests], lambda p: _p_value(p, language)
        ),
        width_mm=HALF_MM * 1.35,  # set in smaller type
    )
    return {"table": results, "failed": curves.failed, "running": curves.running}


def _parameters(test: LawTest, language: Language) -> str:
    told = [
        language.text(key, value=value)
        for name, value in test.parameters.items()
        if known(value) and language.has(key := f"pdf.parameter.{name}")
    ]
    return language.text("unit.list_separator").join(told)


def _trend_tests(trend: TrendCurves, language: Language) -> Table | None:
    """None for a borrowed trend, which has a slope and nothing to test."""
    columns = [
        Column(language.text(f"pdf.test.{name}"), [_diagnostic(name, value, language)])
        for name, value in trend.diagnostics.items()
        if known(value) and language.has(f"pdf.test.{name}")
    ]
    return table(*columns) if len(columns) > 1 else None


def _diagnostic(name: str, value: float, language: Language) -> str:
    if name == "p_value" or name.endswith("_p"):
        return _p_value(value, language)
    return language.amount(value, 3) if name == "slope" or abs(value) >= 1000 else language.number(value, 2)


def _p_value(p: float, language: Language) -> str:
    if p < _SMALLEST_P:
        return language.text("pdf.sheet.below", limit=_SMALLEST_P)
    return language.number(p, 3 if p < 0.1 else 2)
