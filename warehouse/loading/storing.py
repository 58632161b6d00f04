"""Adds files and their rows. A row that is stored already is only pointed at."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np
import pyarrow as pa

from ...domain.findings import Finding
from ..codec import dump_findings
from ..sql import Connection, append, records, registered, scalar
from .arrivals import Arrival, Sheet
from .tables import ROW_TABLES, RowTable

_EXAMPLES = 5


def store(connection: Connection, arrivals: Sequence[Arrival], load_id: int) -> None:
    sheets = [sheet for arrival in arrivals for sheet in arrival.sheets]
    first_id = scalar(connection, "SELECT coalesce(max(file_id), 0) + 1 FROM files")
    for file_id, sheet in enumerate(sheets, first_id):
        sheet.file_id = file_id
    facts: dict[int | None, dict[str, Any]] = {}
    for table in ROW_TABLES.values():
        if parts := [_labelled(sheet) for sheet in sheets if sheet.parsed.table == table.kind]:
            with registered(connection, "arriving", pa.concat_tables(parts, promote_options="permissive")):
                _number_copies(connection, table)
                _store_rows(connection, table, several_files=len(parts) > 1)
                facts |= _describe(connection, table)
    files = [
        _file_record(arrival, sheet, load_id, facts.get(sheet.file_id, {}))
        for arrival in arrivals
        for sheet in arrival.sheets
    ]
    append(connection, "files", files)
    rejected = [
        {"file_id": sheet.file_id, "line": row.line, "reason": dump_findings([row.reason]), "text": row.text}
        for sheet in sheets
        for row in sheet.parsed.rejected
    ]
    append(connection, "rejected_rows", rejected)


def _labelled(sheet: Sheet) -> pa.Table:
    """`place` tells apart rows of one line, as in a ledger with a column for each year."""
    assert sheet.file_id is not None
    count = len(sheet.rows)
    labelled = sheet.rows.append_column("file_id", pa.array(np.full(count, sheet.file_id, np.int32)))
    return labelled.append_column("place", pa.array(np.arange(count) + (sheet.file_id << 32)))


def _number_copies(connection: Connection, table: RowTable) -> None:
    """Makes `repeats`: the second and later of a file's identical rows. Hashes only narrow the search."""
    identity = ", ".join(table.identity)
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE repeats AS
        WITH suspects AS (
            SELECT hash(file_id, {identity}) AS digest FROM arriving GROUP BY digest HAVING count(*) > 1
        )
        SELECT place, file_id, line, {table.repeats_count} AS counts,
               row_number() OVER (PARTITION BY file_id, {identity} ORDER BY place) AS copy
        FROM arriving
        WHERE hash(file_id, {identity}) IN (SELECT digest FROM suspects)
        QUALIFY copy > 1""")


def _store_rows(connection: Connection, table: RowTable, *, several_files: bool) -> None:
    """A new row takes as its id the `place` where it was first seen."""
    identity = ", ".join([*table.identity, "copy"])
    alike = " AND ".join(f"new.{name} IS NOT DISTINCT FROM old.{name}" for name in [*table.identity, "copy"])
    numbered = """(SELECT arriving.*, coalesce(copy, 1)::INTEGER AS copy
                   FROM arriving LEFT JOIN repeats USING (place))"""
    first, last = scalar(connection, f"SELECT [min({table.happened}), max({table.happened})] FROM arriving")
    nearby = f"{table.happened} BETWEEN '{first}' AND '{last}'" if first else "true"
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE seen AS
        SELECT place, row_id FROM {numbered} new JOIN (FROM {table.name} WHERE {nearby}) old ON {alike}""")
    if several_files:
        connection.execute(f"""
            INSERT INTO seen
            WITH suspects AS (
                SELECT hash({identity}) AS digest FROM {numbered} GROUP BY digest HAVING count(*) > 1
            )
            SELECT place, min(place) OVER (PARTITION BY {identity}) AS row_id
            FROM {numbered} ANTI JOIN seen USING (place)
            WHERE hash({identity}) IN (SELECT digest FROM suspects)
            QUALIFY row_id < place""")
    connection.execute(f"""
        INSERT INTO {table.name} BY NAME
        SELECT place AS row_id, copy, {", ".join(table.columns)} FROM {numbered} ANTI JOIN seen USING (place);

        INSERT INTO file_rows BY NAME
        SELECT file_id, line, coalesce(row_id, place) AS row_id FROM arriving LEFT JOIN seen USING (place)""")


def _describe(connection: Connection, table: RowTable) -> dict[int | None, dict[str, Any]]:
    rows = records(
        connection,
        f"""WITH reach AS (
                SELECT file_id, min({table.happened}) AS first_event,
                       coalesce(max({table.proves}) FILTER ({table.proves} <= ?), first_event)
                           AS latest_event,
                       list_sort(list(DISTINCT asset_key)) AS asset_keys
                FROM arriving GROUP BY file_id
            ), repeated AS (
                SELECT file_id, count(*) AS repeats, min(line, {_EXAMPLES}) AS repeated_lines
                FROM repeats WHERE counts GROUP BY file_id
            )
            FROM reach LEFT JOIN repeated USING (file_id)""",
        datetime.now().replace(hour=23, minute=59),
    )
    return {row["file_id"]: row for row in rows}


def _file_record(arrival: Arrival, sheet: Sheet, load_id: int, facts: dict[str, Any]) -> dict[str, Any]:
    parsed, version = sheet.parsed, arrival.version
    return {
        "file_id": sheet.file_id,
        "load_id": load_id,
        "turn": version.turn,
        "file": version.file,
        "origin": version.origin,
        "base_name": version.base_name,
        "modified": parsed.modified,
        "sheet": parsed.sheet,
        "table_name": parsed.table,
        "sha256": parsed.sha256,
        "fingerprint": sheet.fingerprint,
        "rereads": arrival.rereads,
        "first_event": facts.get("first_event"),
        "latest_event": facts.get("latest_event"),
        "asset_keys": facts.get("asset_keys", []),
        "rows_read": len(sheet.rows) + len(parsed.rejected),
        "stored": 0,
        "already_known": len(sheet.rows),
        "set_aside": len(parsed.rejected),
        "superseded": 0,
        "findings": dump_findings([*parsed.findings, *_repeat_findings(sheet, facts)]),
    }


def _repeat_findings(sheet: Sheet, facts: dict[str, Any]) -> list[Finding]:
    parsed = sheet.parsed
    if parsed.table == "assets":
        ids = parsed.rows["asset_id"][parsed.rows["asset_key"].duplicated()].unique().tolist()
        values = {"file": parsed.file, "count": len(ids), "ids": ids[:_EXAMPLES]}
        return [Finding("load.listed_twice", values, severity="warning")] if ids else []
    if not facts.get("repeats"):
        return []
    values = {"file": parsed.file, "count": facts["repeats"], "lines": facts["repeated_lines"]}
    return [Finding("load.identical_rows", values)]
