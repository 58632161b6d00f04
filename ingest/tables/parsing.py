"""From a file's sheets to the tables that the warehouse stores."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...domain.schema.frames import conform
from ...domain.schema.records import SCHEMAS, ParsedTable
from ..layout.sheets import Sheet
from ..texts import to_pandas
from .assets import read_assets
from .costs import read_costs
from .jobs import read_jobs
from .rows import Context, Rows

_READERS = {"jobs": read_jobs, "costs": read_costs, "assets": read_assets}


def parse_sheets(sheets: Sequence[Sheet], context: Context, sha256: str) -> list[ParsedTable]:
    """A table for each sheet, in their order."""
    groups: list[list[int]] = []
    for index, sheet in enumerate(sheets):
        group = next((each for each in groups if _alike(sheets[each[0]], sheet)), None)
        if group is None:
            groups.append([index])
        else:
            group.append(index)
    tables: dict[int, ParsedTable] = {}
    for group in groups:
        rows = Rows([sheets[index] for index in group], context)
        tables.update(zip(group, _parse(rows, sha256), strict=True))
    return [tables[index] for index in sorted(tables)]


def _alike(first: Sheet, second: Sheet) -> bool:
    same_reading = first.binding == second.binding and first.source == second.source
    return same_reading and list(filter(None, first.headers)) == list(filter(None, second.headers))


def _parse(rows: Rows, sha256: str) -> Iterator[ParsedTable]:
    table = rows.binding.table
    columns = {"line": rows.lines, **_READERS[table](rows)}
    rows.require_mostly_usable()
    rows.remark_on_short_rows()
    for index, sheet in enumerate(rows.sheets):
        kept = rows.usable & (rows.sheet_of == index)
        frame = pd.DataFrame({name: _kept(values, kept) for name, values in columns.items()}, copy=False)
        yield ParsedTable(
            rows.context.origin.name,
            sheet.body.sheet,
            sha256,
            table,
            conform(frame, SCHEMAS[table], partial=True),
            sheet.understood,
            rows.rejected(index),
            (*sheet.findings, *(() if index else rows.findings)),
        )


def _kept(values: Any, kept: np.ndarray) -> Any:
    if isinstance(values, pa.Array):
        return to_pandas(values if kept.all() else values.filter(kept))
    return values if kept.all() else values[kept]
