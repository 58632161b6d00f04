-- Different rows that two files give for one machine, start and kind, where some have no work order.

WITH nearby AS NOT MATERIALIZED (
    SELECT *, hash(asset_key, start, kind) AS digest
    FROM entries
    WHERE start BETWEEN (SELECT min(first_event) FROM exports WHERE is_new)
                    AND (SELECT max(latest_event) FROM exports WHERE is_new)
),

shared AS (
    SELECT digest
    FROM nearby
    GROUP BY digest
    HAVING min(file_id) < max(file_id) AND min(row_id) < max(row_id) AND bool_or(is_new) AND bool_or(work_order IS NULL)
)

SELECT
    *,
    status IN ('open', 'not_started') AS is_unfinished,
    (ended IS NOT NULL)::INTEGER + (downtime_hours IS NOT NULL)::INTEGER + (cost IS NOT NULL)::INTEGER
        + (component IS NOT NULL)::INTEGER + (description IS NOT NULL)::INTEGER
        + (meter_hours IS NOT NULL)::INTEGER + (work_order IS NOT NULL)::INTEGER
        + (status IS NOT NULL)::INTEGER + (asset_type IS NOT NULL)::INTEGER
        + 2 * (work_hours IS NOT NULL)::INTEGER  -- outweighs the same hours taken for downtime
        AS values_known
FROM nearby
SEMI JOIN shared USING (digest)
