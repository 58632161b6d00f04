from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from siyana.analysis.models.life import Weibull
from siyana.analysis.models.pm import (
    PmCosts,
    age_replacement,
    age_replacement_from_hazards,
    minimal_repair,
)
from siyana.domain.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    ("law", "costs", "failure_free", "interval", "cost_rate"),
    [
        (Weibull(2.4913, 31.775), PmCosts(100, 600), 0, 14.29583, 11.91281),
        (Weibull(3.5761, 25.675), PmCosts(350, 850), 0, 17.98273, 27.82679),
        (Weibull(2.5, 0.5), PmCosts(1, 5), 0, 0.2465235, 6.924085),
        (Weibull(2.5, 1000), PmCosts(1, 5), 200, 580.7754, 0.002349651),
    ],
)
def test_worked_examples(law, costs, failure_free, interval, cost_rate):
    decision = age_replacement(law, costs, failure_free)
    assert (decision.interval, decision.cost_rate) == pytest.approx((interval, cost_rate), rel=1e-6)


def test_dodsons_table():
    """Interval over scale, by cost ratio and shape (Dodson, 1994). It is itself off in five cells."""
    table = pd.read_csv(Path(__file__).with_name("dodson_1994.csv"), index_col=0).stack()
    off = [
        (ratio, float(shape))
        for (ratio, shape), printed in table.items()
        if abs(age_replacement(Weibull(float(shape), 1), PmCosts(1, ratio)).interval - printed) > 0.001
    ]
    assert len(table) == 296
    assert off == [(ratio, 1.5) for ratio in (2.0, 2.2, 2.4, 2.6, 2.8)]


@pytest.mark.parametrize(("shape", "failure_cost"), [(1, 5), (0.7, 5), (3, 1), (3, 0.5), (1.01, 1.5)])
def test_no_wear_or_a_cheap_failure_means_run_to_failure(shape, failure_cost):
    decision = age_replacement(Weibull(shape, 1000), PmCosts(1, failure_cost))
    assert (decision.policy, decision.interval) == ("run_to_failure", None)
    assert decision.cost_rate == pytest.approx(failure_cost / stats.weibull_min(shape, scale=1000).mean())


def test_without_wear_a_long_failure_free_period_is_the_interval():
    decision = age_replacement(Weibull(1, 100), PmCosts(1, 5), failure_free=200)
    assert (decision.interval, decision.cost_rate) == pytest.approx((200, 1 / 200))


def test_the_conveyor_belts_hazard_table():
    hazards = [0] * 10 + [0.04, 0.09, 0.14, 0.19, 0.26, 0.33, 0.40, 0.47, 0.54, 0.61]
    decision = age_replacement_from_hazards(hazards, PmCosts(500, 1250))
    assert (decision.interval, decision.cost_rate) == pytest.approx((11, 48.18182))


def test_a_constant_hazard_table_means_run_to_failure():
    decision = age_replacement_from_hazards([0.1] * 12, PmCosts(1, 5))
    assert (decision.policy, decision.cost_rate) == ("run_to_failure", pytest.approx(0.5))


def test_minimal_repair():
    decision = minimal_repair(Weibull(2.5, 1000), PmCosts(1, 5))
    assert (decision.interval, decision.cost_rate) == pytest.approx((446.6584, 0.003731412))
    assert minimal_repair(Weibull(2, 1000), PmCosts(4, 1)).interval == pytest.approx(2000)
    assert minimal_repair(Weibull(1, 1000), PmCosts(1, 5)).policy == "run_to_failure"


def test_bad_costs_and_hazards_are_refused():
    with pytest.raises(InputError, match="planned_cost"):
        PmCosts(0, 5)
    with pytest.raises(InputError, match="between 0 and 1"):
        age_replacement_from_hazards([0.5, 1.5], PmCosts(1, 5))


@given(st.floats(1.5, 30), st.floats(1e-6, 1e9), st.floats(3, 1e4))
def test_the_interval_beats_its_neighbours_by_numerical_integration(shape, scale, ratio):
    def cost_rate(interval):
        cycle, _ = integrate.quad(lambda age: np.exp(-(age**shape)), 0, interval / scale)
        return (ratio - (ratio - 1) * np.exp(-((interval / scale) ** shape))) / (cycle * scale)

    best = age_replacement(Weibull(shape, scale), PmCosts(1, ratio))
    assert best.cost_rate == pytest.approx(cost_rate(best.interval), rel=1e-6)
    assert best.cost_rate < min(cost_rate(best.interval * 0.99), cost_rate(best.interval * 1.01))
    assert cost_rate(best.interval_low) == pytest.approx(1.02 * best.cost_rate, rel=1e-6)
