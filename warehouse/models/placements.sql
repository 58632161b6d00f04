-- Where in their day the jobs lie that have a date and a length but no time. They are spread over the day, so
-- that each stays a stop of its own. A day that they fill is a piece of a longer stop, and joins its neighbours.

WITH floating AS (
    SELECT
        row_id, machine, kind, work_order, text, cost, meter, basis, work_length, calendar, daily, window_end,
        start AS day,
        on_clock(calendar, "end") - on_clock(calendar, start) AS length
    FROM timed_jobs
    JOIN windows USING (machine)
    WHERE is_floating AND basis <> 'same_day' AND shapes_stops AND "end" > start
),

-- The lines of one order are one stop, and those that repeat its length add nothing to it.
lines AS (
    SELECT
        *,
        row_number() OVER in_order AS place,
        coalesce(work_order = lag(work_order) OVER in_order AND kind = lag(kind) OVER in_order, false) AS continues,
        CASE WHEN continues AND length = lag(length) OVER in_order THEN 0 ELSE length END AS added
    FROM floating
    WINDOW in_order AS (
        PARTITION BY machine, day
        ORDER BY length >= day_us(), kind, work_order, length, text, cost, meter, basis, work_length
    )
),

days AS (
    SELECT
        machine, day, calendar, daily, window_end,
        sum(added)::BIGINT AS total,
        count(*) FILTER (NOT continues) AS stops,
        on_clock(calendar, day + day_us()) - on_clock(calendar, day) AS whole_day,
        total IN (whole_day, daily) AS is_full
    FROM lines
    GROUP BY machine, day, calendar, daily, window_end
),

earlier_stops AS (
    SELECT machine, day, max(until) OVER (
        PARTITION BY machine ORDER BY since, day ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ) AS stopped_until
    FROM (
        SELECT machine, day, day + least(total, day_us() - 1) AS since, later(calendar, day, total) AS until FROM days
        UNION ALL
        SELECT machine, NULL, start, "end"
        FROM timed_jobs
        WHERE (NOT is_floating OR basis = 'same_day') AND machine IN (SELECT machine FROM days)
    )
),

rooms AS (
    SELECT
        days.*,
        CASE WHEN stopped_until BETWEEN day + 1 AND least(day + day_us(), window_end) - minute_us() AND NOT is_full
            THEN stopped_until + minute_us() // 60 ELSE day
        END AS opens,
        on_clock(calendar, least(day + day_us(), greatest(window_end, day))) - on_clock(calendar, opens) AS room,
        coalesce(lead(is_full) OVER in_order AND lead(day) OVER in_order = day + day_us(), false)
            AND NOT is_full AS runs_on
    FROM days
    JOIN earlier_stops USING (machine, day)
    WINDOW in_order AS (PARTITION BY machine ORDER BY day)
),

queued AS (
    SELECT
        row_id, rooms.calendar, opens, room, length, total, runs_on,
        least(room, rooms.daily) - total AS spare,
        count(*) FILTER (NOT continues) OVER in_order AS stop,
        stop = stops AS is_last,
        (sum(added) OVER in_order)::BIGINT - length AS ahead,
        CASE WHEN is_full THEN 0 ELSE greatest((room - total) // stops, 1) END AS pause
    FROM lines
    JOIN rooms USING (machine, day)
    WINDOW in_order AS (PARTITION BY machine, day ORDER BY place)
),

placed AS (
    SELECT row_id, calendar, length, later(calendar, opens, CASE
        WHEN runs_on AND is_last AND spare > 0 THEN spare + ahead
        WHEN ahead + (stop - 1) * pause < coalesce(nullif(room, 0), day_us()) THEN ahead + (stop - 1) * pause
        ELSE 0  -- more than a day holds, so it must have overlapped the others
    END) AS placed_start
    FROM queued
)

SELECT row_id, placed_start, later(calendar, placed_start, length) AS placed_end FROM placed
