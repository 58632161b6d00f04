-- Jobs through which the machine cannot have stood from start to end: a contract that is booked as one long
-- job, and a repair order that still lay open when the machine failed again.

WITH long_jobs AS (
    SELECT row_id, machine, kind, start, stated_end
    FROM counted_jobs
    JOIN machine_keys USING (asset_key)
    WHERE span IS DISTINCT FROM 'stop' AND coalesce(stated_length, 0) = 0 AND CASE
        WHEN kind = 'corrective' THEN span = 'order' AND stated_end - start > 2 * day_us()
        ELSE start = midnight(start) AND stated_end - start > 28 * day_us()  -- a contract has no time of day
    END
),

repairs AS (
    SELECT machine, start AS failed
    FROM counted_jobs
    JOIN machine_keys USING (asset_key)
    WHERE kind = 'corrective' AND machine IN (SELECT machine FROM long_jobs)
)

SELECT row_id, long_jobs.machine, kind, start, stated_end
FROM long_jobs
ASOF LEFT JOIN repairs ON long_jobs.machine = repairs.machine AND midnight(start) + 2 * day_us() <= failed
WHERE failed < midnight(stated_end) OR kind <> 'corrective' AND stated_end - start >= 180 * day_us()
