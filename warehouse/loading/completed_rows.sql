-- A job without a work order that another file tells more fully: closed since, or with more columns.

WITH twins AS (
    SELECT sparse.file_id, sparse.row_id, sparse.copy, fuller.file_id AS winner, fuller.row_id AS fuller_row
    FROM coinciding_rows AS sparse
    JOIN coinciding_rows AS fuller USING (asset_key, start, kind)
    WHERE sparse.work_order IS NULL
      AND fuller.file_id <> sparse.file_id
      AND (fuller.is_new OR sparse.is_new)
      AND (sparse.ended IS NULL OR sparse.ended = fuller.ended)
      AND (sparse.component IS NULL OR sparse.component = fuller.component)
      AND (sparse.description IS NULL OR sparse.description = fuller.description)
      AND (sparse.meter_hours IS NULL OR sparse.meter_hours = fuller.meter_hours)
      -- An earlier release stored the time that the work took as downtime.
      AND (sparse.is_unfinished OR sparse.downtime_hours IS NULL OR sparse.downtime_hours = fuller.downtime_hours
          OR sparse.work_hours IS NULL AND sparse.downtime_hours = fuller.work_hours)
      AND (sparse.is_unfinished OR sparse.work_hours IS NULL OR sparse.work_hours = fuller.work_hours)
      AND (sparse.is_unfinished OR sparse.cost IS NULL OR sparse.cost = fuller.cost)
      AND (fuller.progress, fuller.values_known) > (sparse.progress, sparse.values_known)
),

-- A file that lists both rows shows that they are two jobs.
unseen_together AS (
    SELECT twins.*
    FROM twins
    ANTI JOIN file_rows AS here ON here.file_id = twins.file_id AND here.row_id = twins.fuller_row
    ANTI JOIN file_rows AS there ON there.file_id = twins.winner AND there.row_id = twins.row_id
)

SELECT file_id, row_id, winner
FROM unseen_together
GROUP BY file_id, row_id, winner, copy
HAVING count(*) >= copy
