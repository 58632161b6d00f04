-- One wrong end date can swallow months of failures.

SELECT
    'history.swallowing_stop' AS code, 'warning' AS severity, asset_id,
    repairs AS count, iso_day(start) AS since, iso_day("end") AS until
FROM clocked_timeline
JOIN fleet USING (machine)
WHERE mark = 'stop' AND repairs >= 3 AND "end" - start > 90 * day_us()
ORDER BY machine, step
