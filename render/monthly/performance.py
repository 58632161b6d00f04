"""How the site did: trends, the worst machines and parts, departments and the mix of work."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.results.report import Pareto, Report
from ...domain.i18n.language import Language
from ..charts import FULL_MM, HALF_MM, Axis, Bars, Chart, Line, Mark, Points, Rule, Tone
from ..wording import known
from .fleet import names_of
from .tables import Column, Columns, Table, table

JOB_TONES: dict[str, Tone] = {"preventive": "main", "other": "muted", "corrective": "accent"}


def figure_columns(figures: pd.DataFrame, columns: Columns) -> list[Column]:
    return [
        columns.percents("availability", figures["availability"]),
        columns.percents("operational_availability", figures["operational_availability"]),
        columns.numbers("failures", figures["failures"]),
        columns.hours("downtime_hours", figures["downtime_hours"]),
        columns.hours("mtbf_hours", figures["mtbf_hours"]),
        columns.hours("mttr_hours", figures["mttr_hours"]),
        columns.money("spend", figures["spend"]),
    ]


def period_table(periods: Mapping[str, Mapping[str, Any]], language: Language) -> Table | None:
    """A row for each period that has any figure."""
    figures = pd.DataFrame.from_dict(dict(periods), orient="index").astype(float)
    figures = figures.drop(columns="months", errors="ignore").dropna(how="all")
    columns = Columns(language)
    return table(columns.texts("period", figures.index), *figure_columns(figures, columns))


def trends(report: Report, language: Language) -> dict[str, Any]:
    months = {
        language.month(report.month): report.this_month,
        language.month(report.month.shifted(-1)): report.last_month,
    }
    periods = {
        **({} if report.old_log_ends else months),
        language.text("pdf.period.year"): report.last_twelve_months,
        language.text("pdf.period.whole"): report.whole_window,
    }
    watched = {name: asdict(period) for name, period in periods.items() if period.months}
    return {
        "periods": period_table(watched, language) if watched else None,
        "charts": trend_charts(report, language),
    }


def trend_charts(report: Report, language: Language) -> list[Chart]:
    """Each of page one's figures, month by month."""
    drawn = (headline for headline in report.page_one.headlines if np.isfinite(headline.by_month).sum() > 1)
    return [_trend(report, headline.figure, headline.by_month, language) for headline in drawn]


def _trend(report: Report, figure: str, values: np.ndarray, language: Language) -> Chart:
    at = np.arange(len(values))
    marks: list[Mark]
    if figure.endswith("availability"):
        marks = [Line(at, values), Points(at, values)]
        if known(year := getattr(report.last_twelve_months, figure)):
            marks.insert(0, Rule(y=year, tone="muted"))
        y = Axis(language.text("pdf.trends.availability_unit"), style="percent", high=1.0)
    elif figure == "mtbf_hours":
        marks, y = [Line(at, values), Points(at, values)], Axis(language.text("pdf.unit.hours"), low=0)
    else:
        marks = [Bars(at[:-1], values[:-1], tone="muted"), Bars(at[-1], values[-1])]
        unit = {"failures": "pdf.unit.count", "downtime_hours": "pdf.unit.hours", "spend": "pdf.unit.money"}[
            figure
        ]
        label = (figure == "spend" and language.currency_name()) or language.text(unit)
        y = Axis(label, style="whole" if figure == "failures" else "number")
    return Chart(language.text(f"pdf.figure.{figure}"), marks, _months(report, language, 3), y, HALF_MM, 46)


def _months(report: Report, language: Language, step: int) -> Axis:
    """Named back from the report's month, so that it always has its label."""
    months = list(report.months["month"])
    step = step if len(months) > 4 else 1
    ticks = [(at, language.month_name(months[at].month)) for at in range(len(months) - 1, -1, -step)]
    label = language.text("unit.range", low=language.month(months[0]), high=language.month(months[-1]))
    return Axis(label, low=-0.7, high=len(months) - 0.3, ticks=ticks[::-1])


def worst(report: Report, language: Language, *, with_parts: bool) -> dict[str, Any] | None:
    columns = Columns(language)
    machines, parts = report.worst_machines.rows, report.worst_components.rows
    machine_names = [
        columns.names("machine", machines["label"]),
        columns.names("name", names_of(report, machines["label"], language)),
    ]
    part_names = [
        columns.names("component", parts["label"]),
        columns.names("asset_type", parts["asset_type"]),
    ]
    found = {
        "machines": _pareto(report.worst_machines, machine_names, columns),
        "components": _pareto(report.worst_components, part_names, columns) if with_parts else None,
    }
    return found if any(found.values()) else None


def _pareto(pareto: Pareto, names: list[Column], columns: Columns) -> dict[str, Any] | None:
    rows = pareto.rows
    if rows.empty:
        return None
    decimals = int(rows["share"].min() < 0.02)
    ranking = table(
        *names,
        columns.numbers("failures", rows["failures"]),
        columns.hours("hours_lost", rows["downtime_hours"]),
        columns.bars(rows[pareto.measure]),
        columns.percents("share", rows["share"], decimals),
        columns.percents("cumulative_share", rows["cumulative_share"], decimals),
    )
    return {"table": ranking, "measure": pareto.measure}


def departments(report: Report, language: Language) -> dict[str, Any] | None:
    if not report.departments["department"].notna().any():
        return None
    rows, columns = report.listings.departments.rows, Columns(language)
    return {
        "table": table(
            columns.names("department", rows["department"], unnamed="pdf.no_department"),
            columns.numbers("machines", rows["machines"]),
            *figure_columns(rows, columns),
            total=len(report.departments),
        )
    }


def work(report: Report, language: Language) -> dict[str, Any] | None:
    whole = report.whole_window
    if not (whole.preventive_jobs or whole.other_jobs):
        return None
    return {
        "month_share": report.this_month.planned_share,
        "year_share": report.last_twelve_months.planned_share,
        "chart": _work_chart(report, language)
        if report.last_twelve_months.planned_share is not None
        else None,
    }


def _work_chart(report: Report, language: Language) -> Chart:
    at, base, marks = np.arange(len(report.months)), np.zeros(len(report.months)), []
    for kind, tone in JOB_TONES.items():
        jobs = report.months[f"{kind}_jobs"].fillna(0).to_numpy()
        if jobs.any():
            marks.append(Bars(at, base + jobs, language.text(f"job_kind.{kind}"), tone, base, width=0.55))
            base = base + jobs
    y = Axis(language.text("pdf.work.jobs"), style="whole")
    return Chart("", marks, _months(report, language, 1), y, FULL_MM, 36)
