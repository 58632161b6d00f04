-- Jobs of one machine that overlap, touch or carry each other on form one stop, which is known by its start.
-- Only a job within a day of another can, so the rest are spared the comparison.

WITH near AS (
    SELECT row_id
    FROM job_spans
    WINDOW in_order AS (PARTITION BY machine ORDER BY clock_start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
    QUALIFY least(clock_start - max(clock_until) OVER in_order, lead(clock_start) OVER in_order - clock_until)
        <= day_us()
),

reaches AS (
    SELECT
        *,
        lag({kind: kind, until: until, stood: clock_until - clock_start, order_key: order_key, on_a_date: ends_on_a_date})
            OVER earlier AS previous,
        max(until) OVER earlier AS stopped_until,
        max(clock_until) OVER earlier AS stopped_to,
        max(CASE WHEN kind = 'corrective' THEN clock_until END) OVER earlier AS repaired_to,
        max(CASE WHEN is_measured THEN clock_until END) OVER earlier AS measured_to
    FROM job_spans
    SEMI JOIN near USING (row_id)
    WINDOW earlier AS (
        PARTITION BY machine ORDER BY start, until, kind, is_measured, ends_on_a_date, order_key
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )
),

linked AS (
    SELECT
        *,
        clock_until - clock_start AS stood,
        clock_start - stopped_to AS pause,
        kind = previous.kind AND previous.until = stopped_until AND stood > 0 AND previous.stood > 0 AS is_alike,
        -- One row ends at 23:59 or 13:59, and the next begins on the hour.
        is_alike AND pause BETWEEN 1 AND minute_us() AND start % (15 * minute_us()) = 0 AS is_rounded,
        start < stopped_until
            OR start = stopped_until AND NOT (is_floating AND previous.on_a_date)  -- they share only a date
            OR is_rounded
            OR is_alike AND start > stopped_until AND (
                pause = 0  -- the same stop in the next shift
                OR pause <= day_us() - daily AND daily IN (stood, previous.stood)  -- or on the next working day
                OR kind = 'corrective' AND order_key = previous.order_key  -- or a long repair's next booking
                    AND pause <= day_us() AND greatest(stood, previous.stood) >= 4 * hour_us()
            ) AS continues,
        CASE WHEN is_rounded THEN stopped_to ELSE clock_start END AS counted_from,
        longest + clock_start - counted_from AS at_most
    FROM reaches
)

-- `down`, `measured` and `repair` are what this job adds to those of the jobs before it.
SELECT
    row_id,
    max(CASE WHEN continues IS NOT true THEN start END) OVER (PARTITION BY machine ORDER BY start) AS stop_start,
    least(beyond(counted_from, clock_until, stopped_to), at_most) AS down,
    least(beyond(counted_from, clock_until, measured_to), at_most) AS measured,
    least(beyond(counted_from, clock_until, repaired_to), at_most) AS repair
FROM linked
