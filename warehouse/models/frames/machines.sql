SELECT
    asset_id, name, name_ar, asset_type, department, criticality, in_register, fleet.in_service, retired,
    purchase_price, replacement_price, salvage_value, pm_interval_days, pm_locked, downtime_cost_per_hour,
    coalesce(criticality = 'critical', is_hospital) AS critical,
    coalesce(retired >= cutoff, true) AND coalesce(fleet.in_service < cutoff, true) AS active,
    reliability_floor,
    coalesce(register_pm_cost, type_pm_cost, recorded_pm_cost) AS pm_cost,
    cost_source(register_pm_cost, type_pm_cost, recorded_pm_cost) AS pm_cost_source,
    coalesce(register_failure_cost, type_failure_cost, recorded_failure_cost) AS failure_cost,
    cost_source(register_failure_cost, type_failure_cost, recorded_failure_cost) AS failure_cost_source,
    moment(window_start) AS window_start,
    moment(window_end) AS window_end,
    clock,
    coalesce(24 * mean_pace, calendar_hours_per_day, in_hours(daily)) AS running_hours_per_day,
    date_only,
    observed_pm_interval_days,
    machine_figures.*
FROM fleet
JOIN windows USING (machine)
JOIN machine_hours USING (machine)
JOIN machine_figures USING (machine)
JOIN recorded_costs USING (machine)
LEFT JOIN pm_practice USING (machine)
CROSS JOIN report
ORDER BY machine
