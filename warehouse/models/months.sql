-- The recent months: up to the report's, and reaching back from the one in which the log really ends.

SELECT epoch_us(first) AS month, epoch_us(first + INTERVAL 1 MONTH) AS next_month
FROM (
    SELECT unnest(generate_series(
        date_trunc('month', least(moment(stale_since), month_start)) - to_months(getvariable('recent_months') - 1),
        month_start,
        INTERVAL 1 MONTH
    )) AS first
    FROM report, staleness
)
