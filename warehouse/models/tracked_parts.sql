-- The components that every machine of a type is taken to have: those that any of them had work on.
-- Free text can name thousands, so a type keeps the most troublesome: 20, or more in a smaller fleet.
-- A part that was only read from descriptions must be among the first 20, and have failed five times.

WITH named AS (
    SELECT
        type_key, part, count(*) FILTER (is_failure) AS failures, count(*) AS stops,
        bool_or(jobs > jobs_from_text) AS is_recorded
    FROM part_stops
    JOIN fleet USING (machine)
    WHERE mark = 'stop'
    GROUP BY ALL
)

SELECT
    type_key,
    part,
    component,
    is_recorded,
    row_number() OVER (PARTITION BY type_key ORDER BY failures DESC, stops DESC, part) AS place,
    CASE WHEN is_recorded THEN place <= greatest(20, least(500, 1000000 // (SELECT count(*) FROM fleet)))
        ELSE place <= 20 AND failures >= 5
    END AS is_tracked
FROM named
JOIN (SELECT DISTINCT part, component FROM parts) USING (part)
