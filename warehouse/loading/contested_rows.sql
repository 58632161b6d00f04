-- The rows of each work order that a file of this turn and another file tell differently.

WITH tellings AS (
    SELECT hash(work_order) AS digest, file_id, bit_xor(hash(row_id)) AS content
    FROM entries
    WHERE work_order IN (SELECT work_order FROM entries WHERE is_new)
    GROUP BY ALL
),

contested AS (
    SELECT digest FROM tellings GROUP BY digest HAVING min(content) < max(content)
)

SELECT file_id, is_new, row_id, work_order, asset_key, happened, ended, part, progress
FROM entries
WHERE work_order IS NOT NULL AND hash(work_order) IN (SELECT digest FROM contested)
