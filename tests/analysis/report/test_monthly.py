"""What page one and the PM lists make of the advice."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from siyana.analysis.report.actions import rank_actions
from siyana.analysis.report.changes import changed_advice
from siyana.analysis.report.priorities import pm_schedule, worst_machines
from siyana.analysis.results.investment import CREWS, MACHINE_REPLACEMENT
from siyana.analysis.results.maintenance import COMPONENT_ADVICE, MACHINE_ADVICE
from siyana.domain.i18n.language import Language
from siyana.domain.month import Month
from siyana.domain.schema.frames import FLAG, NUMBER, conform, empty
from siyana.domain.schema.history import MACHINES

MARCH = Month(2024, 3)
RECENT = dict.fromkeys(
    ("year_failures", "year_downtime_hours", "month_preventive_jobs", "attention_rank"), NUMBER
)
USUAL = {
    **{name: False for name, field in MACHINES.items() if field.dtype == FLAG.dtype},
    **dict.fromkeys(("corrective_jobs", "preventive_jobs", "failures"), 1),
    "active": True,
    "asset_type": "Ventilator",
    "criticality": "normal",
    "window_end": MARCH.end,
    "pm_policy": "interval",
    "pm_advised_days": 45,
    "pm_current_days": 90,
    "pm_firmness": "firm",
    "replace_verdict": "keep",
}


def fleet(*rows):
    table = pd.DataFrame([{**USUAL, "asset_id": f"V{number}", **row} for number, row in enumerate(rows, 1)])
    return conform(table, {**MACHINES, **MACHINE_ADVICE, **MACHINE_REPLACEMENT, **RECENT}, partial=True)


def sentences(machines):
    schedule = pm_schedule(machines, MARCH, MARCH.end)
    actions = rank_actions(
        machines, empty(COMPONENT_ADVICE), empty(CREWS), schedule, worst_machines(machines), ()
    )
    return [Language("en", currency="IQD").finding(action.sentence) for action in actions]


def test_like_advice_is_said_once_with_its_sum():
    assert sentences(fleet(*[{"pm_saving_per_year": 4.1e6 / 12}] * 12)) == [
        "Service 12 “Ventilator” units every 45 days instead of every 90 days: "
        "saves about 4.1 million IQD a year."
    ]


def test_opposite_advice_and_untyped_machines_are_not_merged():
    untyped = {"asset_type": None, "pm_saving_per_year": 1}
    machines = fleet(
        {"pm_saving_per_year": 5}, {"pm_saving_per_year": 9, "pm_advised_days": 200}, untyped, untyped
    )
    assert [next(name for name in machines["asset_id"] if name in said) for said in sentences(machines)] == [
        *("V2", "V1", "V3", "V4")
    ]


def test_safety_comes_before_money_and_states_its_price():
    floor = {"pm_saving_per_year": -300, "pm_reason": "reliability_floor"}
    assert "reliability floor, for about 300 IQD" in sentences(fleet({"pm_saving_per_year": 1e9}, floor))[0]


def test_dropping_pm_at_unknown_criticality_carries_its_caveat():
    dropped = {"pm_policy": "run_to_failure", "pm_saving_per_year": 10, "criticality": None}
    assert "cost alone" in sentences(fleet(dropped))[0]


def test_overdue_is_judged_by_todays_interval():
    machines = fleet(
        {"pm_next_due": datetime(2024, 2, 6)},  # 55 days past the advised 45, so 10 past today's 90
        {"pm_next_due": datetime(2024, 3, 20)},
        {"pm_next_due": datetime(2023, 1, 1), "pm_current_days": np.nan},
        {"pm_next_due": datetime(2024, 4, 30), "month_preventive_jobs": 1},
        {"pm_next_due": datetime(2024, 5, 1), "month_preventive_jobs": 2},
    )
    schedule = pm_schedule(machines, MARCH, MARCH.end)
    assert schedule.overdue[["asset_id", "days_overdue"]].to_numpy().tolist() == [["V1", 10]]
    assert schedule.due_next_month["asset_id"].tolist() == ["V2", "V3", "V4"]
    assert (schedule.done_in_month, schedule.completion) == (3, pytest.approx(2 / 3))


def test_pareto_shares_fall_back_to_failures():
    pareto = worst_machines(fleet({"year_failures": 1}, {"year_failures": 3}, {"year_failures": 0}))
    assert pareto.measure == "failures"
    assert pareto.rows[["label", "cumulative_share"]].to_numpy().tolist() == [["V2", 0.75], ["V1", 1]]


def test_only_notable_changes_are_news():
    columns = ["asset_id", "pm_policy", "pm_advised_days", "replace_verdict", "replace_year"]
    now = fleet({"pm_advised_days": 47}, {"pm_advised_days": 60}, {"replace_verdict": "replace_now"})
    changes = changed_advice(now, fleet({}, {}, {})[columns])
    assert [(change.asset_id, change.code) for change in changes] == [
        ("V2", "change.pm_advised_days"),
        ("V3", "change.replace_verdict"),
    ]


def test_a_service_due_after_a_stale_log_ends_is_not_called_overdue():
    kept = {"pm_policy": "keep_current", "pm_advised_days": 90}
    machines = fleet(*({**kept, "pm_next_due": datetime(2024, 3, day)} for day in (5, 25)))
    stale, complete = (
        pm_schedule(machines, MARCH, MARCH.end, ended) for ended in (datetime(2024, 3, 20), None)
    )
    assert (stale.overdue["asset_id"].tolist(), stale.due_next_month["asset_id"].tolist()) == (["V1"], ["V2"])
    assert complete.overdue["asset_id"].tolist() == ["V1", "V2"]
