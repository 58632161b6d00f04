SELECT
    getvariable('report_month') AS report_month,
    asset_id,
    machine,
    moment(start) AS start,
    moment("end") AS "end",
    CASE WHEN is_failure THEN 'corrective' WHEN has_pm THEN 'preventive' ELSE 'other' END AS kind,
    in_hours(at_clock) AS at_hours,
    CASE WHEN is_timed THEN in_hours(down) END AS downtime_hours,
    in_hours(repair) AS repair_hours,
    cost
FROM clocked_timeline
JOIN fleet USING (machine)
WHERE mark = 'stop'
ORDER BY machine, step
