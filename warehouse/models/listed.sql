-- A row a machine, from the register, the log and the ledger.

WITH mentioned AS (
    SELECT
        coalesce(meant_key, asset_key) AS asset_key,
        first(asset_id ORDER BY meant_key NULLS FIRST) AS asset_id,
        first(asset_type ORDER BY times DESC, asset_type) FILTER (asset_type IS NOT NULL) AS asset_type,
        bool_or(in_log) AS in_log,
        coalesce(max(latest_job), max(latest_record)) AS latest_record
    FROM mentions
    LEFT JOIN aliases USING (asset_key)
    GROUP BY 1
)

SELECT
    asset_key,
    coalesce(register.asset_id, mentioned.asset_id) AS asset_id,
    coalesce(corrections.asset_type, register.asset_type, mentioned.asset_type) AS asset_type,
    register.asset_id IS NOT NULL AS in_register,
    coalesce(in_log, false) AS in_log,
    latest_record
FROM register
FULL JOIN mentioned USING (asset_key)
LEFT JOIN corrections USING (asset_key)
