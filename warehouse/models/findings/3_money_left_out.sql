-- Every amount that was read and is in no total, with the reason.

WITH uncounted AS (
    SELECT CASE WHEN took_place THEN 'later' ELSE 'not_done' END AS reason, cost AS amount, currency
    FROM dated_jobs, report
    WHERE cost <> 0 AND NOT (took_place AND happened < cutoff)
    UNION ALL
    SELECT 'later', amount, currency
    FROM standing_costs ANTI JOIN counted_costs USING (row_id)
    WHERE amount <> 0
),

left_out AS (
    SELECT reason, converted(amount, currency, CASE
        WHEN currency = site_currency THEN 1 ELSE coalesce(currencies.rate, exchange_rates.rate)
    END) AS amount
    FROM uncounted
    LEFT JOIN currencies USING (currency)
    LEFT JOIN exchange_rates USING (currency)
    CROSS JOIN report
    UNION ALL
    SELECT 'in_ledger', timed_jobs.cost
    FROM timed_jobs
    SEMI JOIN ledger_years ON ledger_years.machine = timed_jobs.machine AND year = year(moment(start))
    WHERE timed_jobs.cost <> 0
)

SELECT
    'history.cost_' || reason AS code, 'note' AS severity, count(*) AS count, coalesce(sum(amount), 0)::DOUBLE AS amount
FROM left_out
GROUP BY reason
ORDER BY reason
