WITH in_use AS (
    SELECT DISTINCT type_key, asset_type FROM fleet WHERE asset_type IS NOT NULL
),

unused AS (
    SELECT
        types.asset_type,
        first(in_use.asset_type ORDER BY jaro_winkler_similarity(types.asset_key, in_use.type_key) DESC, in_use.type_key)
            AS nearest
    FROM types
    LEFT JOIN in_use ON true
    WHERE types.asset_key NOT IN (SELECT type_key FROM in_use)
    GROUP BY types.asset_type
)

SELECT
    CASE WHEN nearest IS NULL THEN 'history.no_types' ELSE 'history.unused_type' END AS code,
    'warning' AS severity,
    asset_type,
    nearest
FROM unused
ORDER BY asset_type
