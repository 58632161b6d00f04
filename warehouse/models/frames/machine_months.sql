-- Failures and jobs count in the month in which they began; hours are split at the months' ends.

WITH months AS (
    SELECT
        epoch_us(month_start - to_months(back::INTEGER)) AS month,
        epoch_us(month_end - to_months(back::INTEGER)) AS next_month
    FROM report, range(getvariable('recent_months')) AS steps (back)
),

recent AS NOT MATERIALIZED (
    SELECT *, month_floor(start) AS month
    FROM clocked_timeline
    WHERE mark >= 'opening'::mark AND "end" >= (SELECT min(month) FROM months)
),

begun AS (
    SELECT
        machine,
        month,
        count(*) FILTER (is_failure) AS failures,
        count(repair) AS timed_failures,
        sum(repair) AS repair,
        sum(down) FILTER (month_floor("end") = month) AS down
    FROM recent
    GROUP BY ALL
),

split_stops AS (
    SELECT
        machine,
        months.month,
        sum(capped(on_clock(calendar, least("end", next_month)) - on_clock(calendar, start), daily)
            - capped(on_clock(calendar, greatest(start, months.month)) - on_clock(calendar, start), daily))
            AS split_down
    FROM (FROM recent WHERE month_floor("end") > month)
    JOIN windows USING (machine)
    JOIN months ON start < next_month AND "end" > months.month
    GROUP BY ALL
),

metered AS (
    SELECT
        machine,
        months.month,
        sum(round(run * (overlap(previous_end, start, months.month, next_month) / (start - previous_end)))::BIGINT)
            AS metered
    FROM (FROM recent SEMI JOIN metered_marks USING (machine) WHERE mark <> 'opening' AND start > previous_end)
    JOIN months ON previous_end < next_month AND start > months.month
    GROUP BY ALL
),

jobs AS (
    SELECT
        machine,
        month_floor(start) AS month,
        count(*) FILTER (in_window AND is_corrective) AS corrective_jobs,
        count(*) FILTER (in_window AND is_preventive) AS preventive_jobs,
        count(*) FILTER (in_window AND NOT is_corrective AND NOT is_preventive) AS other_jobs,
        sum(cost) AS job_cost
    FROM timed_jobs
    WHERE start >= (SELECT min(month) FROM months)
    GROUP BY ALL
),

booked AS (
    SELECT machine, month_floor(booked) AS month, sum(amount) AS ledger_cost
    FROM ledger
    WHERE booked >= (SELECT min(month) FROM months)
    GROUP BY ALL
),

grid AS (
    SELECT
        machine, month, next_month, calendar, daily, is_watched,
        year(moment(month)) AS year,
        least(greatest(month, window_start), window_end) AS opens,
        greatest(least(next_month, window_end), opens) AS closes
    FROM windows, months
),

figures AS (
    SELECT
        *,
        round((on_clock(calendar, closes) - on_clock(calendar, opens)) * (daily / day_us()))::BIGINT AS scheduled,
        (coalesce(down, 0) + coalesce(split_down, 0))::BIGINT AS stopped,
        coalesce(metered::BIGINT, greatest(0, scheduled - stopped)) AS operating,
        CASE WHEN is_dated AND NOT lacks_rate THEN coalesce(
            CASE source WHEN 'ledger' THEN ledger_cost ELSE job_cost END,
            CASE WHEN month < covered_to AND next_month > covered_from THEN 0 END
        )::DOUBLE END AS spend
    FROM grid
    LEFT JOIN begun USING (machine, month)
    LEFT JOIN split_stops USING (machine, month)
    LEFT JOIN metered USING (machine, month)
    LEFT JOIN jobs USING (machine, month)
    LEFT JOIN booked USING (machine, month)
    LEFT JOIN yearly_costs USING (machine, year)
)

SELECT
    machine,
    moment(month) AS month,
    in_hours(operating + stopped) AS window_hours,
    in_hours(operating) AS operating_hours,
    CASE WHEN has_durations OR stopped > 0 THEN in_hours(stopped) END AS downtime_hours,
    coalesce(failures, 0) AS failures,
    coalesce(timed_failures, 0) AS timed_failures,
    in_hours(coalesce(repair, 0)) AS repair_hours,
    coalesce(corrective_jobs, 0) AS corrective_jobs,
    coalesce(preventive_jobs, 0) AS preventive_jobs,
    coalesce(other_jobs, 0) AS other_jobs,
    spend
FROM figures, log_facts
WHERE closes > opens OR spend <> 0 OR corrective_jobs + preventive_jobs + other_jobs > 0
ORDER BY machine, month
