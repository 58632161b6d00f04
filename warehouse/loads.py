"""Loading records in one transaction, listing the loads, and undoing one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

from ..domain.errors import InputError
from ..domain.findings import Finding
from ..domain.schema.records import FileCount, LoadSummary, Reading
from ..domain.version import version
from .codec import dump_findings, parse_findings
from .database import Warehouse
from .loading.arrivals import Arrival, Sheet, plan_arrivals
from .loading.declaring import declare_records
from .loading.settling import settle_from
from .loading.storing import store
from .receipts import renew_receipts
from .sql import Connection, read, records, scalar, scratch
from .tuning import in_little_memory, stored_jobs

FILE_COUNT_COLUMNS = """file, sheet, table_name AS "table", sha256, rows_read AS read,
                        stored, already_known, set_aside, superseded"""
_HARMLESS_DROP = 5  # rows
_NOW = "date_trunc('second', now() AT TIME ZONE 'UTC')"
_COUNT_CHANGES = Path(__file__).parent / "loading" / "count_changes.sql"


@dataclass(frozen=True)
class Load:
    load_id: int
    loaded_at: datetime  # UTC
    undone_at: datetime | None
    files: tuple[FileCount, ...]


@dataclass(frozen=True)
class Undoing:
    load: Load
    removed: int
    restored: int


def load(warehouse: Warehouse, reading: Reading, *, accept_drop: bool = False) -> LoadSummary:
    """Stores what is new. The summary's findings include the reading's and its tables'."""
    rows = max(stored_jobs(warehouse.connection), sum(len(table.rows) for table in reading.tables))
    return in_little_memory(warehouse.connection, partial(_load, warehouse, reading, accept_drop), rows)


def _load(warehouse: Warehouse, reading: Reading, accept_drop: bool) -> LoadSummary:
    with warehouse.transaction() as connection, scratch(connection):
        declare_records(connection)
        load_id = scalar(connection, "SELECT coalesce(max(load_id), 0) + 1 FROM loads")
        arrivals = plan_arrivals(connection, reading.tables, load_id)
        findings = [*reading.findings, *(finding for arrival in arrivals for finding in arrival.findings)]
        new = [arrival for arrival in arrivals if not arrival.is_known]
        remarks = _add(connection, new, load_id) if new else []
        if not accept_drop:
            _refuse_large_drop(connection, load_id)
        counts = _file_counts(connection, load_id, [sheet for each in arrivals for sheet in each.sheets])
        findings += [*_file_findings(connection, load_id, arrivals), *remarks]
        _keep_warnings(connection, load_id, remarks)
        renew_receipts(connection, reading)
    counts += tuple(count for receipt in reading.unchanged for count in receipt.counts)
    findings += [finding for receipt in reading.unchanged for finding in receipt.findings]
    return LoadSummary(load_id if new else None, counts, tuple(findings))


def list_loads(warehouse: Warehouse) -> tuple[Load, ...]:
    """Oldest first, the undone ones included."""
    files: dict[int, list[FileCount]] = {}
    connection = warehouse.connection
    for row in records(connection, f"SELECT load_id, {FILE_COUNT_COLUMNS} FROM files ORDER BY file_id"):
        files.setdefault(row.pop("load_id"), []).append(FileCount(**row))
    loads = records(connection, "SELECT load_id, loaded_at, undone_at FROM loads ORDER BY load_id")
    return tuple(Load(**row, files=tuple(files[row["load_id"]])) for row in loads)


def undo_load(warehouse: Warehouse, load_id: int | None = None) -> Undoing:
    """Takes back one load, by default the latest, and keeps the loads after it."""
    with warehouse.transaction() as connection, scratch(connection):
        loads = {entry.load_id: entry for entry in list_loads(warehouse)}
        if load_id is None:
            load_id = max((key for key, entry in loads.items() if not entry.undone_at), default=None)
            if load_id is None:
                raise InputError("undo.nothing")
        if load_id not in loads:
            raise InputError("undo.unknown", load=load_id)
        if loads[load_id].undone_at:
            raise InputError("undo.already", load=load_id)
        _remember_standing_rows(connection)
        connection.execute("DELETE FROM receipts")
        connection.execute(f"UPDATE loads SET undone_at = {_NOW} WHERE load_id = ?", [load_id])
        settle_from(connection, _first_turn(connection, load_id))
        before, after = "FROM stood_before", "SELECT row_id FROM standing_rows"
        return Undoing(
            next(entry for entry in list_loads(warehouse) if entry.load_id == load_id),
            removed=scalar(connection, f"SELECT count(*) FROM (SELECT row_id {before} EXCEPT {after})"),
            restored=scalar(connection, f"SELECT count(*) FROM ({after} EXCEPT SELECT row_id {before})"),
        )


