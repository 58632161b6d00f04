"""results.json: the report for other programs, with findings as codes and values."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from ...analysis.results.report import Report
from ...domain.findings import Finding, plain
from ...domain.month import Month
from ...domain.schema.pm_record import PM_RECORD
from ...domain.settings import Settings
from ...domain.span import Span
from ...domain.version import version
from .tables import component_table, machine_table

SCHEMA_VERSION = 1
_ROWS_AT_ONCE = 2500
_to_json = TypeAdapter(Any).dump_json  # several times faster than the standard library on numbers
_SECTIONS = (
    *("month", "as_of", "first_record", "latest_record", "department"),
    *("this_month", "last_month", "last_twelve_months", "whole_window", "months"),
    *("alerts", "actions", "departments", "types", "pm_schedule"),
    *("capital", "group_rounds", "crews", "forecast", "backtest", "past_forecasts"),
    *("compared_with", "changes", "missing", "findings"),
    *("stale_since", "old_log_ends", "follow_up"),
    *("period", "this_period", "year_to_date", "last_year_to_date", "targets", "compliance"),
    *("assignments", "sign_off", "buying", "systems", "calls"),
)
_PLAN_SECTIONS = ("workload", "drops", "budget", "notes", "workload_notes", "budget_notes", "shutdowns")


def write_results(report: Report, settings: Settings, file: Path) -> None:
    site, economics = settings.site, settings.economics
    results = {
        "schema_version": SCHEMA_VERSION,
        "siyana_version": version(),
        "site": {"name": site.name, "name_ar": site.name_ar, "currency": site.currency},
        "assumptions": economics.model_dump(
            include={"discount_rate", "costs_paid", "horizon_years", "cost_trend"}
        ),
        **{name: getattr(report, name) for name in _SECTIONS},
        "signals": {name: signal.verdict for name, signal in report.signals.items()},
        "usual_ranges": report.signals,
        "assumed": report.assumptions,
        "insights": report.insights,
        "plan": {name: getattr(report.plan, name) for name in _PLAN_SECTIONS},
        "inputs": report.quality.files,
        "input_findings": report.quality.findings,
        "machines": machine_table(report),
        "components": component_table(report),
        "decisions": pd.concat(
            [table[list(PM_RECORD)] for table in (report.machines, report.components)], ignore_index=True
        ),
    }
    with file.open("wb") as stream:
        for place, (name, section) in enumerate(results.items()):
            stream.write((b"," if place else b"{") + _to_json(name) + b":")
            stream.writelines(_encoded(section))
        stream.write(b"}\n")


def _encoded(section: Any) -> Iterator[bytes]:
    """A long one in pieces."""
    if not isinstance(section, pd.DataFrame | tuple):
        yield _to_json(_plain(section))
        return
    yield b"["
    for first in range(0, len(section), _ROWS_AT_ONCE):
        yield b"," * (first > 0) + _to_json(_plain(section[first : first + _ROWS_AT_ONCE]))[1:-1]
    yield b"]"


def _plain(value: Any) -> Any:
    """Only what strict JSON holds: what is unknown is null."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, pd.DataFrame):
        return _records(value)
    if isinstance(value, date):
        return None if value is pd.NaT else value.isoformat()
    if isinstance(value, Month | Span):
        return str(value)
    if isinstance(value, Finding):
        return _plain(plain(value))
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    return _plain(value.tolist())


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    columns = []
    for _, column in table.items():
        if column.dtype.kind == "M":
            column = column.dt.strftime("%Y-%m-%d")
        known = np.isfinite(column) if column.dtype == np.float64 else column.notna()
        columns.append(np.where(known, column.to_numpy(dtype=object), np.array(None)).tolist())
    names = list(table.columns)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
