"""The CSV files."""

import codecs
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ...domain.schema.outputs import COMPONENT_COLUMNS, MACHINE_COLUMNS, PLAN_RESULTS, YEAR_COLUMNS

_ROWS_AT_ONCE = 100_000
_COUNTS = ("corrective_jobs", "preventive_jobs", "failures")
# Spreadsheets skip leading blanks before they look for a formula; some take full-width signs too.
_FORMULA_START = "^(?:[\t\r\n]|\\s*[-=+@＝＋－＠])"


def machine_table(report: Report) -> pd.DataFrame:
    table = report.machines[list(MACHINE_COLUMNS)].astype(dict.fromkeys((*YEAR_COLUMNS, *_COUNTS), "Int64"))
    # Of a machine that only the ledger names, nobody knows that it never failed.
    watched = table["operating_hours"].notna()
    return table.assign(**{name: table[name].where(watched) for name in _COUNTS})


def component_table(report: Report) -> pd.DataFrame:
    return report.components[list(COMPONENT_COLUMNS)]


def rejected_table(report: Report, languages: Sequence[Language], main: Language) -> pd.DataFrame:
    """`reason` is in the main language, and `reason_XX` in each of the others."""
    rows = report.quality.rejected
    table = {
        "file": [row.file for row in rows],
        "row": [row.line for row in rows],
        "reason": [main.finding(row.reason) for row in rows],
        "text": [row.text for row in rows],
        "sheet": [row.sheet for row in rows],
        "code": [row.reason.code for row in rows],
    }
    for language in languages:
        if language is not main:
            table[f"reason_{language.code}"] = [language.finding(row.reason) for row in rows]
    return pd.DataFrame(table)


def guarded(table: pd.DataFrame) -> pd.DataFrame:
    """With a quote before any text that a spreadsheet would run as a formula."""
    texts = {
        str(name): column.mask(column.str.contains(_FORMULA_START, na=False), "'" + column)
        for name, column in table.items()
        # The few first characters tell quickly that a column needs nothing.
        if isinstance(column.dtype, pd.StringDtype)
        and (column.str[:1].drop_duplicates() + "=").str.contains(_FORMULA_START, na=False).any()
    }
    return table.assign(**texts)


def write_csv(table: pd.DataFrame, file: Path) -> None:
    """UTF-8 with a byte-order mark, which Excel needs for Arabic."""
    guarded(table).to_csv(
        file, index=False, encoding="utf-8-sig", date_format="%Y-%m-%d", lineterminator="\r\n"
    )


def write_failures(failures: pd.DataFrame, file: Path) -> None:
    _write_long_csv(failures, {"start": "datetime64[s]", "row": "Int64", "repeat_of_row": "Int64"}, file)


def write_plan(visits: pd.DataFrame, file: Path) -> None:
    _write_long_csv(visits[list(PLAN_RESULTS)], dict.fromkeys(("date", "due"), "date32[pyarrow]"), file)


def _write_long_csv(table: pd.DataFrame, dtypes: dict[str, str], file: Path) -> None:
    """Through Arrow, which writes many rows many times faster than pandas."""
    with file.open("wb") as stream:
        stream.write(codecs.BOM_UTF8 + ",".join(table.columns).encode() + b"\n")
        for first in range(0, len(table), _ROWS_AT_ONCE):
            rows = guarded(table.iloc[first : first + _ROWS_AT_ONCE]).astype(dtypes)
            options = csv.WriteOptions(include_header=False)
            csv.write_csv(pa.Table.from_pandas(rows, preserve_index=False), stream, options)
