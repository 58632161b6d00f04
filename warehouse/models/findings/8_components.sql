SELECT 'history.rare_components' AS code, 'note' AS severity, count(*) AS count
FROM tracked_parts
WHERE is_recorded AND NOT is_tracked
HAVING count(*) > 0
