-- A row a stop. A stop with a corrective job in it is one failure.

SELECT
    machine,
    stop_start AS start,
    max(until) AS "end",
    bool_or(is_corrective) AS is_failure,
    (count(*) FILTER (is_corrective))::INTEGER AS repairs,
    bool_or(is_preventive) AS has_pm,
    bool_or(is_timed OR keeps_down) AS is_timed,
    bool_or(is_running) AS is_running,
    CASE WHEN NOT bool_or(is_running AND is_corrective) THEN sum(repair)::BIGINT END AS repair,
    max(meter) AS meter,
    sum(cost)::DOUBLE AS cost
FROM stop_jobs
GROUP BY machine, stop_start
