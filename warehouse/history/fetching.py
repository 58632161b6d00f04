"""Brings a large result into pandas without ever holding two copies of it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from ...domain.schema.frames import Schema, conform
from ..sql import Connection

_ROWS_AT_ONCE = 131_072


def fetch(
    connection: Connection, query: str, schema: Schema, lookups: Mapping[str, pa.Table]
) -> pd.DataFrame:
    """Each of `lookups` gives further columns, from the row that the query's column of that name numbers."""
    looked_up = {name: key for key, table in lookups.items() for name in table.column_names}
    wanted = ", ".join(
        f'"{name}"' for name in (*lookups, *(name for name in schema if name not in looked_up))
    )
    pieces: dict[str, list] = {name: [] for name in schema}
    for batch in connection.sql(f"SELECT {wanted} FROM (\n{query})").to_arrow_reader(_ROWS_AT_ONCE):
        for name, field in schema.items():
            key = looked_up.get(name)
            values = lookups[key][name].take(batch[key]).combine_chunks() if key else batch[name]
            # Copied, since a view of one column would keep the whole batch alive.
            if field.dtype == "str":
                text = pa.concat_arrays([values.cast(pa.large_string())])
                # A column that is empty, or names one file throughout, then takes no room.
                pieces[name].append(
                    pieces[name][-1] if pieces[name] and text.equals(pieces[name][-1]) else text
                )
            else:
                pieces[name].append(np.array(values.to_numpy(zero_copy_only=False)))
    columns = {name: _joined(pieces.pop(name), field.dtype) for name, field in schema.items()}
    return conform(pd.DataFrame(columns, copy=False), schema)


def _joined(pieces: list, dtype: str) -> pd.Series:
    values = pa.chunked_array(pieces, pa.large_string()) if dtype == "str" else np.concatenate(pieces or [[]])
    return pd.Series(values, dtype=dtype, copy=False)
