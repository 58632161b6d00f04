"""Each decision is taken once, and its words agree with it."""

from datetime import datetime

import numpy as np
import pytest

from siyana.analysis.report.priorities import pm_schedule
from siyana.domain.i18n.language import Language
from siyana.render.verdicts import pm_verdicts, replacement_verdicts
from tests.analysis.report.fleets import MARCH, fleet

ENGLISH = Language("en", currency="IQD")
COST_ALONE = " This weighs cost alone, not safety or the maker's rules."
NO_PM = {"pm_policy": "run_to_failure", "pm_advised_days": np.nan, "criticality": None}


@pytest.mark.parametrize(
    ("advice", "sentence"),
    [
        (
            {"pm_saving_per_year": 4.13e6},
            "Service every 45 days instead of every 90 days. Saves about 4.1 million IQD a year.",
        ),
        (
            {"pm_current_days": np.nan, "pm_saving_per_year": -2000},
            "Service every 45 days. Costs about 2,000 IQD a year more than today.",
        ),
        (
            {"pm_advised_days": 290, "pm_current_days": 315},
            "Service every 41 weeks instead of every 45 weeks.",
        ),
        ({"pm_advised_days": 93, "pm_saving_per_year": 7}, "Keep servicing every 90 days."),
        (
            {"pm_advised_days": 90, "pm_clock": "age", "pm_current_clock": "calendar"},
            "Service every 90 days. Count from the last service or repair.",
        ),
        ({"pm_advised_days": 487, "pm_visit": "overhaul"}, "Overhaul every 16 months."),
        ({"pm_visit": "inspection"}, "Inspect every 45 days, to find hidden faults."),
        (
            {"pm_advised_days": 99, "criticality": None},
            "Service every 99 days instead of every 90 days." + COST_ALONE,
        ),
        ({**NO_PM, "pm_current_days": np.nan}, "Run to failure: repair when it breaks." + COST_ALONE),
        (
            {**NO_PM, "pm_trial_days": 180, "pm_in_trial": True, "pm_saving_per_year": 9},
            "As a trial, service every 6 months instead of every 90 days. Inspections and safety tests stay."
            " The plan keeps today's interval until this is accepted." + COST_ALONE,
        ),
        (
            {"pm_policy": "locked", "pm_advised_days": np.nan, "pm_current_days": np.nan},
            "Keep the interval that the law or the maker sets.",
        ),
    ],
)
def test_pm_advice_in_words(advice, sentence):
    assert pm_verdicts(fleet(advice), ENGLISH)[0].in_full == sentence


@pytest.mark.parametrize("code", ["en", "ar"])
def test_a_changed_interval_never_reads_like_todays(code):
    random, language = np.random.default_rng(0), Language(code)
    today = np.exp(random.uniform(np.log(0.2), np.log(2000), 1500))
    advised = today * random.uniform(0.85, 1.15, len(today))
    machines = fleet(
        *({"pm_advised_days": a, "pm_current_days": t} for a, t in zip(advised, today, strict=True))
    )
    changed = machines[machines["pm_change"] != "keep"]
    assert len(changed) > 500
    pairs = zip(changed["pm_quoted_days"], changed["pm_current_days"], strict=True)
    assert [pair for pair in pairs if language.interval(pair[0]) == language.interval(pair[1])] == []


def test_cost_alone_is_less_pm_where_nobody_has_said_how_critical_it_is():
    unrated = {"criticality": None}
    machines = fleet(
        NO_PM,
        {**unrated, "pm_advised_days": 120},
        {**unrated, "pm_advised_days": 92},
        unrated,
        {"pm_advised_days": 120},
        {**unrated, "pm_advised_days": 120, "critical": True},
    )
    assert machines["pm_on_cost_alone"].tolist() == [True, True, False, False, False, False]


@pytest.mark.parametrize(
    ("timing", "brief", "year"),
    [
        ("year", "2036", 2036),
        ("range", "2033 to 2041", 0),
        ("from", "2033 or later", 0),
        ("review", "Review", 0),
    ],
)
def test_a_far_replacement_year_is_given_only_as_a_range(timing, brief, year):
    years = {"replace_year": 2036, "replace_year_low": 2033, "replace_year_high": 2041}
    machines = fleet({"replace_verdict": "plan", "replace_timing": timing, **years})
    (verdict,) = replacement_verdicts(machines, ENGLISH)
    assert (verdict.brief, machines["replace_quoted_year"].fillna(0)[0]) == (brief, year)
    assert ("2036" in verdict.in_full) == bool(year)


def test_overdue_is_judged_by_the_interval_in_use():
    late = {"last_pm": datetime(2023, 12, 23)}  # 100 days before April, so 10 past today's 90
    longer = {**late, "pm_advised_days": 150, "pm_plan_due": datetime(2024, 5, 21)}
    machines = fleet(
        {**late, "pm_plan_due": datetime(2024, 2, 6)},
        {"last_pm": datetime(2024, 2, 4), "pm_plan_due": datetime(2024, 3, 20)},  # past only the new advice
        {**late, "pm_plan_due": datetime(2024, 2, 6), "pm_current_days": np.nan},
        {**longer, "month_preventive_jobs": 1},
        {**longer, "critical": True},
        {**late, "pm_current_clock": "age", "last_renewal": datetime(2024, 3, 1), "month_preventive_jobs": 2},
        {**late, "active": False},
        {**late, "pm_interval_days": np.nan},  # 90 days is only the mean of irregular PMs
    )
    schedule = pm_schedule(machines, MARCH)
    assert schedule.overdue[["asset_id", "days_overdue"]].to_numpy().tolist() == [["V5", 10], ["V1", 10]]
    assert schedule.due_next_month["asset_id"].tolist() == ["V2", "V3"]
    assert set(schedule.due_next_month["due"]) == {MARCH.end}
    assert (schedule.done_in_month, schedule.completion) == (3, 0.5)


def test_a_service_owed_after_a_stale_log_ends_is_not_called_overdue():
    owed_in_march = [{"last_pm": datetime(2023, 12, day)} for day in (6, 26)]
    stale, complete = (fleet(*owed_in_march, log_ended=ended) for ended in (datetime(2024, 3, 20), None))
    assert stale["pm_days_overdue"].fillna(0).tolist() == [27, 0]
    assert complete["pm_days_overdue"].tolist() == [27, 7]
