"""The answer to a query, fetched in a way that cannot change the database."""

import hashlib
import re
import sqlite3
from itertools import chain
from typing import Any

import numpy as np

from ...domain.databases import is_in_another_encoding, make_engine, may_pass
from ...domain.errors import InputError, PassingError, SiyanaError
from ...domain.secrets import database_url, safe_cause
from ...domain.settings import Settings
from ...domain.settings.sources import Source
from ..grid import Grid, columns_of
from ..limits import require_table_within
from .typed import cell_text

CONNECT_SECONDS = 15
_BATCH_ROWS = 20_000
_NOT_CODE = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`|--[^\n]*|/\*.*?\*/""", re.DOTALL)
_WRITES = re.compile(
    r"\b(insert|update|delete|merge|into|exec|execute|drop|alter|create|truncate|grant)\b", re.I
)
_SQLITE_READS = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
)


def query_name(source: Source) -> str:
    """Stays the same from run to run, and shows nothing of the address."""
    table = re.search(r"\bfrom\s+[\"`\[]?([\w.]+)", source.query or "", re.IGNORECASE)
    return source.name or f"sql:{table[1] if table else source.table or 'query'}"


def read_query(source: Source, settings: Settings, name: str) -> tuple[Grid, str]:
    """The rows, numbered from 1, and the SHA-256 of their text."""
    from sqlalchemy.exc import SQLAlchemyError

    engine = _engine(source, settings, name)
    try:
        query = _single_select(source.query or "", engine.dialect.name, name)
        with _connection(engine, name) as connection:
            grid = _fetch(_read_only(connection), query, name)
    except (SQLAlchemyError, sqlite3.Error) as error:
        raise _explained(error, name) from None
    finally:
        engine.dispose()
    digest = hashlib.sha256()
    for buffer in chain.from_iterable(column.buffers()[1:] for column in grid.columns):
        digest.update(buffer or b"")
    return grid, digest.hexdigest()


def _engine(source: Source, settings: Settings, name: str) -> Any:
    from sqlalchemy.exc import SQLAlchemyError
    from sqlalchemy.pool import NullPool

    url = database_url(source.url or "", source.password_env)
    options = {}
    if url.get_backend_name() == "sqlite":
        file = settings.path((url.database or "").removeprefix("file:"))
        if not file.is_file():
            raise InputError("file.not_found", file=str(file))
        address = f"{file.resolve().as_uri()}?mode=ro"
        options = {"creator": lambda: sqlite3.connect(address, uri=True, timeout=CONNECT_SECONDS)}
    try:
        return make_engine(url, CONNECT_SECONDS, poolclass=NullPool, **options)
    except (ImportError, SQLAlchemyError, ValueError) as error:
        raise InputError("query.no_driver", file=name, cause=safe_cause(error)) from None


def _connection(engine: Any, name: str) -> Any:
    try:
        return engine.connect()
    except Exception as error:  # a driver raises what it likes for an option that it does not know
        if may_pass(error, connecting=engine.dialect.name != "sqlite"):
            raise PassingError("query.unreachable", file=name, cause=safe_cause(error)) from None
        raise InputError("query.refused", file=name, cause=safe_cause(error)) from None


def _single_select(query: str, dialect: str, name: str) -> str:
    """The only guard, beside never committing, on a database that has no read-only transactions."""
    code = _NOT_CODE.sub(" ", query).strip().rstrip("; \t\r\n")
    is_guarded = dialect in ("sqlite", "postgresql")
    if (
        not re.match(r"[(\s]*(select|with)\b", code, re.I)
        or ";" in code
        or (not is_guarded and _WRITES.search(code))
    ):
        raise InputError("query.not_a_select", file=name)
    return query.strip().rstrip(";")


def _read_only(connection: Any) -> Any:
    dialect = connection.dialect.name
    if dialect == "sqlite":
        connection.connection.driver_connection.set_authorizer(
            lambda action, *_: sqlite3.SQLITE_OK if action in _SQLITE_READS else sqlite3.SQLITE_DENY
        )
    elif dialect in ("postgresql", "mysql", "mariadb", "oracle"):
        connection.exec_driver_sql("SET TRANSACTION READ ONLY")
    # On PostgreSQL a streamed query is a cursor, and a cursor can hold only one statement.
    return connection.execution_options(stream_results=True, no_parameters=True)


def _fetch(connection: Any, query: str, name: str) -> Grid:
    answer = connection.exec_driver_sql(query)
    headers = list(answer.keys())

    def rows() -> Any:
        yield headers
        count = 0
        for batch in answer.partitions(_BATCH_ROWS):
            count += len(batch)
            require_table_within(count, len(headers), name)
            yield from ([cell_text(value) for value in row] for row in batch)

    columns = columns_of(rows(), len(headers))
    return Grid(columns, np.arange(len(columns[0])))


def _explained(error: Exception, name: str) -> SiyanaError:
    cause = safe_cause(error)
    if may_pass(error, connecting=False):
        return PassingError("query.unreachable", file=name, cause=cause)
    code = "database.other_encoding" if is_in_another_encoding(error) else "query.failed"
    return InputError(code, file=name, cause=cause)
