WITH unrated AS (
    SELECT machine, unrated_currency FROM ledger
    UNION ALL
    SELECT machine, unrated_currency FROM timed_jobs
)

SELECT 'history.no_rate' AS code, 'warning' AS severity, unrated_currency AS currency, count(*) AS count
FROM unrated
WHERE unrated_currency IS NOT NULL
GROUP BY ALL
UNION ALL BY NAME
SELECT 'history.year_and_dated_costs' AS code, 'warning' AS severity, asset_id, list(year ORDER BY year) AS years
FROM ledger_years
JOIN fleet USING (machine)
WHERE is_mixed
GROUP BY ALL
ORDER BY code, currency, asset_id
