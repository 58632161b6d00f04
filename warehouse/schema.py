"""Numbered migrations."""

from pathlib import Path

import duckdb

from ..domain.errors import InputError
from .loading.declaring import are_records_declared, declare_records

MIGRATIONS = Path(__file__).parent / "migrations"


def migrate(connection: duckdb.DuckDBPyConnection) -> None:
    """Applies what is missing, in one transaction."""
    applied = _applied(connection)
    pending = {number: file for number, file in _migrations().items() if number not in applied}
    if not pending and are_records_declared(connection):
        return
    connection.begin()
    connection.execute(
        "CREATE TABLE IF NOT EXISTS schema_migrations (version INTEGER, name VARCHAR, applied_at TIMESTAMP)"
    )
    for number, file in pending.items():
        connection.execute(file.read_text(encoding="utf-8"))
        connection.execute(
            "INSERT INTO schema_migrations VALUES (?, ?, now() AT TIME ZONE 'UTC')", [number, file.stem]
        )
    declare_records(connection)
    connection.commit()


def require_ours(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    """Refuses a newer release's file, or another program's."""
    applied = _applied(connection)
    if applied - set(_migrations()):
        raise InputError("warehouse.newer", file=str(path))
    if not applied and tables(connection):
        raise InputError("warehouse.not_a_warehouse", file=str(path))


def version_to_back_up(connection: duckdb.DuckDBPyConnection, path: Path) -> int | None:
    """The file's version if its tables must change."""
    require_ours(connection, path)
    applied = _applied(connection)
    is_current = applied == set(_migrations()) and are_records_declared(connection)
    return None if is_current else max(applied, default=None)


def _migrations() -> dict[int, Path]:
    return {int(file.name[:4]): file for file in sorted(MIGRATIONS.glob("[0-9][0-9][0-9][0-9]_*.sql"))}


def tables(connection: duckdb.DuckDBPyConnection) -> set[str]:
    return {name for (name,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall()}


def _applied(connection: duckdb.DuckDBPyConnection) -> set[int]:
    if "schema_migrations" not in tables(connection):
        return set()
    return {number for (number,) in connection.execute("SELECT version FROM schema_migrations").fetchall()}
