"""Numbered migrations, and the backup that precedes them."""

import shutil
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


def version_to_back_up(connection: duckdb.DuckDBPyConnection, path: Path) -> int | None:
    """The file's version if migrations await it. Refuses a newer release's file, or another program's."""
    applied, known = _applied(connection), set(_migrations())
    if applied - known:
        raise InputError("warehouse.newer", file=str(path))
    if not applied and _tables(connection):
        raise InputError("warehouse.not_a_warehouse", file=str(path))
    return max(applied) if applied and known - applied else None


def back_up(path: Path, version: int) -> None:
    backup = path.with_name(f"{path.stem}.v{version}-backup{path.suffix}")
    partial = backup.with_name(f"{backup.name}.partial")
    try:
        for source, target in ((log_of(path), log_of(backup)), (path, backup)):
            target.unlink(missing_ok=True)
            if source.exists():
                shutil.copy(source, partial)
                partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def log_of(path: Path) -> Path:
    """DuckDB's write-ahead log, which outlives a killed process and holds its last commits."""
    return path.with_name(f"{path.name}.wal")


def _migrations() -> dict[int, Path]:
    return {int(file.name[:4]): file for file in sorted(MIGRATIONS.glob("[0-9][0-9][0-9][0-9]_*.sql"))}


def _tables(connection: duckdb.DuckDBPyConnection) -> set[str]:
    return {name for (name,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall()}


def _applied(connection: duckdb.DuckDBPyConnection) -> set[int]:
    if "schema_migrations" not in _tables(connection):
        return set()
    return {number for (number,) in connection.execute("SELECT version FROM schema_migrations").fetchall()}
