"""Rows of `Report.machines` written by hand, with the decisions that the analysis takes on them."""

from datetime import datetime

import pandas as pd

from siyana.analysis.report.decisions import lateness, pm_decisions, replacement_decisions
from siyana.domain.month import Month
from siyana.domain.schema.frames import COUNT, FLAG, conform
from siyana.domain.schema.report import REPORT_MACHINES

MARCH = Month(2024, 3)
USUAL = {
    **{name: 0 for name, field in REPORT_MACHINES.items() if field.dtype in (FLAG.dtype, COUNT.dtype)},
    "active": True,
    "asset_type": "Ventilator",
    "criticality": "normal",
    "window_start": datetime(2023, 1, 1),
    "window_end": MARCH.end,
    "last_pm": datetime(2024, 3, 20),
    "month_preventive_jobs": 0,
    "pm_policy": "interval",
    "pm_advised_days": 45,
    "pm_current_days": 90,
    "pm_interval_days": 90,
    "pm_firmness": "firm",
    "replace_verdict": "keep",
}


def fleet(*rows, log_ended=None):
    table = pd.DataFrame([{**USUAL, "asset_id": f"V{number}", **row} for number, row in enumerate(rows, 1)])
    table = conform(table, REPORT_MACHINES, partial=True).copy()
    late = lateness(table, MARCH.end, log_ended=log_ended, pm_is_logged=True)
    return table.assign(**pm_decisions(table), **late, **replacement_decisions(table))
