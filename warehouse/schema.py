"""Numbered migrations."""

from pathlib import Path

import duckdb

from ..domain.errors import InputError

MIGRATIONS = Path(__file__).parent / "migrations"


def migrate(connection: duckdb.DuckDBPyConnection) -> None:
    """Applies what is missing, in one transaction."""
    applied = _applied(connection)
    pending = {number: file for number, file in _migrations().items() if number not in applied}
    if not pending:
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
    connection.commit()


def require_ours(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    """Refuses a newer release's file, or another program's."""
    applied = _applied(connection)
    if applied - set(_migrations()):
        raise InputError("warehouse.newer", file=str(path))
    if not applied and tables(connection):
        raise InputError("warehouse.not_a_warehouse", file=str(path))


def version_to_back_up(connection: duckdb.DuckDBPyConnection, path: Path) -> int | None:
    """The file's version if migrations await it."""
    require_ours(connection, path)
    applied = _applied(connection)
    return max(applied) if applied and set(_migrations()) - applied else None


def _migrations() -> dict[int, Path]:
    return {int(file.name[:4]): file for file in sorted(MIGRATIONS.glob("[0-9][0-9][0-9][0-9]_*.sql"))}


def tables(connection: duckdb.DuckDBPyConnection) -> set[str]:
    return {name for (name,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall()}


def _applied(connection: duckdb.DuckDBPyConnection) -> set[int]:
    if "schema_migrations" not in tables(connection):
        return set()
    return {number for (number,) in connection.execute("SELECT version FROM schema_migrations").fetchall()}
