-- Every id under which a machine's records are kept.

SELECT asset_key, machine FROM fleet
UNION ALL
SELECT aliases.asset_key, machine FROM aliases JOIN fleet ON fleet.asset_key = meant_key
