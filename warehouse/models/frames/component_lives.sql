SELECT
    getvariable('report_month') AS report_month,
    asset_id,
    machine,
    component,
    in_hours(from_clock) AS from_hours,
    in_hours(entry_age) AS entry_age_hours,
    in_hours(age) AS age_hours,
    age_known,
    failed,
    ended_by_pm,
    with_pm
FROM lives
JOIN fleet USING (machine)
JOIN (SELECT DISTINCT part, component FROM parts) USING (part)
ORDER BY machine, part, at_clock, step
