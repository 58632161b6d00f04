-- Jobs of one machine that overlap or touch form one stop, which is known by its start.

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
        row_id, machine, start, is_corrective, is_preventive, keeps_down, in_window, meter, calendar,
        work_order, text, part, from_text,
        coalesce(ledger_cost, cost) AS cost,
        has_durations AND "end" IS NOT NULL AS is_timed,
        keeps_down OR coalesce("end" > as_of, false) AS is_running,  -- its length was not yet known
        CASE WHEN keeps_down THEN as_of ELSE least(coalesce("end", start), as_of) END AS until
    FROM timed_jobs
    JOIN windows USING (machine)
    LEFT JOIN order_shares USING (machine, work_order)
    CROSS JOIN log_facts
    WHERE shapes_stops
),

reaches AS (
    SELECT
        *,
        max(until) OVER earlier AS stopped_until,
        max(CASE WHEN is_corrective THEN until END) OVER earlier AS repaired_until
    FROM spans
    WINDOW earlier AS (PARTITION BY machine ORDER BY start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
)

SELECT
    * EXCLUDE (stopped_until, repaired_until, calendar),
    max(CASE WHEN stopped_until IS NULL OR start > stopped_until THEN start END)
        OVER (PARTITION BY machine ORDER BY start) AS stop_start,
    -- What this job adds to the time under repair.
    CASE WHEN is_corrective AND is_timed THEN
        greatest(0, on_clock(calendar, until) - on_clock(calendar, greatest(start, repaired_until)))
    END AS repair
FROM reaches
