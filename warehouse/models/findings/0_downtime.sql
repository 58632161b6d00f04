-- Which durations the records give, and how much of the downtime they measure.

WITH totals AS (
    SELECT in_hours(sum(down)) AS hours, in_hours(sum(assumed)) AS assumed FROM machine_hours
),

found AS (
    SELECT 'history.gives_' || unnest(durations) AS code, 'note' AS severity, 1 AS place FROM log_facts
    UNION ALL BY NAME
    SELECT
        CASE WHEN assumed > 0 THEN 'history.downtime_assumed' ELSE 'history.downtime_measured' END AS code,
        'note' AS severity, 2 AS place, hours - assumed AS measured, nullif(assumed, 0) AS assumed
    FROM totals
    WHERE hours > 0
    UNION ALL BY NAME
    SELECT 'history.assumed_' || basis AS code, 'note' AS severity, 3 AS place, count(*) AS count
    FROM timed_jobs
    WHERE in_window AND basis IN ('same_day', 'open')
    GROUP BY basis
)

SELECT * EXCLUDE (place) FROM found ORDER BY place, code DESC
