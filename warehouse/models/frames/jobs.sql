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
    moment(timed_jobs.start) AS start,
    CASE WHEN is_timed THEN moment("end") END AS "end",
    kind::VARCHAR AS kind,
    work_order, description, component, part_name AS part, part_source, symptom,
    own.cost::DOUBLE AS cost,
    CASE WHEN is_timed OR keeps_down THEN in_hours(own_down) END AS downtime_hours,
    CASE WHEN is_timed OR keeps_down THEN basis::VARCHAR END AS downtime_basis,
    in_hours(work_length) AS work_hours,
    in_hours(at_clock) AS at_hours,
    stop, file, sheet,
    (recency << 32) - place AS line
FROM timed_jobs
JOIN (SELECT row_id, stop_start, is_timed, own_down, cost FROM stop_jobs) AS own USING (row_id)
JOIN stops USING (machine, stop_start)
JOIN job_texts USING (text)
JOIN places USING (row_id)
JOIN standing_files ON recency = (place >> 32) + 1
WHERE in_window
ORDER BY machine, timed_jobs.start, stop, place DESC
