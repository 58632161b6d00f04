"""Adds tables' rows to a workbook that XlsxWriter has laid out.

It writes cell by cell, which took a fifth of a large site's run. These rows are made a column at a time.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

MOST_ROWS = 1_048_575  # below the header, in any workbook
_LONGEST_TEXT = 32_767
_ROWS_AT_ONCE = 10_000
_DAY_ZERO = np.datetime64("1899-12-30")
# XML cannot hold these, so ECMA-376 spells them _x0001_. A text that looks like that is spelt so too.
_SPELT_OUT = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


class Rows(NamedTuple):
    table: pd.DataFrame
    styles: Sequence[int]  # each column's place in the workbook's list of cell formats
    is_text: Sequence[bool]


def fill_sheets(laid_out: IO[bytes], rows: Mapping[int, Rows], file: Path) -> None:
    """`rows` is by the number of each sheet, from 1, that has only its header so far."""
    by_part = {f"xl/worksheets/sheet{number}.xml": each for number, each in rows.items()}
    with ZipFile(laid_out) as source, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as book:
        for name in source.namelist():
            with book.open(name, "w") as part:
                xml = source.read(name)
                part.writelines(_filled(xml, by_part[name]) if name in by_part else [xml])


def _filled(xml: bytes, rows: Rows) -> Iterator[bytes]:
    table = rows.table.head(MOST_ROWS)
    extent = f'<dimension ref="A1:{xl_col_to_name(table.shape[1] - 1)}{len(table) + 1}"/>'
    head, end, tail = re.sub(rb"<dimension [^>]*>", extent.encode(), xml, count=1).partition(b"</sheetData>")
    yield head
    for first in range(0, len(table), _ROWS_AT_ONCE):
        block = table.iloc[first : first + _ROWS_AT_ONCE]
        number = pa.array(np.arange(len(block)) + first + 2).cast(pa.string())
        cells = (
            _joined(f'<c r="{xl_col_to_name(place)}', number, f'" s="{style}"', _contents(column, is_text))
            for place, ((_, column), style, is_text) in enumerate(
                zip(block.items(), rows.styles, rows.is_text, strict=True)
            )
        )
        lines = _joined('<row r="', number, '">', *(each.fill_null("") for each in cells), "</row>")
        yield b"".join(lines.cast(pa.binary()).to_pylist())
    yield end + tail


def _contents(column: pd.Series, is_text: bool) -> pa.Array:
    """The rest of each cell, or null for an empty one. A text is never a formula."""
    if is_text:
        places, distinct = pd.factorize(column)
        cells = [f' t="inlineStr"><is><t xml:space="preserve">{_xml(each)}</t></is></c>' for each in distinct]
        return pa.array(cells, pa.string()).take(pa.array(places, mask=places < 0))
    is_time = column.dtype.kind == "M"
    values = (
        (column.to_numpy() - _DAY_ZERO) / np.timedelta64(1, "D")
        if is_time
        else column.astype(float).to_numpy()
    )
    return _joined("><v>", pa.array(values, mask=~np.isfinite(values)).cast(pa.string()), "</v></c>")


def _joined(*pieces: str | pa.Array) -> pa.Array:
    """Row by row, and null where any piece is."""
    return pc.call_function("binary_join_element_wise", [*pieces, ""])


def _xml(text: str) -> str:
    return escape(_SPELT_OUT.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_LONGEST_TEXT]))
