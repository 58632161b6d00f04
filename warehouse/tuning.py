"""DuckDB's settings for the work that passes over every row."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import duckdb

from .sql import Connection, scalar

# Left to itself, DuckDB fills four fifths of the computer's memory before it uses its temporary folder.
LEAST_MEMORY_BYTES = 1_500_000_000
_BYTES_A_ROW = 100  # so that what cannot be put on disk still fits, however large the warehouse is
_BYTES_A_THREAD = 250_000_000
# It takes our filters to leave few rows, and so builds its hash tables of the widest tables.
_MISLED_OPTIMIZER = "build_side_probe_side"


@contextmanager
def tuned(connection: Connection, arriving_rows: int = 0) -> Iterator[None]:
    rows = max(arriving_rows, scalar(connection, "SELECT count(*) FROM job_rows"))
    memory_bytes = max(LEAST_MEMORY_BYTES, rows * _BYTES_A_ROW)
    threads = scalar(connection, "SELECT current_setting('threads')")
    is_known = scalar(connection, "SELECT ? IN (FROM duckdb_optimizers())", _MISLED_OPTIMIZER)
    settings = {
        "memory_limit": f"{memory_bytes}B",
        "threads": min(threads, max(memory_bytes // _BYTES_A_THREAD, 1)),
        "disabled_optimizers": _MISLED_OPTIMIZER if is_known else "",
    }
    for name, value in settings.items():
        connection.execute(f"SET {name} = '{value}'")
    try:
        yield
    finally:
        # After a fatal error this fails too, and would hide the cause.
        with suppress(duckdb.Error):
            for name in settings:
                connection.execute(f"RESET {name}")
