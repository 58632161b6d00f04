SELECT
    CASE WHEN mean_pace IS NULL THEN 'history.meter_unusable' ELSE 'history.meter_faults' END AS code,
    'note' AS severity,
    asset_id,
    faults AS count
FROM meter_spans
JOIN fleet USING (machine)
WHERE step = 0 AND (faults > 0 OR mean_pace IS NULL)
ORDER BY code, machine
