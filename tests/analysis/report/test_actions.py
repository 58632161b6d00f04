"""Which actions reach page one, in what order and in what words."""

from datetime import datetime
from types import SimpleNamespace

import pandas as pd

from siyana.analysis.report.actions import rank_actions
from siyana.analysis.report.changes import changed_advice
from siyana.analysis.report.priorities import worst_machines
from siyana.analysis.results.buying import Buying
from siyana.analysis.results.insights import Insight, Insights
from siyana.analysis.results.replacement import CREWS
from siyana.analysis.results.systems import Systems
from siyana.domain.findings import Finding
from siyana.domain.i18n.language import Language
from siyana.domain.schema.frames import empty
from siyana.domain.schema.report import REPORT_COMPONENTS
from siyana.render.verdicts import replacement_words
from tests.analysis.report.fleets import LONGER, fleet

ENGLISH = Language("en", currency="IQD")


def actions(machines, findings=(), missing=()):
    return rank_actions(
        machines, empty(REPORT_COMPONENTS), empty(CREWS), Insights(findings), Buying(), Systems(), missing
    )


def sentences(machines):
    return [ENGLISH.finding(action.sentence) for action in actions(machines)]


def finding(money, headline=True):
    return Insight(Finding("alert.no_jobs"), "part", money, None, 1, 0.5, 0.01, "firm", headline=headline)


def savings(*amounts):
    return fleet(*({"asset_type": f"T{money}", "saving_per_year": money} for money in amounts))


def test_like_advice_is_said_once_with_its_sum():
    assert sentences(fleet(*[{"saving_per_year": 4.1e6 / 12}] * 12)) == [
        "Service 12 “Ventilator” units every 45 days instead of every 90 days: "
        "saves about 4.1 million IQD a year."
    ]


def test_opposite_advice_and_untyped_machines_are_not_merged():
    untyped = {"asset_type": None, "saving_per_year": 1}
    machines = fleet({"saving_per_year": 5}, {"saving_per_year": 9, **LONGER}, untyped, untyped)
    assert [action.asset_ids for action in actions(machines)] == [("V2",), ("V1",), ("V3",), ("V4",)]


def test_safety_comes_before_money_and_states_its_price():
    floor = {"saving_per_year": -300, "reason": "reliability_floor"}
    assert "reliability floor, for about 300 IQD" in sentences(fleet({"saving_per_year": 1e9}, floor))[0]


def test_a_saving_is_shown_as_cost_today_cost_after_and_the_assumption_between():
    costs = {"today_cost_per_year": 5200, "proposal_cost_per_year": 4200, "saving_per_year": 1000}
    failures = {"today_failures_per_year": 3, "proposal_failures_per_year": 1.25}
    ends = {"saving_low_per_year": 300, "saving_high_per_year": 1600}
    (action,) = actions(fleet(*[costs | failures | ends] * 2))
    assert " ".join(map(ENGLISH.finding, action.basis)) == (
        "Services and failures cost 10,400 a year today and 8,400 after, if failures go from 6 to 2.5 a "
        "year. The saving is likely 600 to 3,200."
    )


def test_dropping_a_pm_is_one_trial_on_some_units_and_never_an_order_to_stop():
    tried = {
        "asset_type": None,
        "change": "trial",
        "reason": "no_wear",
        "wear": "not_shown",
        "trial_days": 180,
        "trial_until": datetime(2026, 5, 1),
        "today_cost_per_year": 100,
        "today_failures_per_year": 1,
        "proposal_failures_per_year": 1,
    }
    takes_part = {"in_trial": True, "less_pm": True, "proposal_days": 180, "saving_per_year": 25}
    compared = {"proposal_days": 90, "saving_per_year": 0, "proposal_cost_per_year": 100}
    machines = fleet(*[tried | takes_part | {"proposal_cost_per_year": 75}] * 2, *[tried | compared] * 3)
    (action,) = actions(machines)
    assert (action.basis[1].values["today"], action.basis[1].values["after"]) == (200, 150)
    assert "No wear" not in sentences(machines.assign(wear="shown"))[0]
    assert ENGLISH.finding(action.sentence) == (
        "No wear shows in 5 machines. On 2 machines, try a service every 6 months instead of every 90 days, "
        "keeping inspections and safety tests: it may save about 50 IQD a year."
    )
    assert action.conditional
    assert "by May 2026" in ENGLISH.finding(action.basis[0])


def test_findings_rank_among_savings_and_their_stake_is_no_saving():
    ranked = actions(savings(1000, 100), (finding(2000), finding(9e9, headline=False), finding(40)))
    assert [(action.money_per_year, action.at_stake_per_year) for action in ranked] == [
        *((1000, None), (None, 2000), (100, None), (None, 40))
    ]


def test_page_one_has_room_for_the_first_finding_and_the_first_saving():
    assert [action.kind for action in actions(savings(*range(1, 9)), (finding(None),))[:5]] == [
        *["pm"] * 4,
        "part",
    ]
    assert [action.kind for action in actions(savings(1), (finding(1e6),) * 8)[:5]] == [*["part"] * 4, "pm"]


def test_there_is_one_request_for_data_and_it_comes_last():
    missing = (Finding("missing.wage"), Finding("missing.budget"))
    assert [action.kind for action in actions(savings(5), (finding(1),), missing)] == ["pm", "part", "data"]


def test_worst_means_failures_and_not_hours_of_pm():
    pareto = worst_machines(
        fleet({"year_failures": 1, "year_downtime_hours": 900}, {"year_failures": 3}, {"year_failures": 0})
    )
    assert pareto.rows[["label", "cumulative_share"]].to_numpy().tolist() == [["V2", 0.75], ["V1", 1]]


def test_only_notable_changes_are_news():
    now = fleet({"proposal_days": 47}, {"proposal_days": 61}, {"replace_verdict": "replace_now"})
    assert [(change.asset_id, change.code) for change in changed_advice(now, fleet({}, {}, {}))] == [
        ("V2", "change.pm_advised_days"),
        ("V3", "change.replace_verdict"),
    ]


def test_a_machines_verdict_and_page_one_both_tell_where_the_capital_request_moved_it():
    due = {
        "replace_verdict": "plan",
        "replace_reason": "year_ahead",
        "replace_year": 2026,
        "replace_price": 900,
    }
    years = {
        "asset_id": ["V1", "V2", "V3", "V4"],
        "best_year": 2026,
        "planned_year": [2026, 2027, 2025, None],
    }
    machines = fleet(*[due] * 4, capital=SimpleNamespace(items=pd.DataFrame(years)))
    told = [
        replacement_words(row, ENGLISH).why.partition("ahead. ")[2] for row in machines.to_dict("records")
    ]
    assert told[0] == ""
    assert told[1].startswith("The capital request has it in 2027")
    assert told[2].startswith("The capital request brings it forward to 2025")
    assert told[3] == "The budget has no room for it in the next five years."
    (budget,) = (action for action in actions(machines) if action.sentence.code == "action.budget")
    assert (budget.asset_ids, budget.sentence.values["year"]) == (("V3",), 2025)
