SELECT 'history.untimed_failures' AS code, 'note' AS severity, count(*) AS count
FROM clocked_timeline, log_facts
WHERE has_durations AND mark = 'stop' AND is_failure AND repair IS NULL AND NOT is_running
HAVING count(*) > 0
