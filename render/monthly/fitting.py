"""Keeps page one and each machine's sheet to one page, by estimating what templates/report.css will do.

Laying a page out to measure it would be exact, but would double the time that the report takes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

from ...domain.i18n.language import Language
from ..wording import length, say

_PAGE_MM = 261.0
_WORTH_MM, _OUTLOOK_MM = 11.8, 41.0
_CHART_HEIGHTS_MM = (17.0, 32.0)
_AROUND_A_CHART_MM = 15.0  # title, unit, axis label and legend
_TABLE_ROW_MM, _LINE_MM = 4.6, 3.7


@dataclass(frozen=True)
class Density:
    """One way to set page one. `name` is its class in the stylesheet."""

    name: str
    with_outlook: bool
    longest_name: int
    action_characters: int  # on a line
    action_line_mm: float
    action_padding_mm: float
    alert_characters: int
    alert_line_mm: float

    def fits(self, actions: Sequence[str], alerts: Sequence[str], room_mm: float) -> bool:
        sentences = (self.action_line_mm * _lines(action, self.action_characters) for action in actions)
        rows = sum(max(sentence, _WORTH_MM) + self.action_padding_mm for sentence in sentences)
        warnings = sum(self.alert_line_mm * _lines(alert, self.alert_characters) + 1 for alert in alerts)
        return rows + (warnings + 13 if alerts else 0) + _OUTLOOK_MM * self.with_outlook <= room_mm


DENSITIES = (
    Density("roomy", True, 60, 70, 5.5, 4.6, 108, 4.6),
    Density("close", True, 40, 80, 4.6, 2.6, 116, 4.2),
    Density("close", False, 40, 80, 4.6, 2.6, 116, 4.2),
    Density("crowded", False, 24, 90, 3.9, 2.6, 120, 3.7),
)


def fitted_sheet(sheet: dict[str, Any], reserved_mm: float, language: Language) -> dict[str, Any]:
    """With its charts resized, and `short` if it can share a page with another."""
    rows, taken = ceil(len(sheet["charts"]) / 3), reserved_mm + _without_charts_mm(sheet, language)
    lowest, highest = _CHART_HEIGHTS_MM
    height = round(min(max((_PAGE_MM - taken) / max(rows, 1) - _AROUND_A_CHART_MM, lowest), highest))
    return {
        **sheet,
        "charts": [replace(chart, height_mm=height) for chart in sheet["charts"]],
        "short": taken + rows * (height + _AROUND_A_CHART_MM) < _PAGE_MM / 2,
    }


def _without_charts_mm(sheet: dict[str, Any], language: Language) -> float:
    heading = 9 + 4.2 * _lines(f"{sheet['machine']['asset_id']}{sheet['name'] or ''}"[:800], 105)
    pm, replacement = (
        10 + 4.6 * _lines(advice.headline, 44) + _LINE_MM * _lines(" ".join(advice.details), 60)
        for advice in (sheet["pm"], sheet["replacement"])
    )
    findings = sum(
        _lines(say(finding, language), 135) for group in sheet["findings"] for finding in group.shown
    )
    laws = max((len(tests["table"].rows) for tests in (sheet["life"], sheet["repair"]) if tests), default=0)
    return (
        heading
        + max(pm, replacement)
        + _LINE_MM * (findings + _lines(" ".join(sheet["estimates"]), 150))
        + sum(_table_mm(sheet[name]) for name in ("cost_ratios", "periods", "trend_tests"))
        + 3
        + (sheet["timeline"].height_mm + 5.5 if sheet["timeline"] else 0)
        + (11 + 4.2 * laws if laws else 0)
    )


def _table_mm(table: Any) -> float:
    return _TABLE_ROW_MM * (len(table.rows) + 1) + 2 if table else 0


def _lines(text: str, characters_a_line: int) -> int:
    return ceil(length(text) / characters_a_line)
