SELECT
    'history.not_a_stop' AS code, 'note' AS severity, asset_id,
    count(*) AS count, iso_day(min(start)) AS since, iso_day(arg_min(stated_end, (start, stated_end))) AS until
FROM outlasted_jobs
JOIN fleet USING (machine)
WHERE kind <> 'corrective'
GROUP BY asset_id
UNION ALL BY NAME
SELECT 'history.orders_left_open' AS code, 'note' AS severity, count(*) AS count
FROM outlasted_jobs
WHERE kind = 'corrective'
HAVING count(*) > 0
ORDER BY code, asset_id
