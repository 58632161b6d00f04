-- Jobs of one machine that overlap, touch or carry each other on form one stop, which is known by its start.

WITH order_costs AS (
    SELECT machine, work_order, sum(amount) AS amount, count(amount) = count(*) AS is_whole
    FROM ledger
    WHERE work_order IS NOT NULL
    GROUP BY ALL
),

-- The ledger's figure for a work order beats the log's, and is shared among the order's jobs.
order_shares AS (
    SELECT machine, work_order, CASE WHEN is_whole THEN exact(amount / count(*)) END AS ledger_cost
    FROM timed_jobs
    JOIN order_costs USING (machine, work_order)
    GROUP BY machine, work_order, amount, is_whole
),

spans AS (
    SELECT
        row_id, machine, kind, keeps_down, in_window, part, from_text, meter, calendar, daily, length,
        is_floating, ends_on_a_date,
        CASE WHEN work_order IS NOT NULL THEN hash(work_order) END AS order_key,
        coalesce(placed_start, timed_jobs.start) AS start,
        coalesce(ledger_cost, cost) AS cost,
        has_durations AND "end" IS NOT NULL AS is_timed,
        is_timed AND is_measured(basis) AS is_measured,
        keeps_down OR coalesce("end" > as_of, false) AS is_running,  -- its length was not yet known
        CASE WHEN keeps_down THEN as_of ELSE least(coalesce(placed_end, "end", timed_jobs.start), as_of) END AS until
    FROM timed_jobs
    JOIN windows USING (machine)
    LEFT JOIN placements USING (row_id)
    LEFT JOIN order_shares USING (machine, work_order)
    CROSS JOIN log_facts
    WHERE shapes_stops
),

clocked AS (
    SELECT * EXCLUDE (calendar), on_clock(calendar, start) AS clock_start, on_clock(calendar, until) AS clock_until
    FROM spans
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
    FROM clocked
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
        CASE WHEN length IS NOT NULL AND daily = day_us() THEN length + clock_start - counted_from END AS at_most
    FROM reaches
)

-- `down`, `measured` and `repair` are what this job adds to those of the jobs before it.
SELECT
    row_id, machine, start, until, in_window, keeps_down, is_timed, is_running, part, from_text, meter, cost,
    kind = 'corrective' AS is_corrective,
    kind = 'preventive' AS is_preventive,
    max(CASE WHEN continues IS NOT true THEN start END) OVER (PARTITION BY machine ORDER BY start) AS stop_start,
    least(capped(stood, daily), length) AS own_down,
    least(beyond(counted_from, clock_until, stopped_to), at_most) AS down,
    CASE WHEN is_measured THEN least(beyond(counted_from, clock_until, measured_to), at_most) ELSE 0 END AS measured,
    CASE WHEN is_corrective AND (is_timed OR keeps_down) THEN
        least(beyond(counted_from, clock_until, repaired_to), at_most)
    END AS repair
FROM linked
