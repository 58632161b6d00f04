-- Each currency in the records, with what one unit is worth in the site's. Unknown without a rate.

WITH amounts AS (
    SELECT row_id, currency FROM counted_jobs WHERE cost <> 0
    UNION ALL
    SELECT row_id, currency FROM counted_costs WHERE amount <> 0
),

-- A file that names a currency on some rows only is telling those apart from the site's own.
votes AS (
    SELECT currency, count(*) AS votes
    FROM amounts
    JOIN standing_rows USING (row_id)
    WHERE (SELECT count(currency) FROM amounts) > 0
    GROUP BY file_id, currency
    QUALIFY count(currency) OVER (PARTITION BY file_id) > 0
),

tally AS (
    SELECT currency, sum(votes) AS votes FROM votes GROUP BY currency
),

home AS (
    SELECT coalesce(site_currency, (
        SELECT currency FROM tally ANTI JOIN exchange_rates USING (currency)
        ORDER BY votes DESC, currency NULLS FIRST LIMIT 1
    )) AS home_currency
    FROM report
)

SELECT currency, CASE WHEN currency = home_currency THEN 1 ELSE rate END AS rate
FROM tally
LEFT JOIN exchange_rates USING (currency)
CROSS JOIN home
WHERE currency IS NOT NULL
