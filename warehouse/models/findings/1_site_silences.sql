SELECT
    'history.silent_' || log || CASE WHEN closes_log THEN '_since' WHEN opens_log THEN '_until' ELSE '_between' END
        AS code,
    'warning' AS severity,
    iso_day(silent_from - day_us()) AS since,
    iso_day(silent_to) AS until
FROM site_silences
ORDER BY silent_from, log
