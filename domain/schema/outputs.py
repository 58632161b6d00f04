"""The files that a run writes, and the columns of machines.csv and components.csv."""

RESULTS_FILE = "results.json"
DATA_FILES = (
    "machines.csv",
    "components.csv",
    "rejected.csv",
    "report.xlsx",
    "index.html",
    "pm-calendar.ics",
    RESULTS_FILE,
)

_PM_COLUMNS = (
    "pm_policy",
    "pm_interval_hours",
    "pm_interval_low_hours",
    "pm_interval_high_hours",
    "pm_next_due",
    "pm_saving_per_year",
)
_PM_DETAIL_COLUMNS = ("pm_advised_days", "pm_current_days", "pm_reason", "pm_firmness")

MACHINE_COLUMNS = (
    *("asset_id", "asset_type"),
    *("corrective_jobs", "preventive_jobs", "failures", "operating_hours", "downtime_hours"),
    *("mtbf_hours", "mttr_hours", "availability", "operational_availability"),
    *("own_shape", "own_scale_hours"),
    *("model", "shape", "scale_hours", "fit_p_value", "trend"),
    *_PM_COLUMNS,
    *("total_cost", "cost_trend_per_year", "cost_trend_r2"),
    *("economic_life_years", "replace_year", "replace_verdict"),
    *("name", "name_ar", "department", "critical", "active"),
    *_PM_DETAIL_COLUMNS,
    *("pm_basis", "pm_cost", "pm_cost_source", "failure_cost", "failure_cost_source"),
    *("shape_low", "shape_high", "scale_low_hours", "scale_high_hours"),
    *("mtbf_low_hours", "mtbf_high_hours", "availability_low", "availability_high"),
    *("b10_hours", "b10_low_hours", "b10_high_hours", "forecast_failures"),
    *("replace_year_low", "replace_year_high", "replace_reason", "replace_firmness"),
    "replace_saving_per_year",
)

COMPONENT_COLUMNS = (
    *("asset_type", "component", "failures", "shape", "scale_hours"),
    *_PM_COLUMNS,
    *_PM_DETAIL_COLUMNS,
    *("shape_low", "shape_high", "fit_p_value"),
)

YEAR_COLUMNS = ("economic_life_years", "replace_year", "replace_year_low", "replace_year_high")
