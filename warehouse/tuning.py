"""DuckDB's settings for the work that passes over every row."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

import duckdb

from .sql import Connection, scalar

# Left to itself, DuckDB fills four fifths of the computer's memory before it uses its temporary folder.
LEAST_MEMORY_BYTES = 1_500_000_000
_BYTES_A_ROW = 100  # so that what cannot be put on disk still fits, however large the warehouse is
_BYTES_A_THREAD = 250_000_000


def limited_memory(connection: Connection, rows: int = 0) -> AbstractContextManager[None]:
    """For work on so many rows."""
    memory_bytes = max(LEAST_MEMORY_BYTES, rows * _BYTES_A_ROW)
    threads = min(scalar(connection, "SELECT current_setting('threads')"), memory_bytes // _BYTES_A_THREAD)
    return _set(connection, memory_limit=f"{memory_bytes}B", threads=str(max(threads, 1)))


def stored_jobs(connection: Connection) -> int:
    return scalar(connection, "SELECT count(*) FROM job_rows")


def unswapped_joins(connection: Connection) -> AbstractContextManager[None]:
    """DuckDB takes the models' filters to leave few rows, and so would hash the widest side of a join."""
    query = "SELECT coalesce(max(name), '') FROM duckdb_optimizers() WHERE name = 'build_side_probe_side'"
    return _set(connection, disabled_optimizers=scalar(connection, query))


@contextmanager
def _set(connection: Connection, **settings: str) -> Iterator[None]:
    for name, value in settings.items():
        connection.execute(f"SET {name} = '{value}'")
    try:
        yield
    finally:
        # After a fatal error this fails too, and would hide the cause.
        with suppress(duckdb.Error):
            for name in settings:
                connection.execute(f"RESET {name}")
