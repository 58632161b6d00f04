-- Each machine's stops in order, with marks for its first day and for its window's opening and closing.
-- A stop that spans the opening is cut there, and the opening takes the rest of it.

WITH carried_over AS (
    SELECT machine, max("end") AS stopped_until, bool_or(is_timed AND "end" > window_start) AS is_timed
    FROM merged_stops
    JOIN windows USING (machine)
    WHERE start < window_start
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
        machine, 'opening'::mark AS mark, is_timed, window_start AS start,
        least(greatest(window_start, stopped_until), window_end) AS "end"
    FROM windows
    LEFT JOIN carried_over USING (machine)
    UNION ALL BY NAME
    SELECT machine, 'closing'::mark AS mark, window_end AS start, window_end AS "end"
    FROM windows
),

measured AS (
    SELECT
        marks.* REPLACE (capped(repair, daily) AS repair),
        on_clock(calendar, start) AS clock_start,
        on_clock(calendar, "end") - clock_start AS length,
        capped(length, daily) AS down
    FROM marks
    JOIN windows USING (machine)
)

SELECT
    * EXCLUDE (clock_start, length),
    (row_number() OVER in_order)::INTEGER AS step,
    lag("end") OVER in_order AS previous_end,
    clock_start - lag(clock_start + length) OVER in_order AS run,  -- running time since the previous mark
    -- Clocks that stand still during stops: within the shifts, and round the clock.
    (clock_start + length - sum(length) OVER in_order)::BIGINT AS ran,
    ("end" - sum("end" - start) OVER in_order)::BIGINT AS wall_ran
FROM measured
WINDOW in_order AS (PARTITION BY machine ORDER BY start, mark ROWS UNBOUNDED PRECEDING)
