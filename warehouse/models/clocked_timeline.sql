-- The timeline on the operating clock, which is 0 at the window's opening and negative before it.

SELECT
    timeline.* EXCLUDE (ran, wall_ran, meter) REPLACE (coalesce(gain, round(run * scale)::BIGINT) AS run),
    coalesce(reading - reading_at_opening, round((ran - ran_at_opening) * scale)::BIGINT) AS at_clock
FROM timeline
JOIN machine_hours USING (machine)
LEFT JOIN metered_marks USING (machine, step)
