-- Files that give the same machine a job at the same minute, with no work order to tell whether it is one job.

WITH timed AS (
    SELECT * FROM coinciding_rows SEMI JOIN standing_rows USING (file_id, row_id) WHERE start_has_time
),

pairs AS (
    SELECT own.file_id, own.row_id, own.asset_id, other.file_id AS other_id, other.row_id AS other_row
    FROM timed AS own
    JOIN timed AS other USING (asset_key, start, kind)
    WHERE own.work_order IS NULL
      AND own.part IS NOT DISTINCT FROM other.part
      AND own.row_id <> other.row_id
      AND (own.is_new OR other.is_new)
      AND (own.file_id > other.file_id OR other.work_order IS NOT NULL AND own.file_id < other.file_id)
)

SELECT own.file, max(other.file) AS other, count(DISTINCT pairs.row_id) AS count, min(asset_id) AS example
FROM pairs
ANTI JOIN file_rows AS here ON here.file_id = pairs.file_id AND here.row_id = pairs.other_row
JOIN exports AS own ON own.file_id = pairs.file_id
JOIN exports AS other ON other.file_id = pairs.other_id
GROUP BY own.file
ORDER BY own.file
