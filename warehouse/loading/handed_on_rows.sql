-- Rows of a work order that a more recent file repeats unchanged. That file holds them from now on.

WITH latest AS (
    SELECT row_id, arg_max(file_id, recency) AS winner
    FROM file_rows
    JOIN exports USING (file_id)
    WHERE is_new AND replaced_by IS NULL
    GROUP BY row_id
)

SELECT file_id, row_id, winner
FROM entries
JOIN latest USING (row_id)
WHERE work_order IS NOT NULL AND file_id <> winner
