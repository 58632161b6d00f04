"""How each kind of record is stored and compared."""

from dataclasses import dataclass

from ...domain.schema.records import SCHEMAS, TableName


@dataclass(frozen=True)
class RowTable:
    kind: TableName
    name: str
    # The columns that make a row what it is. Stored rows were numbered by them, so the list never changes.
    identified_by: str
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
        return [f'"{column}"' for column in self.identified_by.split()]

    @property
    def details(self) -> list[str]:
        """The other columns. Only the register's spelling of an id is worth correcting."""
        return [column for column in self.columns if column not in (*self.identity, '"asset_id"')]


_MID_YEAR = "coalesce(date, make_timestamp(year, 7, 1, 0, 0, 0))"

JOBS = RowTable(
    "jobs",
    "job_rows",
    """asset_key start start_has_time end end_has_time downtime_hours kind work_order status cost currency
    component description meter_hours asset_type""",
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
COSTS = RowTable(
    "costs",
    "cost_rows",
    "asset_key date year amount category work_order currency",
    happened=_MID_YEAR,
    proves=_MID_YEAR,
    part="category",
)
ASSETS = RowTable(
    "assets",
    "asset_rows",
    """asset_id asset_key name name_ar asset_type department criticality in_service retired observed_from
    observed_to hours_per_day calendar purchase_price replacement_price salvage_value pm_interval_days
    pm_locked pm_cost failure_cost downtime_cost_per_hour reliability_floor""",
    happened="NULL::TIMESTAMP",
    proves="NULL::TIMESTAMP",
)
ROW_TABLES: dict[TableName, RowTable] = {table.kind: table for table in (JOBS, COSTS, ASSETS)}
