"""Only a change of advice that is more than noise is reported."""

import pandas as pd
import pytest

from siyana.analysis.report.changes import changed_advice

ADVICE = {
    "asset_id": "A",
    "active": True,
    "attention_rank": 1,
    "pm_policy": "interval",
    "pm_firmness": "fair",
    "pm_advised_days": 100,
    "pm_interval_hours": 2400,
    "pm_interval_low_hours": 2200,
    "pm_interval_high_hours": 2600,
    "replace_verdict": "plan",
    "replace_year": 2034,
    "replace_year_low": 2031,
    "replace_year_high": 2040,
}


@pytest.mark.parametrize(
    ("then", "now", "news"),
    [
        ({"pm_advised_days": 130}, {}, ["pm_advised_days"]),
        ({"pm_advised_days": 130}, {"pm_interval_high_hours": 3300}, []),
        ({"pm_firmness": "weak"}, {"pm_policy": "keep_current", "pm_firmness": "weak"}, []),
        ({"pm_firmness": "weak"}, {"pm_policy": "keep_current"}, ["pm_policy"]),
        ({}, {"replace_year": 2032}, []),
        ({}, {"replace_year": 2029}, ["replace_year"]),
        ({}, {"replace_year": 2038, "replace_verdict": "keep"}, []),
        ({}, {"replace_year": 2026, "replace_verdict": "replace_now"}, ["replace_verdict"]),
        ({"asset_id": "B"}, {}, ["new_machine"]),
    ],
)
def test_news(then, now, news):
    changes = changed_advice(pd.DataFrame([ADVICE | now]), pd.DataFrame([ADVICE | then]))
    assert [change.code for change in changes] == [f"change.{name}" for name in news]
