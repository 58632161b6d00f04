-- Every standing job, with whether it took place and when.
-- Planned work is often ordered weeks ahead, or done before the day asked for: it is dated by its close.

SELECT
    *,
    coalesce(status, '') NOT IN ('cancelled', 'not_started') AND NOT (
        status IS NOT DISTINCT FROM 'open' AND "end" IS NULL AND coalesce(downtime_hours, 0) = 0
        AND (kind = 'preventive' OR kind = 'other' AND span IS DISTINCT FROM 'stop')
    ) AS took_place,
    kind <> 'corrective' AND "end" IS NOT NULL
        AND coalesce(span = 'order' OR "end" < CASE WHEN end_has_time THEN start ELSE start::DATE END, false)
        AS is_dated_by_end,
    CASE WHEN is_dated_by_end THEN "end" ELSE start END AS happened
FROM standing_jobs
