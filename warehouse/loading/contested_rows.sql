-- The rows of each work order that a file of this turn shares with another file.

WITH numbered AS (
    SELECT file_id, is_new, row_id, work_order, asset_key, happened, ended, part, progress
    FROM entries
    WHERE work_order IN (SELECT work_order FROM entries WHERE is_new)
),

shared AS (
    SELECT work_order FROM numbered GROUP BY work_order HAVING min(file_id) < max(file_id)
)

SELECT * FROM numbered SEMI JOIN shared USING (work_order)
