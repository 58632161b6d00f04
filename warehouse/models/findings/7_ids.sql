SELECT 'history.same_machine' AS code, 'note' AS severity, fleet.asset_id, mentions.asset_id AS written
FROM aliases
JOIN mentions USING (asset_key)
JOIN fleet ON fleet.asset_key = meant_key
UNION ALL BY NAME
SELECT 'history.unused_machine' AS code, 'warning' AS severity, asset_id AS written
FROM corrections
ANTI JOIN fleet USING (asset_key)
UNION ALL BY NAME
SELECT 'history.left_undated' AS code, 'note' AS severity, count(*) AS count, min(asset_id, 5) AS ids
FROM fleet
WHERE left_undated
HAVING count(*) > 0
ORDER BY code, asset_id, written
