"""The most that is read. Anything larger is refused before it is parsed."""

from ..domain.errors import InputError

LIMITS = {
    "file_bytes": 2_000_000_000,
    "unpacked_bytes": 1_500_000_000,
    "markup_bytes": 500_000_000,
    "rows": 20_000_000,
    "columns": 500,
    "cells": 400_000_000,
    "sheet_cells": 60_000_000,
}


def require_within(limit: str, size: int, file: str) -> None:
    if size > LIMITS[limit]:
        scale = 10**6 if limit.endswith("bytes") else 1
        raise InputError(f"limit.{limit}", file=file, limit=LIMITS[limit] // scale)


def require_table_within(rows: int, columns: int, file: str) -> None:
    require_within("rows", rows, file)
    require_within("columns", columns, file)
    require_within("cells", rows * columns, file)
