"""Brings the tables of records, and the views over them, into line with the declared input columns."""

import hashlib
from pathlib import Path

from ...domain.schema.frames import TEXT, Field
from ...domain.schema.records import SCHEMAS
from ..declared import add_declared_columns
from ..sql import Connection, read, scalar
from .tables import ROW_TABLES

_VIEWS = Path(__file__).with_name("views.sql")
_BOOKKEEPING = {
    "files": {"columns_known": TEXT},  # the details that its table had when it was stored
    "file_rows": {"is_distinct": Field("boolean")},  # it differs from its like in a cell that is not stored
}


def declare_records(connection: Connection) -> None:
    """Writes nothing if the warehouse has them all. Call it inside a transaction."""
    if are_records_declared(connection):
        return
    for table in ROW_TABLES.values():
        stored = {name: field for name, field in SCHEMAS[table.kind].items() if name != "line"}
        add_declared_columns(connection, table.name, stored)
    for name, schema in _BOOKKEEPING.items():
        add_declared_columns(connection, name, schema)
    connection.execute(read(_VIEWS))
    connection.execute(f"COMMENT ON VIEW assets IS '{_digest()}'")


def are_records_declared(connection: Connection) -> bool:
    query = "SELECT any_value(comment) FROM duckdb_views() WHERE view_name = 'assets' AND NOT temporary"
    return scalar(connection, query) == _digest()


def _digest() -> str:
    columns = [table.columns for table in ROW_TABLES.values()]
    return hashlib.sha256(
        f"{columns} {list(map(list, _BOOKKEEPING.values()))} {read(_VIEWS)}".encode()
    ).hexdigest()
