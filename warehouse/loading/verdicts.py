"""The one place where a row stops counting."""

from ..sql import Connection


def replace_rows(connection: Connection, verdicts: str) -> None:
    """`verdicts` selects `file_id`, `row_id`, and the `winner` file that replaces that row of that file."""
    connection.execute(f"""
        WITH verdicts AS ({verdicts})
        UPDATE file_rows
        SET replaced_by = verdict.winner, replaced_in_turn = (SELECT max(turn) FROM exports)
        FROM (SELECT file_id, row_id, max(winner) AS winner FROM verdicts GROUP BY ALL) verdict
        WHERE file_rows.file_id = verdict.file_id AND file_rows.row_id = verdict.row_id
          AND replaced_by IS NULL""")
