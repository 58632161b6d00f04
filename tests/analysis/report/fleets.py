"""Rows of `Report.machines` written by hand, with the decisions that the analysis takes on them."""

from datetime import datetime
from types import SimpleNamespace

import pandas as pd

from siyana.analysis.plan.due import due_dates
from siyana.analysis.report.decisions import pm_quoted, replacement_decisions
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
    "task": "service",
    "change": "shorten",
    "reason": "wear",
    "firmness": "firm",
    "today_days": 90,
    "today_is_routine": True,
    "proposal_days": 45,
    "plan_days": 45,
    "plan_basis": "proposal",
    **dict.fromkeys(("today_clock", "proposal_clock", "plan_clock"), "calendar"),
    "preventive_jobs": 4,
    "replace_verdict": "keep",
}
KEEPS_TODAY = {"plan_days": 90, "plan_basis": "today"}
LONGER = {"change": "lengthen", "proposal_days": 183, "less_pm": True, "awaits_decision": True, **KEEPS_TODAY}
NO_PM = {"change": "run_to_failure", "reason": "no_wear", "today_is_routine": False, "plan_basis": None}
NO_PM |= dict.fromkeys(("today_days", "proposal_days", "plan_days"))


def fleet(*rows, log_ended=None, capital=None):
    table = pd.DataFrame([{**USUAL, "asset_id": f"V{number}", **row} for number, row in enumerate(rows, 1)])
    table = conform(table, REPORT_MACHINES, partial=True).copy()
    dates = due_dates(SimpleNamespace(machines=table, as_of=MARCH.end, stale_since=log_ended), table)
    quoted = pm_quoted(table, unrated=table["criticality"].isna() & ~table["critical"])
    visit = dates["due"].clip(lower=MARCH.end).where(table["active"])
    return table.assign(**quoted, **dates, **replacement_decisions(table, capital), next_visit=visit)
