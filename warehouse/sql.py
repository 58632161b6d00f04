"""Small helpers for running the package's SQL."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

Connection = duckdb.DuckDBPyConnection


def utc_now() -> datetime:
    """For TIMESTAMP columns, which hold no zone."""
    return datetime.now(UTC).replace(tzinfo=None)


def scalar(connection: Connection, query: str, *parameters: Any) -> Any:
    return connection.execute(query, parameters).fetchall()[0][0]


def records(connection: Connection, query: str, *parameters: Any) -> list[dict[str, Any]]:
    result = connection.execute(query, parameters)
    names = [name for name, *_ in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def frame(connection: Connection, query: str, *parameters: Any) -> pd.DataFrame:
    return connection.sql(query, params=parameters or None).to_arrow_table().to_pandas()


def read(model: Path) -> str:
    return model.read_text(encoding="utf-8")


def build(connection: Connection, model: Path) -> None:
    """Runs a file's SELECT into a temporary table of the same name."""
    connection.execute(f"CREATE OR REPLACE TEMP TABLE {model.stem} AS\n{read(model)}")


def put(connection: Connection, name: str, columns: Mapping[str, str], rows: Any) -> None:
    """A temporary table with these columns and SQL types, from an Arrow table or a list of dicts."""
    declared = ", ".join(f'"{column}" {kind}' for column, kind in columns.items())
    connection.execute(f"CREATE OR REPLACE TEMP TABLE {name} ({declared})")
    append(connection, name, rows)


def append(connection: Connection, table: str, rows: Any) -> None:
    if len(rows):
        with registered(connection, "appended", pa.Table.from_pylist(rows) if type(rows) is list else rows):
            connection.execute(f"INSERT INTO {table} BY NAME SELECT * FROM appended")


@contextmanager
def registered(connection: Connection, name: str, rows: pa.Table) -> Iterator[None]:
    connection.register(name, rows)
    try:
        yield
    finally:
        # In a failed transaction this fails too, and would hide the cause.
        with suppress(duckdb.Error):
            connection.unregister(name)


@contextmanager
def scratch(connection: Connection) -> Iterator[None]:
    """Frees the temporary tables made inside."""
    listing = "SELECT table_name FROM duckdb_tables() WHERE temporary"
    before = connection.execute(listing).fetchall()
    try:
        yield
    finally:
        # A failed transaction refuses this, and frees them itself.
        with suppress(duckdb.Error):
            for (name,) in set(connection.execute(listing).fetchall()) - set(before):
                connection.execute(f'DROP TABLE "{name}"')
