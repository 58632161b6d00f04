-- Every silence of each machine, its own and the site's, merged and placed on its operating clock.

-- The running time before a moment is that share of each run that had passed by then.
WITH placed AS (
    SELECT
        machine,
        quiet_from AS silent_from,
        quiet_to AS silent_to,
        min(at_clock - round(run * least(1, (start - quiet_from) / (start - previous_end)))::BIGINT) AS from_clock,
        max(at_clock - round(run * (greatest(start - quiet_to, 0) / (start - previous_end)))::BIGINT) AS to_clock
    FROM shared_silences
    JOIN clocked_timeline USING (machine)
    WHERE start > previous_end AND start > quiet_from AND previous_end < quiet_to
    GROUP BY machine, quiet_from, quiet_to
),

each_silence AS (
    SELECT machine, silent_from, silent_to, from_clock, to_clock FROM placed
    UNION ALL
    SELECT machine, silent_from, silent_to, from_clock, to_clock FROM machine_silences
),

reaches AS (
    SELECT
        *,
        max(to_clock) OVER (
            PARTITION BY machine ORDER BY from_clock ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ) AS silent_until
    FROM each_silence
    WHERE to_clock > from_clock
),

grouped AS (
    SELECT
        *,
        max(CASE WHEN silent_until IS NULL OR from_clock > silent_until THEN from_clock END)
            OVER (PARTITION BY machine ORDER BY from_clock) AS merged_from
    FROM reaches
)

SELECT
    machine,
    min(silent_from) AS silent_from,
    max(silent_to) AS silent_to,
    merged_from AS from_clock,
    max(to_clock) AS to_clock,
    merged_from <= 0 AS opens_window,
    max(to_clock) >= operating AS closes_window,
    -- An export that stops a few weeks short leaves the month's figures as they are, with a warning.
    max(silent_to) - min(grouped.silent_from) > 27 * day_us() AS is_long
FROM grouped
JOIN machine_hours USING (machine)
GROUP BY machine, merged_from, operating
