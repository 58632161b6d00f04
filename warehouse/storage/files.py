"""Connecting to a warehouse's file."""

from pathlib import Path
from typing import Any

import duckdb

from ...domain.errors import InputError

# A new file is written so that DuckDB's clients can read it from this release on.
STORAGE_VERSION = "v1.2.0"
_DUCKDB_MAGIC = slice(8, 12), b"DUCK"


def connect(
    path: Path | None, spill: str, *, read_only: bool = False, is_new: bool = False
) -> duckdb.DuckDBPyConnection:
    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "temp_directory": spill,
        **({"storage_compatibility_version": STORAGE_VERSION} if is_new else {}),
    }
    # An absolute path, because DuckDB takes a name such as "md:x" for a service to contact.
    connection = duckdb.connect(str(path.resolve()) if path else ":memory:", read_only, config)
    connection.execute("SET enable_progress_bar = false")
    return connection


def require_duckdb_file(path: Path) -> None:
    """DuckDB would take a CSV file for a database, and an empty file for a new one."""
    if path.is_dir():
        raise InputError("warehouse.not_a_warehouse", file=str(path))
    if path.stat().st_size == 0:
        raise InputError("warehouse.empty", file=str(path))
    where, magic = _DUCKDB_MAGIC
    try:
        with path.open("rb") as stream:
            start = stream.read(where.stop)
    except PermissionError:
        return  # Windows says this of a file in use too. DuckDB can tell the two apart.
    if start[where] != magic:
        raise InputError("warehouse.not_a_warehouse", file=str(path))


def log_of(path: Path) -> Path:
    """DuckDB's write-ahead log, which outlives a killed process and holds its last commits."""
    return path.with_name(f"{path.name}.wal")
