-- The jobs that took place, up to the report month.

SELECT
    row_id, asset_id, asset_key, asset_type, kind, description, component, work_order, cost, currency, meter_hours,
    epoch_us(start) AS start,
    epoch_us("end") AS stated_end,
    start_has_time,
    end_has_time,
    -- Capped at a thousand years, which is past every window and within a timestamp's range.
    CASE WHEN downtime_hours >= 0 THEN round(least(downtime_hours, 1e7) * hour_us())::BIGINT END AS stated_length,
    coalesce(status = 'open', false) AS is_open
FROM job_rows
SEMI JOIN standing_rows USING (row_id)
WHERE coalesce(status, '') NOT IN ('cancelled', 'not_started')
  AND job_rows.start < (SELECT cutoff FROM report)
