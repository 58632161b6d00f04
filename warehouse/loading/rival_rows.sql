-- Each contested row against each other file that has its work order: do the two mean the same job?
-- `progress` runs from 0 (planned) through 1 (open) and 2 (closed) to 3 (cancelled).

WITH outdated AS (
    SELECT DISTINCT row_id
    FROM file_rows JOIN exports USING (file_id)
    WHERE replaced_by IS NOT NULL AND NOT is_new AND row_id IN (SELECT row_id FROM contested_rows)
),

orders AS (
    SELECT
        file_id, is_new, work_order,
        count(*) AS row_count,
        max(progress) AS progress,
        min(happened) AS first_at,
        max(happened) AS last_at,
        bit_xor(hash(row_id)) AS content,
        bool_and(row_id IN (SELECT row_id FROM outdated)) AS is_outdated
    FROM contested_rows
    GROUP BY ALL
),

machine_orders AS (
    SELECT file_id, work_order, asset_key, min(happened) AS first_at, max(happened) AS last_at
    FROM contested_rows
    GROUP BY ALL
),

meetings AS (
    SELECT
        own.file_id, own.row_id, own.work_order, own.happened, own.part,
        rival.file_id AS rival_id,
        own_order.progress,
        rival.progress AS rival_progress,
        own_order.is_outdated,
        own_order.content <> rival.content AS differs,
        on_machine.file_id IS NOT NULL AS same_machine,
        own.happened::DATE BETWEEN rival.first_at::DATE AND rival.last_at::DATE AS same_days,
        same_machine AND (own.progress < 2 AND own.progress < rival.progress
            OR own.happened BETWEEN on_machine.first_at - INTERVAL 2 DAY AND on_machine.last_at + INTERVAL 2 DAY
        ) AS agrees,
        -- One visit whose date changed; not a standing order's many, nor a stop split at a shift change.
        (same_machine OR own_order.row_count = 1) AND own_machine.first_at = own_machine.last_at
            AND NOT coalesce(own.ended = on_machine.first_at AND own.ended > own.happened, false) AS may_have_moved
    FROM contested_rows AS own
    JOIN orders AS own_order USING (file_id, work_order)
    JOIN machine_orders AS own_machine USING (file_id, work_order, asset_key)
    JOIN orders AS rival
        ON rival.work_order = own.work_order AND rival.file_id <> own.file_id AND (rival.is_new OR own.is_new)
    LEFT JOIN machine_orders AS on_machine
        ON on_machine.file_id = rival.file_id AND on_machine.work_order = own.work_order
        AND on_machine.asset_key = own.asset_key
),

common_rows AS (
    SELECT own.file_id, rival.file_id AS rival_id, count(*) AS common
    FROM (FROM file_rows SEMI JOIN contested_rows USING (file_id)) AS own
    JOIN (FROM file_rows SEMI JOIN contested_rows USING (file_id)) AS rival USING (row_id)
    WHERE own.file_id <> rival.file_id
    GROUP BY ALL
),

evidence AS (
    SELECT
        file_id, rival_id,
        coalesce(any_value(common), 0) AS repeated,
        count(DISTINCT work_order) + repeated AS shared_orders,
        (count(*) FILTER (agrees) + repeated) / (count(*) + repeated) AS agreeing,
        avg((same_machine OR same_days)::INTEGER) AS resembling,
        bool_or(progress < least(rival_progress, 2)) AND NOT bool_or(progress > rival_progress) AS lags
    FROM meetings
    LEFT JOIN common_rows USING (file_id, rival_id)
    GROUP BY file_id, rival_id
),

file_pairs AS (
    SELECT
        own.file_id, rival_id, own.table_name, lags, shared_orders,
        own.turn - rival.turn AS turns_later,
        own.recency > rival.recency AS is_more_recent,
        own.latest_event < rival.latest_event AS reaches_less_far,
        own.latest_event = rival.latest_event AS reaches_as_far,
        rival.first_event::DATE AS rival_from,
        rival.latest_event::DATE AS rival_to,
        own.base_name = rival.base_name AS same_name,
        repeated > 0 OR (same_name AND rival.first_event <= own.first_event) AS is_reexport,
        own.origin <> rival.origin AND NOT list_has_any(own.asset_keys, rival.asset_keys)
            AND (turns_later = 0 OR same_name OR least(len(own.asset_keys), len(rival.asset_keys)) > 1)
            AS other_fleet,
        -- Numbers that start again each year, or in each workshop.
        own.table_name = 'jobs' AND shared_orders >= 3 AND agreeing < 0.5 AND NOT (
            resembling >= 0.9 AND own.first_event <= rival.latest_event AND rival.first_event <= own.latest_event
        ) AS other_numbering
    FROM evidence
    JOIN exports AS own USING (file_id)
    JOIN exports AS rival ON rival.file_id = rival_id
),

parts AS (
    SELECT DISTINCT file_id, part FROM entries WHERE (SELECT any_value(table_name) FROM exports) = 'costs'
)

SELECT
    meetings.file_id, row_id, work_order, rival_id, turns_later, differs,
    NOT other_fleet AND CASE
        WHEN other_numbering THEN agrees
        ELSE same_machine OR same_days OR shared_orders >= 3 OR is_reexport
    END AS same_order,
    same_order AND CASE table_name
        WHEN 'jobs' THEN same_days OR may_have_moved OR happened::DATE BETWEEN rival_from AND rival_to
        -- An order's charges come in over months, and from ledgers of different categories.
        ELSE (same_days OR is_reexport AND happened::DATE BETWEEN rival_from AND rival_to)
            AND (same_name OR is_reexport OR parts.file_id IS NOT NULL)
    END AS is_retold,
    -- Within one load. An order moves on from planned to open to closed, and then the later export wins.
    (progress, is_more_recent) < (rival_progress, NOT is_more_recent) AS is_behind,
    progress = rival_progress AND reaches_as_far AS is_close_call,
    -- Across loads the later one wins, unless it is plainly an older export.
    reaches_less_far AND (lags OR is_outdated) AS is_stale
FROM meetings
JOIN file_pairs USING (file_id, rival_id)
LEFT JOIN parts ON parts.file_id = rival_id AND parts.part IS NOT DISTINCT FROM meetings.part
