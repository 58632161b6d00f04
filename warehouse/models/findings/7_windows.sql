SELECT 'history.dates_reversed' AS code, 'warning' AS severity, asset_id
FROM fleet
WHERE in_service > least(retired, observed_to) OR observed_from > observed_to
ORDER BY machine
