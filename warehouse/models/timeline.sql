-- Each machine's stops in order, with marks for its first day and for its window's opening and closing.
-- A stop that spans the opening is cut there, and the opening takes the rest of it.

WITH carried_over AS (
    SELECT
        machine,
        max("end") AS stopped_until,
        true AS is_timed,
        max(booked) AS booked,
        max(assumed) AS assumed,
        max(repair) AS repair
    FROM merged_stops
    JOIN windows USING (machine)
    WHERE start < window_start AND "end" > window_start
    GROUP BY machine
),

marks AS (
    SELECT
        merged_stops.* REPLACE (
            least("end", CASE WHEN start < window_start THEN window_start ELSE window_end END) AS "end"
        ),
        (CASE WHEN start < window_start THEN 'earlier' ELSE 'stop' END)::mark AS mark
    FROM merged_stops
    JOIN windows USING (machine)
    UNION ALL BY NAME
    SELECT machine, 'new'::mark AS mark, in_service AS start, in_service AS "end"
    FROM windows
    WHERE watched_from_new
    UNION ALL BY NAME
    SELECT
        machine, 'opening'::mark AS mark, is_timed, booked, assumed, repair, window_start AS start,
        least(greatest(window_start, stopped_until), window_end) AS "end"
    FROM windows
    LEFT JOIN carried_over USING (machine)
    UNION ALL BY NAME
    SELECT machine, 'closing'::mark AS mark, window_end AS start, window_end AS "end"
    FROM windows
),

clocked AS (
    SELECT
        marks.*, calendar, daily,
        on_clock(calendar, start) AS clock_start,
        on_clock(calendar, "end") - clock_start AS length
    FROM marks
    JOIN windows USING (machine)
),

-- A stop that was booked in pieces has pauses, which are no downtime.
measured AS (
    SELECT
        * EXCLUDE (calendar, daily, booked, assumed, repair, is_under_repair),
        CASE WHEN daily < day_us() THEN stood_by(calendar, daily, start, "end") ELSE length END AS stood,
        least(stood, booked) AS down,
        least(down, coalesce(CASE WHEN booked < length THEN assumed ELSE capped(assumed, daily) END, 0)) AS assumed,
        CASE WHEN booked < length THEN clocked.repair ELSE capped(clocked.repair, daily) END AS repairing,
        least(down, coalesce(repairing, 0)) AS broken,
        CASE WHEN NOT is_under_repair THEN repairing END AS repair,
        coalesce(is_failure AND repairing IS NULL, false) AS is_untimed
    FROM clocked
)

SELECT
    * EXCLUDE (clock_start, length, repairing),
    (row_number() OVER in_order)::INTEGER AS step,
    lag("end") OVER in_order AS previous_end,
    clock_start - lag(clock_start + length) OVER in_order AS run,  -- running time since the previous mark
    -- Clocks that stand still during stops: within the shifts, and round the clock.
    (clock_start + length - sum(length) OVER in_order)::BIGINT AS ran,
    ("end" - sum("end" - start) OVER in_order)::BIGINT AS wall_ran
FROM measured
WINDOW in_order AS (PARTITION BY machine ORDER BY start, mark ROWS UNBOUNDED PRECEDING)
