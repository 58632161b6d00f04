-- Each machine's window, downtime and operating time, on its own clock.

WITH totals AS (
    SELECT
        machine,
        sum(down)::BIGINT AS down,
        sum(assumed)::BIGINT AS assumed,
        sum(broken)::BIGINT AS broken,
        min(ran) AS ran_at_opening,
        max(ran) - min(ran) AS ran
    FROM timeline
    WHERE mark >= 'opening'::mark
    GROUP BY machine
),

meters AS (
    SELECT
        machine,
        min(reading) AS reading_at_opening,
        max(reading) - min(reading) AS metered,
        any_value(mean_pace) AS mean_pace
    FROM metered_marks
    WHERE mark >= 'opening'::mark
    GROUP BY machine
)

SELECT
    machine, down, assumed, broken, ran_at_opening, reading_at_opening, mean_pace,
    scheduled_time(calendar, daily, window_start, window_end) AS scheduled,
    coalesce(metered, greatest(0, scheduled - down)) AS operating,
    -- With `hours_per_day`, the time between stops shrinks evenly to the operating time.
    coalesce(operating / nullif(ran, 0), daily / day_us()) AS scale,
    CASE
        WHEN metered IS NOT NULL THEN 'meter'
        WHEN shift_day IS NOT NULL THEN 'calendar'
        WHEN daily < day_us() THEN 'hours_per_day'
        ELSE 'round_the_clock'
    END AS clock
FROM windows
JOIN totals USING (machine)
LEFT JOIN meters USING (machine)
