"""Gives a table the columns that its schema declares, so that a new column needs no migration."""

from duckdb import DuckDBPyConnection

from ..domain.schema.frames import Schema

_SQL_TYPES = {
    "str": "VARCHAR",
    "float64": "DOUBLE",
    "int64": "BIGINT",
    "bool": "BOOLEAN",
    "boolean": "BOOLEAN",
    "datetime64[us]": "TIMESTAMP",
}


def add_declared_columns(connection: DuckDBPyConnection, table: str, schema: Schema) -> None:
    """The rows already there have NULL in a new column."""
    present = {column[0] for column in connection.execute(f"SELECT * FROM {table} LIMIT 0").description}
    for name, field in schema.items():
        if name not in present:
            connection.execute(f'ALTER TABLE {table} ADD COLUMN "{name}" {_SQL_TYPES[field.dtype]}')
