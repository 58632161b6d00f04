-- The machine-years that the ledger covers: from the machine's first year in it to the ledger's last.

WITH days AS (
    SELECT day, day - lag(day) OVER (ORDER BY day) AS gap
    FROM (SELECT DISTINCT midnight(booked) AS day FROM ledger WHERE booked IS NOT NULL)
),

habit AS (
    SELECT min(day) AS first_day, max(day) AS last_day, count(*) AS days, 2 * max(gap) AS unusual_gap FROM days
),

-- A dated ledger begins or ends within a year only if it is quieter there than it ever is elsewhere.
reach AS (
    SELECT
        CASE WHEN days >= 3 AND first_day - new_year(year(moment(first_day))) > unusual_gap
            THEN month_floor(first_day) END AS ledger_from,
        CASE WHEN days >= 3 AND least(new_year(year(moment(last_day)) + 1), epoch_us(as_of)) - last_day > unusual_gap
            THEN month_ceiling(last_day + 1) END AS ledger_to
    FROM habit, report
),

entered AS (
    SELECT
        machine,
        year,
        sum(amount) AS cost,
        sum(amount) FILTER (is_foreign) AS foreign_cost,
        count(*) > count(booked) AS has_year_row,
        count(booked) > 0 AS has_dated_row,
        any_value(unrated_currency) IS NOT NULL AS lacks_rate
    FROM ledger
    GROUP BY ALL
),

covered AS (
    SELECT machine, unnest(range(min(year), (SELECT max(year) FROM entered) + 1))::INTEGER AS year
    FROM entered
    GROUP BY machine
),

years AS (
    SELECT
        machine, year, has_year_row, has_dated_row, in_service, retired, foreign_cost,
        coalesce(cost, 0) AS cost,
        coalesce(lacks_rate, false) AS lacks_rate,
        -- A year with no entry is kept in the same way as the other machines' are.
        coalesce(NOT has_year_row, bool_or(has_dated_row) OVER (PARTITION BY year), false) AS is_dated
    FROM covered
    JOIN fleet USING (machine)
    LEFT JOIN entered USING (machine, year)
    WHERE entered.machine IS NOT NULL
       OR new_year(year) < coalesce(epoch_us(retired), new_year(year + 1)) AND year >= coalesce(year(in_service), year)
)

SELECT
    machine, year, cost, lacks_rate, is_dated, foreign_cost,
    has_year_row AND has_dated_row AS is_mixed,
    greatest(new_year(year), CASE WHEN is_dated THEN greatest(ledger_from, month_floor(epoch_us(in_service))) END)
        AS covered_from,
    least(
        month_ceiling(epoch_us(retired)),
        CASE WHEN is_dated THEN least(ledger_to, epoch_us(as_of)) ELSE epoch_us(month_end) END
    ) AS covered_to
FROM years, reach, report
