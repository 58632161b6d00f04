-- What a failure and a PM have cost each machine: the mean recorded cost, plus priced downtime.
-- A machine with fewer than three on record borrows its type's mean. Costs that are all zero are unknown.

WITH stop_costs AS (
    SELECT machine, is_corrective AS is_failure, sum(cost) AS cost
    FROM stop_jobs
    WHERE cost IS NOT NULL AND (is_corrective OR is_preventive)
    GROUP BY machine, stop_start, is_corrective
),

costs AS (
    SELECT machine, is_failure, sum(cost) AS cost, count(*) AS costed
    FROM stop_costs
    GROUP BY ALL
    HAVING sum(cost) > 0
),

durations AS (
    SELECT machine, is_failure, sum(CASE WHEN is_failure THEN repair ELSE down END) AS duration, count(*) AS timed
    FROM clocked_timeline
    WHERE mark = 'stop' AND CASE WHEN is_failure THEN repair IS NOT NULL ELSE has_pm AND is_timed AND NOT is_running END
    GROUP BY ALL
),

means AS (
    SELECT
        machine,
        is_failure,
        downtime_cost_per_hour,
        CASE
            WHEN costed >= 3 OR type_key = '' THEN cost / costed
            ELSE sum(cost) OVER kin / sum(costed) OVER kin
        END AS mean_cost,
        CASE
            WHEN timed >= 3 OR type_key = '' THEN duration / timed
            ELSE sum(duration) OVER kin / sum(timed) OVER kin
        END AS mean_duration
    FROM fleet
    CROSS JOIN (VALUES (true), (false)) AS kinds (is_failure)
    LEFT JOIN costs USING (machine, is_failure)
    LEFT JOIN durations USING (machine, is_failure)
    WINDOW kin AS (PARTITION BY type_key, is_failure)
),

priced AS (
    SELECT *, mean_cost + coalesce(in_hours(mean_duration) * downtime_cost_per_hour, 0) AS cost FROM means
)

SELECT
    machine,
    max(cost) FILTER (NOT is_failure) AS recorded_pm_cost,
    max(cost) FILTER (is_failure) AS recorded_failure_cost
FROM priced
GROUP BY machine
