"""A file's bytes as grids of text. The format is told from the content, since extensions often lie."""

import hashlib
import re
from dataclasses import replace
from pathlib import Path

from ...domain.errors import InputError
from ...domain.settings.sources import Source
from ..grid import Grid
from ..limits import require_within
from ..remedies import Origin
from .delimited import read_delimited
from .encoding import as_utf8
from .typed import read_parquet

SUFFIXES = frozenset(
    {".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet", ".htm", ".html"}
)
_MARKUP = re.compile(rb"\s*<(?:[!?]|html|head|body|table|meta|style|div|h\d|p\b|workbook)", re.IGNORECASE)
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_grids(path: Path, origin: Origin, source: Source) -> tuple[list[Grid], str]:
    """The file's sheets, and the SHA-256 of the very bytes that they came from."""
    try:
        require_within("file_bytes", path.stat().st_size, origin.name)
        data = path.read_bytes()
    except OSError as error:
        raise InputError("file.unreadable", file=origin.name, cause=error.strerror) from None
    digest = hashlib.sha256(data).hexdigest()
    if data.startswith(_WORKBOOK_SIGNATURES):
        from .workbook import read_workbook

        return read_workbook(data, origin.name), digest
    if data.startswith(b"PAR1"):
        return [read_parquet(data, origin.name)], digest
    data, findings = as_utf8(data, origin, source.encoding)
    if _MARKUP.match(data):
        from .markup import read_markup

        grids = read_markup(data, origin.name)
    else:
        grids = [read_delimited(data, origin.name, source.separator)]
    return [replace(grid, findings=findings) for grid in grids], digest
