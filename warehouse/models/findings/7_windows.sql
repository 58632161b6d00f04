SELECT 'history.dates_reversed' AS code, 'warning' AS severity, asset_id
FROM fleet
WHERE in_service > least(CASE WHEN NOT left_undated THEN retired END, observed_to) OR observed_from > observed_to
ORDER BY machine
