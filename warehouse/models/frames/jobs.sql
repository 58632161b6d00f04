WITH stops AS (
    SELECT machine, start AS stop_start, at_clock, row_number() OVER (ORDER BY machine, step) - 1 AS stop
    FROM clocked_timeline
    WHERE mark = 'stop'
),

-- The latest file that holds each row, and its line there, packed into one number.
places AS (
    SELECT row_id, max((recency << 32) - line) AS place
    FROM standing_rows
    JOIN standing_files USING (file_id)
    GROUP BY row_id
)

SELECT
    machine,
    moment(start) AS start,
    CASE WHEN is_timed AND NOT keeps_down THEN moment(until) END AS "end",
    CASE WHEN is_corrective THEN 'corrective' WHEN is_preventive THEN 'preventive' ELSE 'other' END AS kind,
    work_order, description, component, part_name AS part, part_source, symptom,
    cost::DOUBLE AS cost,
    CASE WHEN is_timed OR keeps_down THEN
        in_hours(capped(on_clock(calendar, until) - on_clock(calendar, start), daily))
    END AS downtime_hours,
    NULL::DOUBLE AS work_hours,
    in_hours(at_clock) AS at_hours,
    stop, file, sheet,
    (recency << 32) - place AS line
FROM stop_jobs
JOIN stops USING (machine, stop_start)
JOIN windows USING (machine)
JOIN job_texts USING (text)
JOIN places USING (row_id)
JOIN standing_files ON recency = (place >> 32) + 1
WHERE in_window
ORDER BY machine, stop_jobs.start, place DESC
