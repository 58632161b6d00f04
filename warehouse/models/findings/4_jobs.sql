WITH doubts AS (
    SELECT machine, start, 'history.forgotten_open' AS code FROM timed_jobs WHERE is_forgotten AND in_window
    UNION ALL
    SELECT machine, start, 'history.end_beats_hours' FROM timed_jobs WHERE disagrees AND in_window
    UNION ALL
    SELECT machine, start, 'history.before_service'
    FROM timed_jobs JOIN windows USING (machine) WHERE start < in_service
    UNION ALL
    SELECT machine, start, 'history.after_retirement'
    FROM timed_jobs JOIN fleet USING (machine) WHERE NOT in_window AND start >= epoch_us(retired)
)

SELECT code, 'note' AS severity, asset_id, count(*) AS count, iso_day(min(start)) AS first
FROM doubts
JOIN fleet USING (machine)
GROUP BY code, asset_id
ORDER BY code, asset_id
