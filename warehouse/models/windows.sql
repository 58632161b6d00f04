-- When each machine was watched, and by which clock.

WITH log AS (
    SELECT midnight(first_job) AS first_day, has_times FROM log_facts
),

bounds AS (
    SELECT
        machine, calendar, zone, hours_per_day, calendar_hours_per_day,
        epoch_us(in_service) AS in_service,
        epoch_us(observed_from) AS observed_from,
        epoch_us(observed_to) AS observed_to,
        epoch_us(least(retired, observed_to)) AS last_day,
        epoch_us(as_of) AS as_of,
        first_day,
        has_times,
        -- Without a log, or named only by the ledger, nobody was watching it.
        first_day IS NOT NULL AND (in_register OR in_log) AS is_watched
    FROM fleet, report, log
),

activity AS (
    SELECT
        machine,
        bool_or(start_has_time) AS has_times,
        -- A closing date means 00:00, unless the machine has a job later on that day.
        bool_or(last_day = midnight(last_day) AND (
            midnight(start) = last_day AND (start > last_day OR NOT start_has_time)
            OR coalesce(stated_end, start + coalesce(stated_length, work_length)) BETWEEN last_day + 1 AND last_day + day_us() - 1
            OR start = last_day AND coalesce(stated_end, start + stated_length) > last_day
        )) AS works_last_day
    FROM counted_jobs
    JOIN machine_keys USING (asset_key)
    JOIN bounds USING (machine)
    GROUP BY machine
),

spans AS (
    SELECT
        bounds.* EXCLUDE (has_times),
        greatest(coalesce(observed_from, first_day), in_service) AS opens,
        least(as_of, last_day + CASE WHEN works_last_day THEN day_us() ELSE 0 END) AS closes,
        is_watched AND NOT coalesce(activity.has_times, bounds.has_times) AS date_only
    FROM bounds
    LEFT JOIN activity USING (machine)
)

SELECT
    machine, is_watched, date_only, in_service, as_of, zone,
    coalesce(spans.calendar, zone) AS calendar,
    from_hours(calendar_hours_per_day) AS shift_day,
    CASE WHEN is_watched THEN least(opens, closes) ELSE closes END AS window_start,
    closes AS window_end,
    is_watched AND opens <= closes AS has_window,
    CASE
        WHEN spans.calendar IS NULL AND hours_per_day > 0 AND hours_per_day < 24
        THEN round(hours_per_day * hour_us())::BIGINT
        ELSE day_us()
    END AS daily,
    -- Its first day is a known renewal only if the log would have shown every job since.
    coalesce(has_window AND in_service >= least(first_day, observed_from), false) AS watched_from_new,
    observed_from IS NOT NULL AS start_is_stated,
    observed_to IS NOT NULL AND observed_to <= as_of AS end_is_stated
FROM spans
