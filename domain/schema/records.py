"""What reading hands to the warehouse, and what the warehouse says of a load."""

from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from ..findings import Finding
from .columns import TableName
from .frames import COUNT, FLAG, NUMBER, TEXT, TIME, Field, Schema

# Times are the site's wall clock. `asset_id` is the user's spelling, `asset_key` its `text.id_key`.
_ROW: Schema = {"line": COUNT, "asset_id": TEXT, "asset_key": TEXT}

JOBS: Schema = {
    **_ROW,
    "start": TIME,
    "start_has_time": FLAG,
    "end": TIME,
    "end_has_time": FLAG,
    "downtime_hours": NUMBER,
    "kind": TEXT,  # corrective, preventive or other
    "work_order": TEXT,
    "status": TEXT,  # done, open, not_started or cancelled; unknown when the log does not say
    "cost": NUMBER,
    "currency": TEXT,  # ISO code, where the row or its header names one
    "component": TEXT,
    "description": TEXT,
    "meter_hours": NUMBER,
    "asset_type": TEXT,
}

COSTS: Schema = {
    **_ROW,
    "date": TIME,  # unknown in a row for a whole year
    "year": COUNT,
    "amount": NUMBER,
    "category": TEXT,
    "work_order": TEXT,
    "currency": TEXT,
}

ASSETS: Schema = {
    **_ROW,
    "name": TEXT,
    "name_ar": TEXT,
    "asset_type": TEXT,
    "department": TEXT,
    "criticality": TEXT,  # critical or normal
    "in_service": TIME,
    "retired": TIME,
    "observed_from": TIME,
    "observed_to": TIME,
    "hours_per_day": NUMBER,
    "calendar": TEXT,
    "purchase_price": NUMBER,
    "replacement_price": NUMBER,
    "salvage_value": NUMBER,
    "pm_interval_days": NUMBER,
    "pm_locked": Field("boolean"),
    "pm_cost": NUMBER,
    "failure_cost": NUMBER,
    "downtime_cost_per_hour": NUMBER,
    "reliability_floor": NUMBER,
}

SCHEMAS: dict[TableName, Schema] = {"jobs": JOBS, "costs": COSTS, "assets": ASSETS}


@dataclass(frozen=True, slots=True)
class RejectedRow:
    file: str
    sheet: str | None
    line: int
    reason: Finding
    text: str


@dataclass(frozen=True)
class ParsedTable:
    """One table of one file or query. Rows read = `len(rows) + len(rejected)`."""

    file: str  # the name that the user knows it by, relative to the folder given
    sheet: str | None
    sha256: str  # of the whole file, or of the query's answer
    table: TableName
    rows: pd.DataFrame  # SCHEMAS[table]
    columns: tuple[tuple[str, str | None], ...] = ()  # each header, and the column that it was taken for
    rejected: tuple[RejectedRow, ...] = ()
    findings: tuple[Finding, ...] = ()
    origin: str | None = None  # the file's absolute path, or the query's name
    modified: datetime | None = None  # when the file was saved, in UTC


@dataclass(frozen=True)
class FileCount:
    """`read = stored + already_known + set_aside`."""

    file: str
    sheet: str | None
    table: TableName
    sha256: str
    read: int
    stored: int
    already_known: int
    set_aside: int
    superseded: int = 0  # earlier rows that this file replaced


@dataclass(frozen=True)
class Receipt:
    """What loading a file would say again, while its bytes and the way that it is read stay the same."""

    origin: str  # its absolute path
    size_bytes: int
    sha256: str
    recipe: str  # a digest of the settings and the release that read it
    counts: tuple[FileCount, ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Reading:
    tables: tuple[ParsedTable, ...]
    findings: tuple[Finding, ...] = ()  # such as files passed over
    receipts: tuple[Receipt, ...] = ()  # for the files just read
    unchanged: tuple[Receipt, ...] = ()  # of the files that were not read again


@dataclass(frozen=True)
class LoadSummary:
    load_id: int | None  # None when nothing changed
    files: tuple[FileCount, ...]
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class DataQuality:
    """The files behind the warehouse's present rows, and what was wrong with them."""

    files: tuple[FileCount, ...] = ()
    rejected: tuple[RejectedRow, ...] = ()
    findings: tuple[Finding, ...] = ()
