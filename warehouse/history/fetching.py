"""Brings results into pandas. One that is too long for memory stays with DuckDB until it is needed."""

import weakref
from collections.abc import Mapping
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import pyarrow as pa

from ...domain.schema.frames import CATEGORY, NUMBER, Field, HeldFrame, Schema, conform
from ..sql import Connection, scalar
from ..storage.faults import handling_files
from ..storage.files import connect

# Each gives further columns, from the row that the query's column of that name numbers.
Lookups = Mapping[str, pa.Table]

_ROWS_AT_ONCE = 250_000
_HELD_IN_MEMORY = "200MB"  # DuckDB keeps the rest in its temporary folder


def fetch(connection: Connection, query: str, schema: Schema, lookups: Lookups | None = None) -> pd.DataFrame:
    lookups = lookups or {}
    keys = {name: key for key, table in lookups.items() for name in table.column_names if name in schema}
    own = (_typed(name, field) for name, field in schema.items() if name not in keys)
    table = connection.sql(f"SELECT {', '.join([*own, *{*keys.values()}])} FROM (\n{query})").to_arrow_table()
    for name, key in keys.items():
        source = lookups[key][name].combine_chunks()
        source = source.dictionary_encode() if schema[name].dtype == CATEGORY else source
        table = table.append_column(name, source.take(table[key].combine_chunks()))
    table = table.select(list(schema))
    return conform(table.to_pandas(split_blocks=True, self_destruct=True), schema)


def _typed(name: str, field: Field) -> str:
    """DuckDB converts these far faster than pandas."""
    if field.dtype == CATEGORY and field.codes:
        return f'"{name}"::ENUM{field.codes} AS "{name}"'
    return f'"{name}"::DOUBLE AS "{name}"' if field.dtype == NUMBER.dtype else f'"{name}"'


class Holder:
    """A database of its own, which outlives the warehouse's connection and so keeps nobody waiting."""

    def __init__(self) -> None:
        with handling_files(None):
            folder = TemporaryDirectory(prefix="siyana-", ignore_cleanup_errors=True)
        self.connection = connect(None, folder.name)
        self.connection.execute(f"SET memory_limit = '{_HELD_IN_MEMORY}'; SET threads = 1")
        weakref.finalize(self, lambda connection: (connection.close(), folder.cleanup()), self.connection)

    def hold(
        self, name: str, source: Connection, query: str, schema: Schema, lookups: Lookups | None = None
    ) -> HeldFrame:
        result = source.sql(query)
        declared = ", ".join(
            f'"{column}" {kind}' for column, kind in zip(result.columns, result.types, strict=True)
        )
        self.connection.execute(f"CREATE OR REPLACE TABLE {name} ({declared})")
        with handling_files(None):
            for batch in result.to_arrow_reader(_ROWS_AT_ONCE):
                self.connection.from_arrow(pa.table(batch)).insert_into(name)
        return _Table(self, name, schema, lookups)


class _Table:
    """A HeldFrame, whose columns take memory only while someone holds them."""

    def __init__(self, holder: Holder, name: str, schema: Schema, lookups: Lookups | None) -> None:
        self._holder, self._name, self._schema, self._lookups = holder, name, schema, lookups
        self._length = scalar(holder.connection, f"SELECT count(*) FROM {name}")

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return self[[key]][key]
        return self._fetch({name: self._schema[name] for name in key}, "true")

    def of_machine(self, machine: int) -> pd.DataFrame:
        return self._fetch(self._schema, f"machine = {machine:d}")

    def _fetch(self, schema: Schema, condition: str) -> pd.DataFrame:
        with self._holder.connection.cursor() as cursor:  # of its own, since several threads may ask
            return fetch(cursor, f"FROM {self._name} WHERE {condition}", schema, self._lookups)
