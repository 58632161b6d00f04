-- A row a machine, from the register, the log and the ledger, with its type's settings filled in.

WITH mentions AS (
    SELECT asset_key, asset_id, asset_type, count(*) AS times, true AS in_log FROM counted_jobs GROUP BY ALL
    UNION ALL
    SELECT asset_key, asset_id, NULL, count(*), false FROM counted_costs GROUP BY ALL
),

mentioned AS (
    SELECT
        asset_key,
        first(asset_id ORDER BY in_log DESC, times DESC, asset_id) AS asset_id,
        first(asset_type ORDER BY times DESC, asset_type) FILTER (asset_type IS NOT NULL) AS asset_type,
        bool_or(in_log) AS in_log
    FROM mentions
    GROUP BY asset_key
),

listed AS (
    SELECT
        asset_key,
        coalesce(register.asset_id, mentioned.asset_id) AS asset_id,
        coalesce(register.asset_type, mentioned.asset_type) AS asset_type,
        register.asset_id IS NOT NULL AS in_register,
        coalesce(in_log, false) AS in_log,
        register.* EXCLUDE (asset_key, asset_id, asset_type)
    FROM register
    FULL JOIN mentioned USING (asset_key)
),

filled AS (
    SELECT
        own.asset_key, own.asset_id, own.asset_type, own.in_register, own.in_log,
        coalesce(spellings.key, '') AS type_key,  -- machines of no type are one group
        coalesce(own.name, types.name) AS name,
        coalesce(own.name_ar, types.name_ar) AS name_ar,
        coalesce(own.department, types.department) AS department,
        coalesce(own.criticality, types.criticality) AS criticality,
        coalesce(own.in_service, types.in_service) AS in_service,
        coalesce(own.retired, types.retired) AS retired,
        coalesce(own.observed_from, types.observed_from) AS observed_from,
        coalesce(own.observed_to, types.observed_to) AS observed_to,
        coalesce(own.hours_per_day, types.hours_per_day) AS hours_per_day,
        -- The machine's own hours beat its type's calendar.
        coalesce(own.calendar, CASE WHEN own.hours_per_day IS NULL THEN types.calendar END) AS calendar_name,
        coalesce(own.purchase_price, types.purchase_price) AS purchase_price,
        coalesce(own.replacement_price, types.replacement_price) AS replacement_price,
        coalesce(own.salvage_value, types.salvage_value) AS salvage_value,
        coalesce(own.pm_interval_days, types.pm_interval_days) AS pm_interval_days,
        coalesce(own.pm_locked, types.pm_locked, false) AS pm_locked,
        coalesce(own.reliability_floor, types.reliability_floor) AS reliability_floor,
        coalesce(own.downtime_cost_per_hour, types.downtime_cost_per_hour) AS downtime_cost_per_hour,
        own.pm_cost AS register_pm_cost,
        own.failure_cost AS register_failure_cost,
        types.pm_cost AS type_pm_cost,
        types.failure_cost AS type_failure_cost
    FROM listed AS own
    LEFT JOIN spellings ON spelling = own.asset_type
    LEFT JOIN types ON types.type_key = spellings.key
),

type_names AS (
    SELECT type_key, first(asset_type ORDER BY times DESC, asset_type) AS type_name
    FROM (SELECT type_key, asset_type, count(*) AS times FROM filled WHERE type_key <> '' GROUP BY ALL)
    GROUP BY type_key
),

department_names AS (
    SELECT department, first(department) OVER (PARTITION BY key ORDER BY times DESC, department) AS department_name
    FROM (SELECT department, count(*) AS times FROM filled GROUP BY ALL)
    JOIN spellings ON spelling = department
)

SELECT
    (row_number() OVER (ORDER BY asset_id, asset_key) - 1)::INTEGER AS machine,
    filled.* REPLACE (type_name AS asset_type, department_name AS department),
    calendars.calendar,
    calendars.daily_hours AS calendar_hours_per_day
FROM filled
LEFT JOIN type_names USING (type_key)
LEFT JOIN department_names USING (department)
LEFT JOIN spellings ON spelling = calendar_name
LEFT JOIN calendars ON calendar_key = spellings.key
