-- How often each machine is serviced today, from its latest PMs.
-- Some sites keep to the calendar and some count from the last repair; both show in two PMs in a row.

WITH renewals AS (
    SELECT
        machine, start, is_failure, has_pm,
        lag(start) OVER in_order AS previous_start,
        lag(has_pm) OVER in_order AS follows_pm,
        max(CASE WHEN has_pm THEN start END) OVER in_order AS previous_pm
    FROM clocked_timeline
    WHERE (is_failure OR has_pm) AND machine IN (SELECT machine FROM clocked_timeline WHERE has_pm)
    WINDOW in_order AS (PARTITION BY machine ORDER BY step ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
),

gaps AS (
    SELECT
        machine,
        arg_max(start - previous_pm, start, 7) AS since_pm,
        arg_max(start - previous_start, start, 7) AS since_renewal,
        arg_max(start - previous_pm, start, 7) FILTER (follows_pm) AS in_a_row
    FROM renewals
    WHERE has_pm AND NOT is_failure AND previous_pm IS NOT NULL
    GROUP BY machine
)

SELECT
    machine,
    in_days(list_median(CASE
        WHEN len(since_renewal) > 1 AND list_max(since_renewal) < 1.1 * list_min(since_renewal) THEN since_renewal
        WHEN len(since_pm) > 1 AND list_max(since_pm) < 1.2 * list_min(since_pm) THEN since_pm
        ELSE coalesce(in_a_row, since_pm)
    END)) AS observed_pm_interval_days
FROM gaps
