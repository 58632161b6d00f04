SELECT 'history.untimed_failures' AS code, 'note' AS severity, count(*) AS count
FROM clocked_timeline, log_facts
WHERE has_durations AND mark = 'stop' AND is_untimed
HAVING count(*) > 0
