"""DuckDB's settings for the work that passes over every row."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import TypeVar

import duckdb

from .sql import Connection, scalar
from .storage.faults import is_out_of_memory

Result = TypeVar("Result")

# Left to itself, DuckDB fills four fifths of the computer's memory before it uses its temporary folder.
LEAST_MEMORY_BYTES = 1_500_000_000
_BYTES_A_ROW = 100  # for what cannot be put on disk
_BYTES_A_THREAD = 250_000_000


def in_little_memory(connection: Connection, work: Callable[[], Result], rows: int = 0) -> Result:
    """Does `work` on so many rows. If they do not fit, it does it again with all that the computer has."""
    query = "SELECT [parse_formatted_bytes(current_setting('memory_limit')), current_setting('threads')]"
    most_bytes, most_threads = scalar(connection, query)
    memory_bytes = max(LEAST_MEMORY_BYTES, rows * _BYTES_A_ROW)
    if memory_bytes < most_bytes:
        threads = min(max(memory_bytes // _BYTES_A_THREAD, 1), most_threads)
        try:
            with _set(connection, memory_limit=f"{memory_bytes}B", threads=str(threads)):
                return work()
        except Exception as error:
            if not is_out_of_memory(error):
                raise
    return work()


def stored_jobs(connection: Connection) -> int:
    return scalar(connection, "SELECT count(*) FROM job_rows")


def unswapped_joins(connection: Connection) -> AbstractContextManager[None]:
    """DuckDB takes the models' filters to leave few rows, and so would hash the widest side of a join."""
    query = "SELECT coalesce(max(name), '') FROM duckdb_optimizers() WHERE name = 'build_side_probe_side'"
    return _set(connection, disabled_optimizers=scalar(connection, query))


@contextmanager
def _set(connection: Connection, **settings: str) -> Iterator[None]:
    try:
        for name, value in settings.items():
            connection.execute(f"SET {name} = '{value}'")
        yield
    finally:
        # After a fatal error this fails too, and would hide the cause.
        with suppress(duckdb.Error):
            for name in settings:
                connection.execute(f"RESET {name}")
