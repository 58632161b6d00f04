"""Page one, which has to stand alone and fit on one page."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.results.report import Action, Report
from ...domain.i18n.language import Language
from ...domain.settings import Settings
from ..charts import FULL_MM, Axis, Bars, Chart, Line, Points
from ..verdicts import on_cost_alone
from ..wording import about, known, say, whole
from .fitting import DENSITIES, Density
from .fleet import availability, glance, records
from .tables import in_currency, span

ACTIONS_SHOWN, ALERTS_SHOWN = 5, 4
_HEADLINE_FIGURES = ("availability", "failures", "downtime_hours", "spend")
_RATES = ("availability", "operational_availability", "mtbf_hours")  # the others add up over the months
_PM_POLICIES = ("interval", "keep_current", "locked", "run_to_failure", "needs_costs", "too_little_data")
REPLACE_VERDICTS = ("replace_now", "plan", "keep", "needs_price", "too_little_data")
_CARD_GAP_MM, _CARD_PADDING_MM = 4.0, 3.0
_SETTLING_IN = timedelta(days=7)
_MACHINES_NAMED = 6  # a site this small has its machines on page one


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


def summary(report: Report, settings: Settings, language: Language) -> dict[str, Any]:
    figures = [figure for figure in _HEADLINE_FIGURES if _ever_known(report, figure)]
    unknown = [language.text(f"pdf.figure.{figure}") for figure in _HEADLINE_FIGURES if figure not in figures]
    active = report.machines[report.machines["active"]]
    few = len(active) <= _MACHINES_NAMED
    cost_alone = few and any(map(on_cost_alone, records(active)))
    room_mm = _room_mm(report, settings, notes=bool(unknown) + cost_alone)
    density = next(
        (density for density in DENSITIES if density.fits(*_sentences(report, density, language), room_mm)),
        DENSITIES[-1],
    )
    sentences, alerts = _sentences(report, density, language)
    last = report.machines["window_end"].max()
    return {
        "machines": len(active) or len(report.machines),
        "first_day": report.machines["window_start"].min(),
        "last_day": (last if known(last) else report.as_of) - timedelta(seconds=1),
        "cards": _cards(report, figures, language),
        "unknown": [name.lower() for name in unknown],
        "alerts": alerts,
        "more_alerts": len(report.alerts) - len(alerts),
        "actions": list(map(_action, report.actions, sentences)),
        "fleet": glance(active, language) if density.with_outlook and few else None,
        "cost_alone": density.with_outlook and cost_alone,
        "outlook": _outlook(report, active, language) if density.with_outlook and not few else {},
        "density": density.name,
    }


def _room_mm(report: Report, settings: Settings, notes: int) -> float:
    """What is left for alerts, actions and outlook once the heading, cards and sign-off box are placed."""
    long_name = max(len(settings.site.name or ""), len(settings.site.name_ar or "")) > 55
    return 160 - 7 * long_name - 9 * bool(report.department) - 6 * notes


def _sentences(report: Report, density: Density, language: Language) -> tuple[list[str], list[str]]:
    return (
        [say(action.sentence, language, density.longest_name) for action in report.actions[:ACTIONS_SHOWN]],
        [say(alert, language, density.longest_name) for alert in report.alerts[:ALERTS_SHOWN]],
    )


def _cards(report: Report, figures: list[str], language: Language) -> list[Card]:
    if not known(report.this_month.availability) and known(report.this_month.operational_availability):
        figures = ["operational_availability", *(figure for figure in figures if figure != "availability")]
    if len(figures) < len(_HEADLINE_FIGURES) and _ever_known(report, "mtbf_hours"):
        figures = [*figures, "mtbf_hours"]
    width_mm = (FULL_MM + _CARD_GAP_MM) / max(len(figures), 2) - _CARD_GAP_MM - 2 * _CARD_PADDING_MM
    return [_card(report, figure, width_mm, language) for figure in figures]


def monthly(report: Report, figure: str) -> np.ndarray:
    return (availability(report.months) if figure == "availability" else report.months[figure]).to_numpy()


def _ever_known(report: Report, figure: str) -> bool:
    periods = (report.this_month, report.last_month, report.last_twelve_months)
    return any(known(getattr(period, figure)) for period in periods)


def _card(report: Report, figure: str, width_mm: float, language: Language) -> Card:
    now, before = getattr(report.this_month, figure), getattr(report.last_month, figure)
    year, months = getattr(report.last_twelve_months, figure), report.last_twelve_months.months
    if figure not in _RATES and known(year):
        months = int(report.months[figure].count()) or months
        year /= max(months, 1)
    value, last_month, average = (_spell(figure, number, language) for number in (now, before, year))
    change, tone = None, "plain"
    if value and last_month and _comparable(report, figure):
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


def _comparable(report: Report, figure: str) -> bool:
    """Part of a month against a whole one would always look like a change."""
    if report.machines["window_end"].max() < report.month.end:
        return False
    if any(alert.code == "alert.log_ends_early" for alert in report.alerts):
        return False
    began_late = report.machines["window_start"].min() > report.month.shifted(-1).start + _SETTLING_IN
    return figure in _RATES or not began_late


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
    at = np.arange(len(values))
    if figure in _RATES:
        marks = [Line(at, values, tone="muted"), Points(at[-1], values[-1])]
    else:
        marks = [Bars(at[:-1], values[:-1], tone="muted"), Bars(at[-1], values[-1])]
    return Chart(
        "",
        marks,
        Axis(ticks=(), low=min(-0.5, len(values) - 6.5), high=len(values) - 0.5),
        Axis(ticks=()),
        round(width_mm, 1),
        11,
    )


def _action(action: Action, sentence: str) -> dict[str, Any]:
    return {
        "sentence": sentence,
        "money": action.money_per_year if known(action.money_per_year) and action.money_per_year else None,
        "firmness": action.firmness,
        "kind": action.kind,
    }


def _outlook(report: Report, active: pd.DataFrame, language: Language) -> dict[str, list[tuple[str, str]]]:
    """Three short lists: the PM advice, the replacement advice, and what is coming."""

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
        likely = about(forecast.failures, whole)
        failures = span(likely["low"], likely["high"], language.number, language)
        lines.append((language.text("pdf.summary.failures_ahead"), failures or ""))
    if capital and len(capital.years):
        first = capital.years.iloc[0]
        lines.append(
            (
                in_currency(language.text("pdf.summary.purchases", year=first["year"]), language),
                language.amount(first["spend"], 3),
            )
        )
    return lines
