-- A year with an amount that no rate converts is unknown, not cheap.

SELECT
    getvariable('report_month') AS report_month,
    asset_id,
    machine,
    year,
    year - year(in_service) + 1 AS service_year,
    cost::DOUBLE AS cost,
    share_of_year(year, covered_from, covered_to) AS covered_share,
    source,
    coalesce(foreign_cost, 0)::DOUBLE AS foreign_cost
FROM yearly_costs
JOIN fleet USING (machine)
WHERE NOT lacks_rate
ORDER BY machine, year
