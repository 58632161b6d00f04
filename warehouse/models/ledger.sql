-- The ledger in the site's currency. `amount` is unknown where a rate is missing.

SELECT
    machine, booked, year, work_order,
    exact(CASE WHEN currency IS NULL OR amount = 0 THEN amount ELSE amount * rate END) AS amount,
    CASE WHEN rate IS NULL AND counted_costs.amount <> 0 THEN currency END AS unrated_currency
FROM counted_costs
JOIN fleet USING (asset_key)
LEFT JOIN currencies USING (currency)
