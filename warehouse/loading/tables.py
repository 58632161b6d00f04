"""How each kind of record is stored and compared."""

from dataclasses import dataclass

from ...domain.schema.records import SCHEMAS, TableName


@dataclass(frozen=True)
class RowTable:
    kind: TableName
    name: str
    # SQL for when a row happened, and for the latest moment that it proves its export has seen.
    happened: str
    proves: str
    # SQL for what else decides between two exports of one work order.
    ended: str = "NULL::TIMESTAMP"
    part: str = "NULL::VARCHAR"
    progress: str = "0"
    # SQL for whether a row that repeats another in its file is a record of its own.
    repeats_count: str = "true"

    @property
    def columns(self) -> list[str]:
        return [f'"{column}"' for column in SCHEMAS[self.kind] if column != "line"]

    @property
    def identity(self) -> list[str]:
        """Only the register's spelling of an id is worth correcting."""
        return [column for column in self.columns if column != '"asset_id"' or self.kind == "assets"]


_MID_YEAR = "coalesce(date, make_timestamp(year, 7, 1, 0, 0, 0))"

JOBS = RowTable(
    "jobs",
    "job_rows",
    happened="start",
    proves="""CASE status
        WHEN 'not_started' THEN NULL WHEN 'open' THEN start WHEN 'cancelled' THEN start
        ELSE greatest(start, "end") END""",
    ended='"end"',
    part="component",
    repeats_count="work_order IS NULL",
    progress="""CASE
        WHEN status = 'not_started' THEN 0
        WHEN status = 'cancelled' THEN 3
        WHEN status = 'open' OR (status IS NULL AND "end" IS NULL AND downtime_hours IS NULL) THEN 1
        ELSE 2 END""",
)
COSTS = RowTable("costs", "cost_rows", happened=_MID_YEAR, proves=_MID_YEAR, part="category")
ASSETS = RowTable("assets", "asset_rows", happened="NULL::TIMESTAMP", proves="NULL::TIMESTAMP")
ROW_TABLES: dict[TableName, RowTable] = {table.kind: table for table in (JOBS, COSTS, ASSETS)}
