-- Each job with the end that is believed, and its cost in the site's currency.

WITH last_starts AS (
    SELECT asset_key, max(start) AS last_start FROM counted_jobs GROUP BY asset_key
),

compared AS (
    SELECT
        *,
        -- Two bare dates that are the same day say nothing about the length.
        CASE WHEN end_has_time THEN stated_end >= start ELSE stated_end > start END AS has_end,
        start_has_time AND end_has_time AS is_precise,
        CASE WHEN is_precise THEN greatest(hour_us() / 4, stated_length / 50) ELSE day_us() END AS tolerance,
        has_end AND abs(stated_end - start - stated_length) > tolerance AS differs,
        -- Systems write 0 hours until an order is closed.
        is_open AND stated_end IS NULL AND coalesce(stated_length, 0) = 0 AS is_unfinished
    FROM counted_jobs
    JOIN windows USING (asset_key)
    JOIN last_starts USING (asset_key)
)

SELECT
    row_id,
    machine,
    start,
    kind = 'corrective' AS is_corrective,
    kind = 'preventive' AS is_preventive,
    is_unfinished AND is_corrective AND start = last_start AS keeps_down,
    is_unfinished AND is_corrective AND start < last_start AS is_forgotten,
    CASE
        WHEN has_end AND (is_precise OR stated_length IS NULL OR differs) THEN stated_end
        WHEN is_unfinished THEN NULL
        -- With no time of day, the stated hours were spent within the shifts.
        WHEN calendar IS NOT NULL AND NOT start_has_time AND stated_length > 0
        THEN shift_moment(calendar, shift_reading(calendar, start) + stated_length)
        ELSE start + stated_length
    END AS "end",
    -- Hours stated in working time are no contradiction.
    CASE WHEN differs THEN
        abs(capped(on_clock(calendar, stated_end) - on_clock(calendar, start), daily) - stated_length) > tolerance
    ELSE false END AS disagrees,
    has_window AND start >= window_start
        AND (start < window_end OR start = window_end AND start_has_time AND coalesce("end", start) = start)
        AS in_window,
    in_window OR has_window AND start < window_start AND start >= coalesce(in_service, start) AS shapes_stops,
    text,
    part,
    part_source = 'text' AS from_text,
    CASE WHEN meter_hours BETWEEN 0 AND 1e8 THEN round(meter_hours * hour_us())::BIGINT END AS meter,
    work_order,
    exact(CASE WHEN currency IS NULL OR cost = 0 THEN cost ELSE cost * rate END) AS cost,
    CASE WHEN rate IS NULL AND compared.cost <> 0 THEN currency END AS unrated_currency
FROM compared
JOIN job_texts
    ON job_texts.description IS NOT DISTINCT FROM compared.description
    AND job_texts.component IS NOT DISTINCT FROM compared.component
LEFT JOIN currencies USING (currency)
