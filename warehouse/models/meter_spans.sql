-- The stretches between a machine's believable meter readings, and how fast the meter ran in each.
-- Where it says nothing usable (before, after, across a reset) the machine runs at its average pace.

WITH recorded AS (
    SELECT machine, step, start, wall_ran, is_failure, mark = 'new' AS is_assumed, coalesce(meter, 0) AS meter
    FROM timeline
    WHERE (meter IS NOT NULL OR mark = 'new') AND machine IN (SELECT machine FROM timeline WHERE meter > 0)
),

-- A zero is a blank, unless it opens the series or the meter starts again from it.
filled AS (
    SELECT * FROM recorded
    WINDOW in_order AS (PARTITION BY machine ORDER BY step)
    QUALIFY meter > 0 OR lag(meter) OVER in_order IS NULL
        OR lead(meter) OVER in_order BETWEEN 1 AND lag(meter) OVER in_order - 1
),

-- A machine that was bought used did not start from 0: it would have had to run far harder than it has since.
from_new AS (
    SELECT * FROM filled
    WINDOW whole AS (PARTITION BY machine ORDER BY step ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
    QUALIFY NOT is_assumed OR meter_fits(nth_value(meter, 2) OVER whole, nth_value(start, 2) OVER whole - start)
        AND NOT coalesce(
            (nth_value(meter, 2) OVER whole - day_us()) / (nth_value(start, 2) OVER whole - start) > 2
                * nullif(max(meter) OVER whole - nth_value(meter, 2) OVER whole, 0)
                / (arg_max(start, (meter, -step)) OVER whole - nth_value(start, 2) OVER whole),
            false
        )
),

-- A standby machine's meter stands still. A figure was only copied if the machine kept failing meanwhile, or
-- if the next reading is further on than the time since the last copy allows.
standstills AS (
    SELECT
        machine, meter, min(step) AS first_step,
        count(*) FILTER (is_failure AND is_repeat) >= 2 OR bool_or(leaps) AS is_copied
    FROM (
        SELECT
            *,
            meter = lag(meter) OVER in_order AND start - lag(start) OVER in_order >= 7 * day_us() AS is_repeat,
            is_repeat AND lead(meter) OVER in_order - meter > lead(start) OVER in_order - start + day_us() AS leaps
        FROM from_new
        WINDOW in_order AS (PARTITION BY machine ORDER BY step)
    )
    GROUP BY ALL
),

taken AS (
    SELECT from_new.*, count(*) FILTER (is_copied AND step > first_step) OVER (PARTITION BY machine) AS copies
    FROM from_new
    JOIN standstills USING (machine, meter)
    QUALIFY is_copied IS NOT true OR step = first_step
),

neighbours AS (
    SELECT
        *,
        meter - lag(meter) OVER in_order AS gain_before,
        start - lag(start) OVER in_order AS time_before,
        lead(meter) OVER in_order - meter AS gain_after,
        lead(start) OVER in_order - start AS time_after
    FROM taken
    WINDOW in_order AS (PARTITION BY machine ORDER BY step)
),

-- A typing slip: its neighbours agree with each other, and not with it.
judged AS (
    SELECT
        *,
        coalesce(meter_fits(gain_before + gain_after, time_before + time_after)
            AND NOT (meter_fits(gain_before, time_before) AND meter_fits(gain_after, time_after)), false) AS is_slip,
        sum(is_slip::INTEGER) OVER (PARTITION BY machine) + copies AS slips
    FROM neighbours
),

spans AS (
    SELECT
        machine, step, wall_ran, slips, is_assumed,
        lead(meter) OVER in_order AS next_meter,
        next_meter - meter AS gain,
        lead(start) OVER in_order - start AS elapsed,
        lead(wall_ran) OVER in_order - wall_ran AS running,
        meter_fits(gain, elapsed) AND running > 0 AS is_believed
    FROM judged
    WHERE NOT is_slip
    WINDOW in_order AS (PARTITION BY machine ORDER BY step)
),

paces AS (
    SELECT
        machine,
        sum(gain) FILTER (is_believed) / sum(running) FILTER (is_believed) AS measured_pace,
        CASE WHEN measured_pace > 0 THEN least(measured_pace, 1) END AS mean_pace,
        (any_value(slips) + count(*) FILTER (NOT is_believed AND NOT is_assumed))::BIGINT AS faults,
        count(*) FILTER (NOT is_assumed) AS readings,
        min(wall_ran) AS first_ran
    FROM spans
    GROUP BY machine
),

gains AS (
    SELECT
        *,
        CASE
            WHEN is_believed THEN gain
            WHEN gain < 0 AND next_meter <= running THEN greatest(next_meter, round(running * mean_pace)::BIGINT)
            ELSE round(running * mean_pace)::BIGINT
        END AS hours_run
    FROM spans
    JOIN paces USING (machine)
)

-- A span holds the marks after `step`, up to the next span's. Without a pace the meter is not used.
SELECT
    machine, step, wall_ran, faults, readings, mean_pace,
    coalesce(hours_run / nullif(running, 0), mean_pace) AS pace,
    coalesce(sum(hours_run) OVER (
        PARTITION BY machine ORDER BY step ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ), 0)::BIGINT AS metered
FROM gains
UNION ALL
SELECT machine, 0, first_ran, faults, readings, mean_pace, mean_pace, 0 FROM paces
