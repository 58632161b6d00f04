"""Gives a sheet's charts the height that its words leave, so that it fills one page and no more.

The sizes are estimates of what templates/report.css does; a sheet that outgrows them runs on to another page.
"""

from dataclasses import replace
from math import ceil
from typing import Any

from ...domain.language import Language
from ..wording import say

_PAGE_MM = 258.0
_CHART_HEIGHTS_MM = (17.0, 32.0)
_AROUND_A_CHART_MM = 15.0  # title, unit, axis label and legend
_TABLE_ROW_MM, _LINE_MM = 4.7, 3.7
_TREND_TESTS_MM = 38.0


def fitted(sheet: dict[str, Any], language: Language) -> dict[str, Any]:
    """With its charts resized, and `short` if it can share a page with another."""
    rows = ceil((len(sheet["charts"]) + bool(sheet["trend_tests"])) / 3)
    taken = _without_charts_mm(sheet, language)
    lowest, highest = _CHART_HEIGHTS_MM
    row_mm = (_PAGE_MM - taken) / max(rows, 1)
    if sheet["trend_tests"] and rows > 1 and row_mm < _TREND_TESTS_MM:
        row_mm = (_PAGE_MM - taken - _TREND_TESTS_MM) / (rows - 1)
    height = round(min(max(row_mm - _AROUND_A_CHART_MM, lowest), highest))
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
        + max(pm + _table_mm(sheet["cost_ratios"]), replacement)
        + _LINE_MM * (findings + _lines(" ".join(sheet["estimates"]), 150))
        + _table_mm(sheet["periods"])
        + 3
        + (sheet["timeline"].height_mm + 5.5 if sheet["timeline"] else 0)
        + (13 + 4.2 * laws if laws else 0)
    )


def _table_mm(table: Any) -> float:
    return _TABLE_ROW_MM * (len(table.rows) + 1) + 2 if table else 0


def _lines(text: str, characters_a_line: int) -> int:
    return ceil(sum(map(str.isprintable, text)) / characters_a_line)
