"""XLSX, XLS, XLSB and ODS."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from lxml.etree import LxmlError
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...domain.errors import InputError
from ...domain.findings import Finding
from ..grid import OWN_RESULT, Grid, columns_of
from ..limits import require_within
from .ods_details import with_details_as_text
from .plan_sheet import is_plan_sheet, jobs_done
from .typed import cell_text
from .xlsx_details import Details, Repairs, xlsx_details

_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    LxmlError,
    KeyError,
    EOFError,
    OSError,
    RuntimeError,
)
# A BOOLERR record that holds an error, or a FORMULA record whose result is one. Each begins with its row.
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(..).{5}\x01|\x06\x00..(..).{4}\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL
)
_HALF_SECOND = timedelta(milliseconds=500)


def read_workbook(data: bytes, file: str) -> list[Grid]:
    try:
        data, details = _with_details(data, file)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            grids = [
                _grid(book.get_sheet_by_name(sheet.name), sheet.visible, details, file)
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
                and (not details.is_own_result or is_plan_sheet(sheet.name))
            ]
        if details.is_own_result:
            return jobs_done(grids) or [OWN_RESULT]
    except InputError:
        raise
    except PasswordError:
        raise InputError("file.password", file=file) from None
    except (*_DAMAGE, ValueError, OverflowError):
        raise InputError("file.damaged", file=file) from None
    except BaseException as error:
        # The Rust reader reports some damage as a panic, whose class cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise InputError("file.damaged", file=file) from None
    return [replace(grid, findings=_unplaced_errors(data, file)) for grid in grids[:1]] + grids[1:]


def _unplaced_errors(data: bytes, file: str) -> tuple[Finding, ...]:
    """The reader gives an XLS's error cells as empty, so they are at least counted."""
    errors = [] if data.startswith(b"PK") else list(_XLS_ERROR.finditer(data))
    if not errors:
        return ()
    line = int.from_bytes(errors[0][1] or errors[0][2], "little") + 1
    return (
        Finding("reading.xls_errors", {"file": file, "count": len(errors), "line": line}, severity="warning"),
    )


def _with_details(data: bytes, file: str) -> tuple[bytes, Details]:
    if not data.startswith(b"PK"):
        return data, Details()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_within("unpacked_bytes", sum(part.file_size for part in archive.infolist()), file)
        if "content.xml" in archive.namelist():
            return with_details_as_text(archive, file) or data, Details()
        return data, xlsx_details(archive, file)


def _grid(sheet: Any, visibility: SheetVisibleEnum, details: Details, file: str) -> Grid:
    if sheet.start is None:
        return Grid([], np.empty(0, dtype=np.int64), sheet.name)
    (top, left), (bottom, right) = sheet.start, sheet.end
    require_within("sheet_cells", (bottom + 1) * (right - left + 1), file)
    columns = columns_of(_rows(sheet, details.repairs.get(sheet.name, {})), right - left + 1)
    merges = [
        (column - left, first - top, min(last, bottom) - top)
        for (first, column), (last, _) in sheet.merged_cell_ranges or ()
        if last > first and top <= first <= bottom and left <= column <= right
    ]
    return Grid(
        [column[top:] for column in columns],
        np.arange(top, bottom + 1) + 1,
        sheet.name,
        merges=merges,
        is_workbook=True,
        counts_from_1904=details.counts_from_1904,
        hidden=visibility != SheetVisibleEnum.Visible,
    )


def _rows(sheet: Any, repairs: Repairs) -> Iterator[list[str]]:
    """From the sheet's first row and its first used column, as the reader yields them."""
    left = sheet.start[1]
    for number, row in enumerate(sheet.iter_rows()):
        cells = [value if type(value) is str else _text(value) for value in row]
        for column, repair in repairs.get(number, ()):
            if 0 <= column - left < len(cells):
                cells[column - left] = repair(cells[column - left])
        yield cells


def _text(value: Any) -> str:
    if type(value) is datetime and value.microsecond:
        # A workbook keeps a time as a fraction of a day, so 10:00 may come back as 09:59:59.999.
        value = (value + _HALF_SECOND).replace(microsecond=0)
    return cell_text(value)
