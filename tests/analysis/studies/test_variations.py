"""Cases beyond the worked examples: options, ties and degenerate numbers."""

import json
import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from siyana.analysis import run_study
from siyana.domain.cases import parse_case
from siyana.domain.i18n.language import Language
from siyana.render.study.text import as_json, as_lines


def figures(kind, **case):
    return run_study({"kind": kind, **case}).figures


def notes(kind, **case):
    return {note.code.removeprefix("study.") for note in run_study({"kind": kind, **case}).notes}


def test_interval_censored_lives_match_scipy():
    times, running, intervals = [120, 310], [400, 250], [[0, 100], [100, 200], [200, 300], [200, 300]]
    data = stats.CensoredData(uncensored=times, right=running, interval=intervals)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)

    weibull = figures("life", times=times, running=running, intervals=intervals)["weibull"]

    assert (weibull["shape"], weibull["scale"]) == pytest.approx((shape, scale), rel=1e-3)


def test_moments_give_the_samples_mean_and_variance():
    times = [150, 200, 235, 400, 150]

    weibull = figures("life", times=times, method="moments")["weibull"]

    law = stats.weibull_min(weibull["shape"], scale=weibull["scale"])
    assert (law.mean(), law.var()) == pytest.approx((np.mean(times), np.var(times, ddof=1)))
    assert weibull["anderson_darling_p"] is None


def test_rank_regression_recovers_lives_that_lie_on_the_line():
    median_ranks = (np.arange(1, 9) - 0.3) / 8.4
    times = stats.expon.ppf(median_ranks, scale=500).tolist()

    result = figures("life", times=times, method="rank-regression")

    assert (result["weibull"]["shape"], result["exponential"]["mean"]) == pytest.approx((1, 500), rel=0.01)


def test_reliability_hazard_and_repair_chances_follow_the_fitted_laws():
    result = figures("life", times=[10, 10, 10], at=[5], repair_times=[3, 1, 2, 3, 1], repair_within=[2])

    assert result["at"] == [pytest.approx({"age": 5, "reliability": math.exp(-0.5), "hazard": 0.1})]
    done = stats.weibull_min.cdf(2, 2.47914, scale=2.267268)
    assert result["repair"]["within"][0]["done"] == pytest.approx(done, rel=1e-4)


def test_lives_with_no_failure_have_no_law():
    result = figures("life", running=[100, 200])

    assert (result["weibull"], result["exponential"], result["mtbf"]) == (None, None, None)


def test_a_trend_is_reported_only_for_times_that_were_not_sorted():
    shrinking = [900, 800, 820, 500, 450, 200, 210, 60]

    assert "life.worsening" in notes("life", times=shrinking)
    assert "life.worsening" not in notes("life", times=sorted(shrinking, reverse=True))


def test_costs_paid_at_the_end_give_the_textbook_annual_cost():
    result = figures(
        "economic-life",
        price=1000,
        running_costs=[100, 100, 100, 900],
        resale=200,
        rate=0.1,
        costs_paid="end",
    )

    # (P - S)(A/P, 10%, 3) + S·i + the level running cost
    assert (result["years"], result["annual_cost"]) == (3, pytest.approx(800 * 0.402115 + 20 + 100, rel=1e-5))


def test_the_earliest_of_tied_lives_wins():
    assert figures("economic-life", price=0.3, running_costs=[0.1, 0.4, 0.4, 0.9])["years"] == 1


def test_a_falling_trend_never_gives_negative_costs():
    case = {"price": 100, "running_costs": [30, 20, 10], "extend_to": 6}

    assert figures("economic-life", **case)["running_costs"] == pytest.approx([30, 20, 10, 0, 0, 0])
    assert "economic.falls_to_zero" in notes("economic-life", **case)


def test_percentage_growth_continues_a_geometric_series():
    result = figures("economic-life", price=100, running_costs=[1, 2, 4], extend_to=6, cost_trend="growth")

    assert result["running_costs"] == pytest.approx([1, 2, 4, 8, 16, 32])


def test_a_short_resale_list_holds_its_last_value():
    case = {"price": 100, "running_costs": [10, 20], "resale": [60, 40], "extend_to": 4}

    assert figures("economic-life", **case)["annual_costs"][-1] == pytest.approx((100 - 40 + 100) / 4)
    assert "economic.resale_held" in notes("economic-life", **case)


def test_one_dear_year_before_cheap_ones_is_pointed_out():
    rival = {"price": 100, "running_costs": [0, 0, 500]}
    case = {"price": 100, "running_costs": [5, 60, 5, 5, 90], "age": 1, "challenger": rival}

    result = figures("economic-life", **case)

    assert (result["keep_for_years"], result["cheapest_keep_years"]) == (0, 3)
    assert "economic.cheap_years_follow" in notes("economic-life", **case)


