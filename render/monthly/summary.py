"""Page one, which has to stand alone and fit on one page."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from ...analysis.results.report import Action, Report
from ...domain.language import Language
from ..charts import FULL_MM, Axis, Bars, Chart, Line, Points
from ..wording import known, say
from .fleet import availability
from .tables import in_currency, span

ACTIONS_SHOWN, ALERTS_SHOWN = 5, 4
_HEADLINE_FIGURES = ("availability", "failures", "downtime_hours", "spend")
_RATES = ("availability", "operational_availability", "mtbf_hours")  # the others add up over the months
_PM_POLICIES = ("interval", "keep_current", "locked", "run_to_failure", "needs_costs", "too_little_data")
REPLACE_VERDICTS = ("replace_now", "plan", "keep", "needs_price", "too_little_data")
_CARD_GAP_MM, _CARD_PADDING_MM = 4.0, 3.0
_LONGEST_NAME = 40
_CHARACTERS_A_LINE = {"action": 75, "alert": 110}
_ROOMY_LINES, _CROWDED_LINES = 13, 19


@dataclass(frozen=True)
class Card:
    figure: str
    value: str | None
    unit: str
    change: str | None  # up, down or same, against last month
    tone: str  # better, worse or plain
    last_month: str | None
    year: str | None
    year_label: str
    width_mm: float
    trend: Chart | None


def summary(report: Report, language: Language) -> dict[str, Any]:
    figures = [figure for figure in _HEADLINE_FIGURES if _ever_known(report, figure)]
    unknown = [language.text(f"pdf.figure.{figure}") for figure in _HEADLINE_FIGURES if figure not in figures]
    if report.this_month.failures == 0 and known(report.this_month.operational_availability):
        figures = ["operational_availability", *(figure for figure in figures if figure != "availability")]
    if len(figures) < len(_HEADLINE_FIGURES) and _ever_known(report, "mtbf_hours"):
        figures.append("mtbf_hours")
    width_mm = (FULL_MM + _CARD_GAP_MM) / max(len(figures), 2) - _CARD_GAP_MM - 2 * _CARD_PADDING_MM
    actions = [_action(action, language) for action in report.actions[:ACTIONS_SHOWN]]
    alerts = [say(alert, language, _LONGEST_NAME) for alert in report.alerts[:ALERTS_SHOWN]]
    lines = _lines([action["sentence"] for action in actions], "action") + _lines(alerts, "alert")
    unfinished = report.as_of < report.month.end
    return {
        "machines": int(report.machines["active"].sum()) or len(report.machines),
        "first_record": report.first_record,
        "last_day": report.as_of if unfinished else report.as_of - timedelta(days=1),
        "cards": [_card(report, figure, width_mm, language) for figure in figures],
        "unknown": unknown,
        "alerts": alerts,
        "more_alerts": len(report.alerts) - len(alerts),
        "actions": actions,
        "outlook": _outlook(report, language),
        "density": "roomy" if lines <= _ROOMY_LINES else "close" if lines <= _CROWDED_LINES else "crowded",
    }


def monthly(report: Report, figure: str) -> np.ndarray:
    return (availability(report.months) if figure == "availability" else report.months[figure]).to_numpy()


def _ever_known(report: Report, figure: str) -> bool:
    periods = (report.this_month, report.last_month, report.last_twelve_months)
    return any(known(getattr(period, figure)) for period in periods)


def _card(report: Report, figure: str, width_mm: float, language: Language) -> Card:
    now, before = getattr(report.this_month, figure), getattr(report.last_month, figure)
    year, months = getattr(report.last_twelve_months, figure), report.last_twelve_months.months
    if figure not in _RATES and known(year):
        year /= max(months, 1)
    value, last_month, average = (_spell(figure, number, language) for number in (now, before, year))
    change, tone = None, "plain"
    # Part of a month against a whole one would always look like an improvement.
    if value and last_month and report.as_of >= report.month.end:
        change = "same" if value == last_month else "up" if now > before else "down"
        if change != "same" and figure != "spend":
            tone = "better" if (change == "up") == (figure in _RATES) else "worse"
    unit = language.text("pdf.unit.hours") if figure.endswith("_hours") else ""
    return Card(
        figure=figure,
        value=value,
        unit=(language.currency_name() or "") if figure == "spend" else unit,
        change=change,
        tone=tone,
        last_month=last_month,
        year=average if months > 1 else None,
        year_label=language.text(
            "pdf.summary.over" if figure in _RATES else "pdf.summary.average", months=months
        ),
        width_mm=round(width_mm, 1),
        trend=_sparkline(monthly(report, figure), figure, width_mm),
    )


def _spell(figure: str, value: float | None, language: Language) -> str | None:
    if value is None or not known(value):
        return None
    if figure.endswith("availability"):
        return language.percent(value)
    if figure == "spend":
        return language.amount(value, 3)
    return language.number(value) if abs(value) >= 10 else language.rounded(value, 2)


def _sparkline(values: np.ndarray, figure: str, width_mm: float) -> Chart | None:
    if np.isfinite(values).sum() < 2:
        return None
    at = np.arange(12 - len(values), 12)
    if figure in _RATES:
        marks = [Line(at, values, tone="muted"), Points(at[-1], values[-1])]
    else:
        marks = [Bars(at[:-1], values[:-1], tone="muted"), Bars(at[-1], values[-1])]
    return Chart("", marks, Axis(ticks=(), low=-0.5, high=11.5), Axis(ticks=()), round(width_mm, 1), 11)


def _action(action: Action, language: Language) -> dict[str, Any]:
    return {
        "sentence": say(action.sentence, language, _LONGEST_NAME),
        "money": action.money_per_year if known(action.money_per_year) and action.money_per_year else None,
        "firmness": action.firmness,
        "kind": action.kind,
    }


def _lines(sentences: list[str], kind: str) -> int:
    return sum(-(-len(sentence) // _CHARACTERS_A_LINE[kind]) for sentence in sentences)


def _outlook(report: Report, language: Language) -> dict[str, list[tuple[str, str]]]:
    """Three short lists: the PM advice, the replacement advice, and what is coming."""
    active = report.machines[report.machines["active"]]

    def tally(column: str, order: tuple[str, ...]) -> list[tuple[str, str]]:
        counts = active[column].value_counts()
        return [
            (language.text(f"{column}.{name}"), language.number(counts[name]))
            for name in order
            if name in counts
        ]

    lists = {
        "pm": tally("pm_policy", _PM_POLICIES),
        "replacement": tally("replace_verdict", REPLACE_VERDICTS),
        "coming": _coming(report, language),
    }
    return {name: lines for name, lines in lists.items() if lines}


def _coming(report: Report, language: Language) -> list[tuple[str, str]]:
    schedule, forecast, capital = report.pm_schedule, report.forecast, report.capital
    lines = []
    if len(schedule.due_next_month) or len(schedule.overdue):
        lines += [
            (language.text("pdf.summary.overdue"), language.number(len(schedule.overdue))),
            (language.text("pdf.summary.due"), language.number(len(schedule.due_next_month))),
        ]
    if forecast:
        failures = span(forecast.failures.low, forecast.failures.high, language.number, language)
        lines.append((language.text("pdf.summary.failures_ahead"), failures or ""))
    if capital and len(capital.years):
        first = capital.years.iloc[0]
        lines.append(
            (
                in_currency(language.text("pdf.summary.purchases", year=first["year"]), language),
                language.amount(first["spend"]),
            )
        )
    return lines
