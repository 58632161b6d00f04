-- Each id in the log or the ledger, in its commonest spelling.

WITH spelt AS (
    SELECT asset_key, asset_id, asset_type, count(*) AS times, true AS in_log, max(start) AS latest
    FROM counted_jobs
    GROUP BY ALL
    UNION ALL
    SELECT asset_key, asset_id, NULL, count(*), false, max(coalesce(booked, new_year(year + 1) - day_us()))
    FROM counted_costs
    GROUP BY ALL
)

SELECT
    asset_key,
    first(asset_id ORDER BY in_log DESC, times DESC, asset_id) AS asset_id,
    first(asset_type ORDER BY times DESC, asset_type) FILTER (asset_type IS NOT NULL) AS asset_type,
    sum(times)::BIGINT AS times,
    bool_or(in_log) AS in_log,
    max(latest) FILTER (spelt.in_log) AS latest_job,
    max(latest) AS latest_record
FROM spelt
GROUP BY asset_key