def test_alternatives_at_no_interest_are_plain_sums_and_show_ties():
    options = {"own": [{"price": 300, "salvage": 60, "annual_cost": 10, "annual_increase": 10}]}

    result = figures("alternatives", years=3, options=options | {"lease": {"annual_cost": 100}})

    assert result["options"]["own"]["present_worth"] == pytest.approx(300)
    assert (result["best"], result["tied"]) == ("own", ["own", "lease"])


def test_an_option_that_ends_early_is_flagged_unless_it_repeats():
    short = {"price": 100, "life": 2}

    repeated = figures("alternatives", years=4, rate=0.1, options={"a": [short | {"repeat": True}]})

    assert repeated["options"]["a"]["present_worth"] == pytest.approx(100 + 100 / 1.1**2)
    assert "alternatives.idle" in notes("alternatives", years=4, options={"a": [short]})


def test_one_price_for_a_whole_round_is_questioned():
    case = {"items": 16, "failure_probability": [0.5, 0.5], "individual_cost": 850}

    assert "group.one_price" in notes("group-replacement", **case, group_cost=350)
    assert "group.one_price" not in notes("group-replacement", **case, group_cost_per_item=350)


def test_a_crew_for_five_thousand_machines_lists_every_size():
    rates = {"failure_rate": 0.01, "repair_rate": 0.5, "downtime_cost_per_hour": 25, "wage_per_day": 55}

    result = figures("repair-crew", machines=5000, **rates)

    costs = {int(crew): row["daily_cost"] for crew, row in result["shared"].items()}
    assert result["best"]["crew"] == min(costs, key=costs.get)
    # One technician keeps μ/λ machines running; with one each, a machine is down λ/(λ+μ) of the time.
    assert result["shared"]["1"]["down"] == pytest.approx(5000 - 50)
    assert result["split"]["5000"]["down"] == pytest.approx(5000 * 0.01 / 0.51)


POSITIVE = st.sampled_from([1e-12, 0.001, 0.5, 1, 3, 250, 1e6, 1e15])
AMOUNT = st.just(0) | POSITIVE
AMOUNTS = st.lists(AMOUNT, min_size=2, max_size=6)
SHAPE = st.sampled_from([0.05, 0.5, 1, 1.0001, 2, 50, 1000])
PM_COSTS = {"planned_cost": POSITIVE, "failure_cost": POSITIVE}
MACHINE = {"price": AMOUNT, "running_costs": AMOUNTS, "resale": AMOUNT}
MONEY = {"rate": st.sampled_from([0, 0.1, 0.99]), "extend_to": st.sampled_from([6, 40])}
ASSET = st.fixed_dictionaries({"price": AMOUNT, "salvage": AMOUNT, "life": st.integers(1, 9)})
EXTREMES = [
    ("life", {"times": AMOUNTS.filter(any), "repair_times": AMOUNTS, "at": AMOUNTS}),
    ("age-replacement", {"shape": SHAPE, "scale": POSITIVE, "location": AMOUNT, **PM_COSTS}),
    ("age-replacement", {"hazard": st.lists(st.sampled_from([0, 0.3, 1]), min_size=1), **PM_COSTS}),
    ("minimal-repair", {"shape": SHAPE, "scale": POSITIVE, **PM_COSTS}),
    (
        "group-replacement",
        {
            "items": st.integers(1, 9),
            "failure_counts": AMOUNTS.filter(any),
            "individual_cost": AMOUNT,
            "group_cost": AMOUNT,
        },
    ),
    ("economic-life", {**MACHINE, **MONEY, "age": st.just(1), "challenger": st.fixed_dictionaries(MACHINE)}),
    ("replacement-plan", {**MACHINE, **MONEY, "age": st.integers(0, 6), "years": st.integers(1, 3)}),
    (
        "alternatives",
        {"years": st.integers(1, 9), "options": st.fixed_dictionaries({"a": ASSET, "b": ASSET})},
    ),
    (
        "repair-crew",
        {
            "machines": st.integers(1, 9),
            "failure_rate": POSITIVE,
            "repair_rate": POSITIVE,
            "downtime_cost_per_hour": AMOUNT,
            "wage_per_day": AMOUNT,
        },
    ),
]


@pytest.mark.parametrize(("kind", "keys"), EXTREMES, ids=[kind for kind, _ in EXTREMES])
@given(data=st.data())
def test_any_valid_numbers_give_strict_json_and_words(kind, keys, data):
    case = parse_case({"kind": kind, **data.draw(st.fixed_dictionaries(keys))})

    with warnings.catch_warnings(action="error"):
        study = run_study(case)
        words = " ".join(as_lines(case, study, Language("en"))).split()

    assert json.loads(as_json(study, Language("ar")), parse_constant=pytest.fail)["verdict"]
    assert not {"nan", "inf", "unknown"} & set(words)
