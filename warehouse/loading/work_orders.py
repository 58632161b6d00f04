"""With a work order, the latest export of it wins."""

from pathlib import Path

from ...domain.findings import Finding, Severity
from ..sql import Connection, build, read, records, scalar
from .verdicts import replace_rows

_HERE = Path(__file__).parent

# Each round counts only rivals that survived the last, so an order never loses all its rows.
_ROUNDS = ("turns_later = 0 AND is_behind", "turns_later > 0 AND is_stale", "turns_later < 0")
_REMARKS: tuple[tuple[str, Severity, str], ...] = (
    ("load.older_export", "note", "is_retold AND differs AND turns_later > 0 AND is_stale"),
    (
        "load.close_call",
        "warning",
        "is_retold AND differs AND turns_later = 0 AND is_behind AND is_close_call",
    ),
    (
        "load.numbers_reused",
        "note",
        "NOT same_order AND (turns_later > 0 OR turns_later = 0 AND rival_rows.file_id > rival_id)",
    ),
)


def settle_work_orders(connection: Connection) -> list[Finding]:
    if not scalar(connection, "SELECT EXISTS (FROM entries WHERE is_new AND work_order IS NOT NULL)"):
        return []
    build(connection, _HERE / "contested_rows.sql")
    findings = _contest(connection) if scalar(connection, "SELECT count(*) FROM contested_rows") else []
    replace_rows(connection, read(_HERE / "handed_on_rows.sql"))
    return findings


def _contest(connection: Connection) -> list[Finding]:
    build(connection, _HERE / "rival_rows.sql")
    for loses in _ROUNDS:
        replace_rows(
            connection,
            f"""WITH survivors AS (
                    SELECT file_id AS rival_id, work_order
                    FROM contested_rows JOIN file_rows USING (file_id, row_id) WHERE replaced_by IS NULL
                )
                SELECT file_id, row_id, rival_id AS winner
                FROM rival_rows SEMI JOIN survivors USING (rival_id, work_order)
                WHERE is_retold AND {loses}""",
        )
    return [
        Finding(code, values, severity=severity)
        for code, severity, condition in _REMARKS
        for values in _file_pairs(connection, condition)
    ]


def _file_pairs(connection: Connection, condition: str) -> list[dict[str, object]]:
    return records(
        connection,
        f"""SELECT own.file, max(rival.file) AS other, count(DISTINCT work_order) AS count,
                   min(work_order) AS example
            FROM rival_rows JOIN exports own USING (file_id) JOIN exports rival ON rival.file_id = rival_id
            WHERE {condition} GROUP BY own.file ORDER BY own.file""",
    )
