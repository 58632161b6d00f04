"""A machine's later register row replaces its earlier one, unless it would erase what it says nothing of."""

from ...domain.findings import Finding
from ..sql import Connection, records
from .tables import ASSETS
from .verdicts import replace_rows

_FILLS = ", ".join(f"count({column}) > 0 AS {column}" for column in ASSETS.columns)
_SAYS_AS_MUCH = " AND ".join(f"(old.{column} IS NULL OR fills.{column})" for column in ASSETS.columns)

_RETOLD = f"""
    WITH fills AS (SELECT file_id, {_FILLS} FROM entries WHERE is_new GROUP BY file_id)
    SELECT old.file_id, old.row_id, new.file_id AS winner
    FROM entries old
    JOIN entries new USING (asset_key)
    JOIN exports old_file ON old_file.file_id = old.file_id
    JOIN exports new_file ON new_file.file_id = new.file_id
    JOIN fills ON fills.file_id = new.file_id
    WHERE new.is_new AND NOT old.is_new AND (old_file.origin = new_file.origin OR {_SAYS_AS_MUCH})"""

# Machines that a changed register, still listing most of the others, no longer has.
_UNLISTED = """
    CREATE OR REPLACE TEMP TABLE unlisted AS
    WITH successors AS (
        SELECT old.file_id, max(new.file_id) AS winner, max(new.file) AS file
        FROM exports old JOIN exports new USING (base_name)
        WHERE new.is_new AND NOT old.is_new
          AND 2 * len(list_intersect(old.asset_keys, new.asset_keys)) >= len(old.asset_keys)
        GROUP BY old.file_id
    ), with_records AS (
        SELECT unnest(asset_keys) FROM standing_files
        WHERE table_name <> 'assets' AND turn <= (SELECT max(turn) FROM exports)
    )
    SELECT file_id, row_id, winner, file, asset_id, asset_key IN (FROM with_records) AS has_records
    FROM entries JOIN successors USING (file_id)
    WHERE asset_key NOT IN (SELECT asset_key FROM entries WHERE is_new)"""


def update_register(connection: Connection) -> list[Finding]:
    replace_rows(connection, _RETOLD)
    connection.execute(_UNLISTED)
    # With no job or cost it was a slip, and would pass for a machine that never fails.
    replace_rows(connection, "FROM unlisted WHERE NOT has_records")
    groups = records(
        connection,
        """SELECT has_records, file, count(*) AS count, min(asset_id, 5) AS ids
           FROM unlisted GROUP BY ALL ORDER BY ALL""",
    )
    return [
        Finding("load.unlisted_kept" if group.pop("has_records") else "load.unlisted_removed", group)
        for group in groups
    ]
