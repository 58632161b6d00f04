-- Each machine's record over its whole window.

WITH job_counts AS (
    SELECT
        machine,
        count(*) FILTER (is_corrective) AS corrective_jobs,
        count(*) FILTER (is_preventive) AS preventive_jobs
    FROM timed_jobs
    WHERE in_window
    GROUP BY machine
),

still_down AS (
    SELECT machine, min(start) AS down_since
    FROM stop_jobs
    JOIN windows USING (machine)
    WHERE keeps_down AND window_end = as_of
    GROUP BY machine
),

stop_counts AS (
    SELECT
        machine,
        count(*) FILTER (mark = 'stop' AND is_failure) AS failures,
        sum(repair) FILTER (mark = 'stop') / count(repair) FILTER (mark = 'stop') AS mean_repair,
        coalesce(bool_or(is_timed) FILTER (mark >= 'opening'::mark), false) AS has_timed_stop,
        max("end") FILTER (is_failure OR has_pm OR mark = 'new') AS last_renewal,
        max("end") FILTER (has_pm) AS last_pm
    FROM clocked_timeline
    GROUP BY machine
),

trust AS (
    SELECT
        machine,
        max(to_clock) FILTER (opens_window AND NOT closes_window) AS trusted_from,
        min(from_clock) FILTER (closes_window) AS trusted_to,
        -- An export that stops a few weeks short is no sign that the machine has gone.
        bool_or(closes_window AND silent_to - silent_from > 31 * day_us()) AS gone_silent
    FROM silences
    GROUP BY machine
),

spent AS (
    SELECT machine, CASE WHEN NOT bool_or(lacks_rate) THEN sum(cost)::DOUBLE END AS total_cost
    FROM yearly_costs
    GROUP BY machine
)

SELECT
    machine,
    failures,
    total_cost,
    coalesce(corrective_jobs, 0) AS corrective_jobs,
    coalesce(preventive_jobs, 0) AS preventive_jobs,
    CASE WHEN is_watched THEN in_hours(operating) END AS operating_hours,
    -- Failures of unknown length must not pass for a machine that was never down.
    is_watched AND (has_timed_stop OR has_durations AND failures = 0) AS knows_downtime,
    CASE WHEN knows_downtime THEN in_hours(down) END AS downtime_hours,
    operating_hours / nullif(failures, 0) AS mtbf_hours,
    in_hours(mean_repair) AS mttr_hours,
    mtbf_hours / nullif(mtbf_hours + mttr_hours, 0) AS availability,
    operating_hours / nullif(operating_hours + downtime_hours, 0) AS operational_availability,
    in_hours(coalesce(trusted_from, 0)) AS trusted_from_hours,
    in_hours(coalesce(trusted_to, operating)) AS trusted_to_hours,
    coalesce(gone_silent, false) AS gone_silent,
    moment(last_renewal) AS last_renewal,
    moment(last_pm) AS last_pm,
    moment(down_since) AS down_since
FROM windows
JOIN machine_hours USING (machine)
JOIN stop_counts USING (machine)
LEFT JOIN job_counts USING (machine)
LEFT JOIN still_down USING (machine)
LEFT JOIN trust USING (machine)
LEFT JOIN spent USING (machine)
CROSS JOIN log_facts
