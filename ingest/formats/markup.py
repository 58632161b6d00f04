"""The HTML tables and Excel 2003 XML that many systems save under the name .xls."""

import re
from collections.abc import Iterable
from typing import Any

import lxml.etree as etree
import numpy as np

from ...domain.errors import InputError
from ..grid import OWN_RESULT, Grid, columns_of
from ..limits import LIMITS, require_within
from ..texts import STORED_NUMBER

_OWN_GENERATOR = b'<meta name="generator" content="Siyana'
_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"

Cell = tuple[str, int | None, int, int]  # text, column if given, columns spanned, rows spanned


def read_markup(data: bytes, file: str) -> list[Grid]:
    """Rows are numbered within their table, as Excel shows them."""
    if _OWN_GENERATOR in data[:4096]:
        return [OWN_RESULT]
    require_within("markup_bytes", len(data), file)
    try:
        if re.search(rb"<(\w+:)?Workbook\b", data[:4096]):
            parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True)
            sheets = etree.fromstring(data.lstrip(), parser).iter(f"{_SPREADSHEET}Worksheet")
            return [_grid(_xml_rows(sheet), sheet.get(f"{_SPREADSHEET}Name"), file) for sheet in sheets]
        page = etree.fromstring(data, etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True))
    except etree.LxmlError:
        raise InputError("file.damaged", file=file) from None
    if page is None:
        return []
    for line_break in page.iter("br"):
        line_break.tail = " " + (line_break.tail or "")
    tables = [table for table in page.iter("table") if table.find(".//table") is None]
    return [
        _grid(_html_rows(table), str(number) if len(tables) > 1 else None, file)
        for number, table in enumerate(tables, 1)
    ]


def _whole(text: str | None, default: int) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 9 else default


def _html_rows(table: Any) -> Iterable[list[Cell]]:
    for row in table.iter("tr"):
        yield [
            (
                " ".join("".join(cell.itertext()).split()),
                None,
                _whole(cell.get("colspan"), 1),
                _whole(cell.get("rowspan"), 1),
            )
            for cell in row.iterchildren("td", "th")
        ]


def _xml_rows(sheet: Any) -> Iterable[list[Cell]]:
    for row in sheet.iter(f"{_SPREADSHEET}Row"):
        yield [
            (
                _xml_text(cell.find(f"{_SPREADSHEET}Data")),
                _whole(cell.get(f"{_SPREADSHEET}Index"), 0) or None,
                _whole(cell.get(f"{_SPREADSHEET}MergeAcross"), 0) + 1,
                _whole(cell.get(f"{_SPREADSHEET}MergeDown"), 0) + 1,
            )
            for cell in row.iterchildren(f"{_SPREADSHEET}Cell")
        ]


def _xml_text(data: Any) -> str:
    if data is None:
        return ""
    text = "".join(data.itertext())
    return STORED_NUMBER + text if "." in text and data.get(f"{_SPREADSHEET}Type") == "Number" else text


def _grid(source_rows: Iterable[list[Cell]], sheet: str | None, file: str) -> Grid:
    rows: list[list[str]] = []
    merges = []
    covered_until: dict[int, int] = {}
    for number, cells in enumerate(source_rows):
        row: list[str] = []
        for text, position, across, down in cells:
            while (
                len(row) + 1 < min(position or 0, LIMITS["columns"])
                or covered_until.get(len(row), 0) > number
            ):
                row.append("")
            across = min(max(across, 1), LIMITS["columns"])
            if down > 1:
                merges.append((len(row), number, number + down - 1))
                covered_until |= dict.fromkeys(range(len(row), len(row) + across), number + down)
            row += [text] + [""] * (across - 1)
            require_within("columns", len(row), file)
        rows.append(row)
    width = max(map(len, rows), default=0)
    require_within("sheet_cells", width * len(rows), file)
    return Grid(columns_of(rows, width), np.arange(len(rows)) + 1, sheet, merges=merges)
