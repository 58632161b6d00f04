SELECT
    machine,
    in_hours(from_clock) AS from_hours,
    in_hours(entry_age) AS entry_age_hours,
    in_hours(age) AS age_hours,
    age_known,
    failed,
    ended_by_pm,
    with_pm
FROM lives
WHERE part = -1
ORDER BY machine, at_clock, step
