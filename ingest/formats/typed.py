"""Typed values (workbook cells, Parquet columns, database rows) as text that reads back exactly."""

import math
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from ...domain.errors import InputError
from ..grid import Grid
from ..limits import require_table_within, require_within
from ..texts import STORED_NUMBER, TEXT_TYPE, Texts, pc, stacked, texts


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, float | Decimal):
        if not math.isfinite(value):
            return "" if math.isnan(value) else str(value)
        return str(int(value)) if value == int(value) else f"{STORED_NUMBER}{value}"
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' if value < timedelta(0) else ''}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return str(value)


def read_parquet(data: bytes, file: str) -> Grid:
    """Its rows are numbered from 1."""
    import pyarrow.parquet

    try:
        parquet = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
        facts = parquet.metadata
        require_table_within(facts.num_rows, facts.num_columns, file)
        sizes = (facts.row_group(group).total_byte_size for group in range(facts.num_row_groups))
        require_within("unpacked_bytes", sum(sizes), file)
        table = parquet.read()
        columns = [
            stacked([texts([name]), _column_text(column.combine_chunks())])
            for name, column in zip(table.column_names, table.columns, strict=True)
        ]
    except (pa.ArrowException, OSError, OverflowError):
        raise InputError("file.damaged", file=file) from None
    return Grid(columns, np.arange(table.num_rows + 1))


def _column_text(column: Any) -> Texts:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    kind = column.type
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind) or pa.types.is_duration(kind):
        values = pc.unique(column)
        return texts([cell_text(value) for value in values.to_pylist()]).take(pc.index_in(column, values))
    try:
        return column.cast(TEXT_TYPE).fill_null("")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return texts([cell_text(value) for value in column.to_pylist()])