def _add(connection: Connection, arrivals: Sequence[Arrival], load_id: int) -> list[Finding]:
    _remember_standing_rows(connection)
    connection.execute(f"INSERT INTO loads VALUES (?, {_NOW}, ?, NULL)", [load_id, version()])
    store(connection, arrivals, load_id)
    remarks = settle_from(connection, _first_turn(connection, load_id))
    connection.execute(read(_COUNT_CHANGES), [load_id])
    return remarks


def _keep_warnings(connection: Connection, load_id: int, remarks: Sequence[Finding]) -> None:
    """Doubts about which rows count are filed with their file, so that later reports repeat them."""
    query = "SELECT file_id, findings FROM files WHERE load_id = ? AND file = ? ORDER BY file_id LIMIT 1"
    for warning in (remark for remark in remarks if remark.severity == "warning"):
        for row in records(connection, query, load_id, warning.values["file"]):
            kept = dump_findings([*parse_findings(row["findings"]), warning])
            connection.execute("UPDATE files SET findings = ? WHERE file_id = ?", [kept, row["file_id"]])


def _remember_standing_rows(connection: Connection) -> None:
    connection.execute("CREATE TEMP TABLE stood_before AS SELECT file_id, row_id FROM standing_rows")


def _first_turn(connection: Connection, load_id: int) -> int:
    return scalar(
        connection,
        """SELECT min(turn) FROM files
           WHERE load_id = $1 OR file_id IN (SELECT unnest(rereads) FROM files WHERE load_id = $1)""",
        load_id,
    )


def _refuse_large_drop(connection: Connection, load_id: int) -> None:
    """A filtered or cut-off export looks like a correction that deletes most of the history."""
    drops = records(
        connection,
        """SELECT file, sum(superseded)::BIGINT AS dropped, sum(stored)::BIGINT AS brought
           FROM files WHERE load_id = ? AND len(rereads) = 0
           GROUP BY file, origin, table_name
           HAVING dropped > 2 * brought AND dropped - brought > greatest(?, sum(stored + already_known) / 2)
           ORDER BY dropped DESC, file""",
        load_id,
        _HARMLESS_DROP,
    )
    if drops:
        raise InputError("load.large_drop", **drops[0])


def _file_counts(connection: Connection, load_id: int, sheets: Sequence[Sheet]) -> tuple[FileCount, ...]:
    rows = records(connection, "SELECT file_id, stored, superseded FROM files WHERE load_id = ?", load_id)
    changes = {row["file_id"]: (row["stored"], row["superseded"]) for row in rows}
    counts = []
    for sheet in sheets:
        parsed, (stored, superseded) = sheet.parsed, changes.get(sheet.file_id, (0, 0))
        usable, set_aside = len(parsed.rows), len(parsed.rejected)
        figures = (usable + set_aside, stored, usable - stored, set_aside, superseded)
        counts.append(FileCount(parsed.file, parsed.sheet, parsed.table, parsed.sha256, *figures))
    return tuple(counts)


def _file_findings(connection: Connection, load_id: int, arrivals: Sequence[Arrival]) -> list[Finding]:
    stored = records(connection, "SELECT findings FROM files WHERE load_id = ? ORDER BY file_id", load_id)
    known = [sheet.parsed for arrival in arrivals if arrival.is_known for sheet in arrival.sheets]
    return [
        *(finding for row in stored for finding in parse_findings(row["findings"])),
        *(finding for parsed in known for finding in parsed.findings),
    ]
