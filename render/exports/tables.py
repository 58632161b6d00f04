"""The CSV files."""

import codecs
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ...domain.schema.outputs import COMPONENT_COLUMNS, MACHINE_COLUMNS, PLAN_RESULTS, YEAR_COLUMNS

_ROWS_AT_ONCE, _WIDE_ROWS_AT_ONCE = 50_000, 10_000
_COUNTS = ("corrective_jobs", "preventive_jobs", "failures")
# Spreadsheets skip leading blanks before they look for a formula; some take full-width signs too.
_FORMULA_START = r"^(?:[\t\r\n]|[\s\pZ\v\x1c-\x1f\x85]*[-=+@＝＋－＠])"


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
    texts = {}
    for name, column in table.items():
        values = column.cat.categories if isinstance(column.dtype, pd.CategoricalDtype) else column
        if isinstance(values.dtype, pd.StringDtype) and _are_formulas(values).any():
            text = column.astype("str")
            texts[str(name)] = text.mask(_are_formulas(text), "'" + text)
    return table.assign(**texts)


def _are_formulas(texts: pd.Series | pd.Index) -> np.ndarray:
    found = pc.call_function(
        "match_substring_regex", [pa.array(texts)], pc.MatchSubstringOptions(_FORMULA_START)
    )
    return found.fill_null(False).to_numpy(zero_copy_only=False)


def write_csv(table: pd.DataFrame, file: Path) -> None:
    """UTF-8 with a byte-order mark, which Excel needs for Arabic."""
    # Python writes the same digits as NumPy, in half the time.
    as_objects = dict.fromkeys(table.select_dtypes(float), object)
    with file.open("w", encoding="utf-8-sig", newline="") as stream:
        for first in range(0, max(len(table), 1), _WIDE_ROWS_AT_ONCE):
            rows = guarded(table.iloc[first : first + _WIDE_ROWS_AT_ONCE]).astype(as_objects)
            rows.to_csv(stream, header=not first, index=False, date_format="%Y-%m-%d", lineterminator="\r\n")


def write_failures(failures: pd.DataFrame, file: Path) -> None:
    _write_long_csv(failures, {"start": "datetime64[s]", "row": "Int64", "repeat_of_row": "Int64"}, file)


def write_plan(visits: pd.DataFrame, file: Path) -> None:
    _write_long_csv(visits[list(PLAN_RESULTS)], dict.fromkeys(("date", "due"), "date32[pyarrow]"), file)


def _write_long_csv(table: pd.DataFrame, dtypes: dict[str, str], file: Path) -> None:
    """Through Arrow, which writes many rows many times faster than pandas."""
    table = guarded(table)
    with file.open("wb") as stream:
        stream.write(codecs.BOM_UTF8 + ",".join(table.columns).encode() + b"\n")
        for first in range(0, len(table), _ROWS_AT_ONCE):
            rows = table.iloc[first : first + _ROWS_AT_ONCE].astype(dtypes)
            options = csv.WriteOptions(include_header=False, batch_size=_ROWS_AT_ONCE)
            csv.write_csv(pa.Table.from_pandas(rows, preserve_index=False, nthreads=1), stream, options)
