"""Loading records in one transaction, listing the loads, and undoing one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from ..domain.errors import InputError
from ..domain.findings import Finding
from ..domain.records import FileCount, LoadSummary, Reading
from ..domain.version import version
from .codec import parse_findings
from .database import Warehouse
from .loading.arrivals import Arrival, Sheet, plan_arrivals
from .loading.settling import settle_from
from .loading.storing import store
from .sql import Connection, records, scalar, scratch

FILE_COUNT_COLUMNS = """file, sheet, table_name AS "table", sha256, rows_read AS read,
                        stored, already_known, set_aside, superseded"""
_HARMLESS_DROP = 5  # rows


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
    with warehouse.transaction() as connection, scratch(connection):
        load_id = scalar(connection, "SELECT coalesce(max(load_id), 0) + 1 FROM loads")
        arrivals = plan_arrivals(connection, reading.tables, load_id)
        findings = [*reading.findings, *(finding for arrival in arrivals for finding in arrival.findings)]
        if new := [arrival for arrival in arrivals if not arrival.is_known]:
            _remember_standing_rows(connection)
            connection.execute(
                "INSERT INTO loads VALUES (?, date_trunc('second', now() AT TIME ZONE 'UTC'), ?, NULL)",
                [load_id, version()],
            )
            store(connection, new, load_id)
            findings += settle_from(connection, _first_turn(connection, load_id))
            _count_changes(connection, load_id)
            if not accept_drop:
                _refuse_large_drop(connection, load_id)
        sheets = [sheet for arrival in arrivals for sheet in arrival.sheets]
        counts = _file_counts(connection, load_id, sheets)
        findings += _file_findings(connection, load_id, arrivals)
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
        connection.execute(
            "UPDATE loads SET undone_at = date_trunc('second', now() AT TIME ZONE 'UTC') WHERE load_id = ?",
            [load_id],
        )
        settle_from(connection, _first_turn(connection, load_id))
        before, after = "FROM stood_before", "SELECT row_id FROM standing_rows"
        return Undoing(
            next(entry for entry in list_loads(warehouse) if entry.load_id == load_id),
            removed=scalar(connection, f"SELECT count(*) FROM (SELECT row_id {before} EXCEPT {after})"),
            restored=scalar(connection, f"SELECT count(*) FROM ({after} EXCEPT SELECT row_id {before})"),
        )


def _remember_standing_rows(connection: Connection) -> None:
    connection.execute("CREATE TEMP TABLE stood_before AS SELECT file_id, row_id FROM standing_rows")


def _first_turn(connection: Connection, load_id: int) -> int:
    return scalar(
        connection,
        """SELECT min(turn) FROM files
           WHERE load_id = $1 OR file_id IN (SELECT unnest(rereads) FROM files WHERE load_id = $1)""",
        load_id,
    )


def _count_changes(connection: Connection, load_id: int) -> None:
    connection.execute(
        """WITH ours AS (
               SELECT file_id, rereads FROM files WHERE load_id = $1
           ), gained AS (
               SELECT min(file_id) AS file_id
               FROM standing_rows SEMI JOIN ours USING (file_id) ANTI JOIN stood_before USING (row_id)
               GROUP BY row_id
           ), causes AS (
               SELECT file_id, row_id, replaced_by AS cause FROM file_rows
               WHERE replaced_by IN (SELECT file_id FROM ours)
               UNION ALL
               SELECT file_id, row_id, cause
               FROM file_rows
               JOIN (SELECT file_id AS cause, unnest(rereads) AS file_id FROM ours) USING (file_id)
           ), lost AS (
               SELECT min(cause) AS file_id
               FROM causes SEMI JOIN stood_before USING (file_id, row_id)
               ANTI JOIN standing_rows USING (row_id)
               GROUP BY row_id
           ), changes AS (
               SELECT file_id, sum(gain) AS gain, sum(1 - gain) AS loss
               FROM (SELECT file_id, 1 AS gain FROM gained UNION ALL SELECT file_id, 0 FROM lost) GROUP BY ALL
           )
           UPDATE files SET stored = gain, already_known = already_known - gain, superseded = loss
           FROM changes WHERE files.file_id = changes.file_id""",
        [load_id],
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
