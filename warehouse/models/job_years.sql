-- What each machine's jobs cost in each year.

SELECT
    machine,
    year(moment(start)) AS year,
    sum(cost) AS cost,
    sum(cost) FILTER (is_foreign) AS foreign_cost,
    count(*) FILTER (cost <> 0) AS costed,
    count(unrated_currency) > 0 AS lacks_rate
FROM timed_jobs
GROUP BY ALL
