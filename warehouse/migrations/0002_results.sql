-- Each run, what it read and what its report said.

CREATE TABLE runs (
    run_id VARCHAR PRIMARY KEY,
    started_at TIMESTAMP NOT NULL,  -- UTC
    finished_at TIMESTAMP,
    month VARCHAR,
    version VARCHAR NOT NULL,
    settings_file VARCHAR,
    settings JSON NOT NULL,
    outcome VARCHAR NOT NULL,  -- running, done, failed or interrupted
    error VARCHAR,
    out_folder VARCHAR
);

CREATE TABLE run_inputs (
    run_id VARCHAR NOT NULL,
    file VARCHAR NOT NULL,
    sheet VARCHAR,
    table_name VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    rows_read BIGINT NOT NULL,
    rows_set_aside BIGINT NOT NULL
);

CREATE TABLE site_results (
    run_id VARCHAR NOT NULL,
    month VARCHAR NOT NULL,
    made_at TIMESTAMP NOT NULL,  -- UTC
    forecast_failures DOUBLE
);

CREATE TABLE machine_results (
    run_id VARCHAR NOT NULL,
    month VARCHAR NOT NULL,
    asset_id VARCHAR,
    asset_type VARCHAR,
    corrective_jobs BIGINT,
    preventive_jobs BIGINT,
    failures BIGINT,
    operating_hours DOUBLE,
    downtime_hours DOUBLE,
    mtbf_hours DOUBLE,
    mttr_hours DOUBLE,
    availability DOUBLE,
    operational_availability DOUBLE,
    own_shape DOUBLE,
    own_scale_hours DOUBLE,
    model VARCHAR,
    shape DOUBLE,
    scale_hours DOUBLE,
    fit_p_value DOUBLE,
    trend VARCHAR,
    pm_policy VARCHAR,
    pm_interval_hours DOUBLE,
    pm_interval_low_hours DOUBLE,
    pm_interval_high_hours DOUBLE,
    pm_next_due DATE,
    pm_saving_per_year DOUBLE,
    total_cost DOUBLE,
    cost_trend_per_year DOUBLE,
    cost_trend_r2 DOUBLE,
    economic_life_years INTEGER,
    replace_year INTEGER,
    replace_verdict VARCHAR,
    name VARCHAR,
    name_ar VARCHAR,
    department VARCHAR,
    critical BOOLEAN,
    active BOOLEAN,
    pm_advised_days DOUBLE,
    pm_current_days DOUBLE,
    pm_reason VARCHAR,
    pm_firmness VARCHAR,
    pm_basis VARCHAR,
    pm_cost DOUBLE,
    pm_cost_source VARCHAR,
    failure_cost DOUBLE,
    failure_cost_source VARCHAR,
    shape_low DOUBLE,
    shape_high DOUBLE,
    scale_low_hours DOUBLE,
    scale_high_hours DOUBLE,
    mtbf_low_hours DOUBLE,
    mtbf_high_hours DOUBLE,
    availability_low DOUBLE,
    availability_high DOUBLE,
    b10_hours DOUBLE,
    b10_low_hours DOUBLE,
    b10_high_hours DOUBLE,
    forecast_failures DOUBLE,
    replace_year_low INTEGER,
    replace_year_high INTEGER,
    replace_reason VARCHAR,
    replace_firmness VARCHAR,
    replace_saving_per_year DOUBLE
);

CREATE TABLE component_results (
    run_id VARCHAR NOT NULL,
    month VARCHAR NOT NULL,
    asset_type VARCHAR,
    component VARCHAR,
    failures BIGINT,
    shape DOUBLE,
    scale_hours DOUBLE,
    pm_policy VARCHAR,
    pm_interval_hours DOUBLE,
    pm_interval_low_hours DOUBLE,
    pm_interval_high_hours DOUBLE,
    pm_next_due DATE,
    pm_saving_per_year DOUBLE,
    pm_advised_days DOUBLE,
    pm_current_days DOUBLE,
    pm_reason VARCHAR,
    pm_firmness VARCHAR,
    shape_low DOUBLE,
    shape_high DOUBLE,
    fit_p_value DOUBLE
);

CREATE TABLE result_findings (
    run_id VARCHAR NOT NULL,
    section VARCHAR NOT NULL,  -- action, alert or finding
    position BIGINT NOT NULL,
    code VARCHAR NOT NULL,
    asset_id VARCHAR,
    severity VARCHAR NOT NULL,
    finding_values JSON NOT NULL
);

-- The results that stand for each month: the newest whose run did not fail.
CREATE VIEW monthly_results AS
SELECT site_results.*
FROM site_results
LEFT JOIN runs USING (run_id)
WHERE coalesce(runs.outcome, 'done') = 'done'
QUALIFY row_number() OVER (PARTITION BY site_results.month ORDER BY made_at DESC) = 1;
