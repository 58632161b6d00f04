"""What an ODS shows its user but the fast reader drops: errors and currencies."""

import io
import re
import zipfile

from ..limits import require_within
from ..texts import SHOWN_UNIT
from .typed import cell_text

_ERROR_VALUE = re.compile(
    rb' office:string-value=""(?=[^<>]{0,300}value-type="error")| calcext:value-type="error"'
)
_MONEY = re.compile(rb'<table:table-cell [^<>]{0,300}office:value-type="currency"[^<>]*>')
_VALUE = re.compile(rb' office:(value|currency|value-type)="([^"]*)"')
_REPEATED_ROWS = re.compile(rb'[^>]*number-rows-repeated="(\d+)"')
_REPEATED_COLUMNS = re.compile(rb'number-columns-repeated="(\d+)"')


def with_details_as_text(archive: zipfile.ZipFile, file: str) -> bytes | None:
    """A copy in which errors and money are text, if it has any. Also refuses a sheet that is too large."""
    content = archive.read("content.xml")
    for sheet in content.split(b"<table:table ")[1:]:
        require_within("sheet_cells", _cells_spanned(sheet), file)
    content, errors = _ERROR_VALUE.subn(b"", content)
    content, amounts = _MONEY.subn(_money_as_text, content)
    if not errors and not amounts:
        return None
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for part in archive.namelist():
            copy.writestr(part, content if part == "content.xml" else archive.read(part))
    return stream.getvalue()


def _cells_spanned(sheet: bytes) -> int:
    """From the first cell to the last filled row and column."""
    rows = height = width = 0
    for row in sheet.split(b"<table:table-row")[1:]:
        repeated = _REPEATED_ROWS.match(row)
        rows += int(repeated[1]) if repeated else 1
        if (last_filled := row.rfind(b"office:value-type")) >= 0:
            used = row[: row.find(b">", last_filled)]
            extra = sum(int(count) - 1 for count in _REPEATED_COLUMNS.findall(used))
            height, width = rows, max(width, used.count(b"<table:table-cell") + extra)
    return height * width


def _money_as_text(cell: re.Match[bytes]) -> bytes:
    found = dict(_VALUE.findall(cell[0]))
    if not found.keys() >= {b"value", b"currency"}:
        return cell[0]
    text = f"{cell_text(float(found[b'value']))}{SHOWN_UNIT}{found[b'currency'].decode()}".encode()
    shown = b' office:value-type="string" office:string-value="%s"' % text
    return _VALUE.sub(b"", cell[0]).replace(b"table-cell", b"table-cell" + shown, 1)
