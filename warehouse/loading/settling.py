"""Decides which stored rows count. The outcome follows from the standing files alone, turn by turn,
so that undoing a load or correcting a reading is a matter of settling those turns again.
"""

from pathlib import Path

from ...domain.findings import Finding
from ..sql import Connection, build, read, records, scalar
from .changed_files import replace_within_dates
from .register import update_register
from .tables import ASSETS, JOBS, ROW_TABLES, RowTable
from .verdicts import replace_rows
from .work_orders import settle_work_orders

_HERE = Path(__file__).parent


def settle_from(connection: Connection, first_turn: int) -> list[Finding]:
    connection.execute(
        "UPDATE file_rows SET replaced_by = NULL, replaced_in_turn = NULL WHERE replaced_in_turn >= ?",
        [first_turn],
    )
    turns = connection.execute(
        "SELECT DISTINCT turn, table_name FROM standing_files WHERE turn >= ? ORDER BY ALL", [first_turn]
    ).fetchall()
    return [finding for turn, kind in turns for finding in _settle(connection, turn, ROW_TABLES[kind])]


def _settle(connection: Connection, turn: int, table: RowTable) -> list[Finding]:
    """The rules read `exports`, the files up to this turn, and `entries`, their rows that still count."""
    connection.execute(
        """CREATE OR REPLACE TEMP TABLE exports AS
           SELECT *, turn = $turn AS is_new,
                  min(file_id) OVER (PARTITION BY load_id, origin, sha256) AS version
           FROM standing_files WHERE turn <= $turn AND table_name = $kind""",
        {"turn": turn, "kind": table.kind},
    )
    connection.execute(f"""
        CREATE OR REPLACE TEMP VIEW entries AS
        SELECT file_id, version, is_new, is_distinct, {table.name}.*, {table.happened} AS happened,
               {table.ended} AS ended, {table.part} AS part, {table.progress} AS progress
        FROM file_rows JOIN exports USING (file_id) JOIN {table.name} USING (row_id)
        WHERE replaced_by IS NULL""")
    findings = _drop_retold_lines(connection) if table is JOBS else []
    if scalar(connection, "SELECT count(*) FROM exports") > 1:
        findings += _settle_between_files(connection, table)
    connection.execute("DROP VIEW entries")
    return findings


def _drop_retold_lines(connection: Connection) -> list[Finding]:
    build(connection, _HERE / "retold_lines.sql")
    files = records(
        connection,
        """SELECT file, count(*) AS count FROM retold_lines JOIN exports USING (file_id)
           GROUP BY file ORDER BY file""",
    )
    if files:
        replace_rows(connection, "FROM retold_lines")
    return [Finding("load.order_repeated", values) for values in files]


def _settle_between_files(connection: Connection, table: RowTable) -> list[Finding]:
    if table is ASSETS:
        return update_register(connection)
    findings = settle_work_orders(connection)
    if not scalar(connection, "SELECT EXISTS (FROM entries WHERE work_order IS NULL)"):
        return findings
    findings += replace_within_dates(connection, table)
    _replace_restated_rows(connection, table)
    return findings + (_match_coinciding_jobs(connection) if table is JOBS else [])


def _replace_restated_rows(connection: Connection, table: RowTable) -> None:
    """Two files give one row with other details, such as an invoice since cancelled. The later one holds."""
    identity = ", ".join([*table.identity, "copy"])
    replace_rows(
        connection,
        f"""WITH nearby AS NOT MATERIALIZED (
                SELECT *, hash({identity}) AS digest FROM entries
                WHERE work_order IS NULL AND happened >= (SELECT min(first_event) FROM exports WHERE is_new)
            ), suspects AS (
                SELECT digest FROM nearby GROUP BY digest HAVING min(row_id) < max(row_id) AND bool_or(is_new)
            )
            SELECT file_id, row_id, first(file_id) OVER latest AS winner
            FROM nearby SEMI JOIN suspects USING (digest) JOIN exports USING (file_id)
            WINDOW latest AS (PARTITION BY {identity} ORDER BY recency DESC)
            QUALIFY row_id <> first(row_id) OVER latest""",
    )


def _match_coinciding_jobs(connection: Connection) -> list[Finding]:
    build(connection, _HERE / "coinciding_rows.sql")
    if not scalar(connection, "SELECT count(*) FROM coinciding_rows"):
        return []
    replace_rows(connection, read(_HERE / "completed_rows.sql"))
    pairs = records(connection, read(_HERE / "lookalikes.sql"))
    return [Finding("load.lookalikes", values, severity="warning") for values in pairs]
