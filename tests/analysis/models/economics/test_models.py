"""Each model against a closed form, brute force, simulation or another library."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.regression.linear_model import OLS

from siyana.analysis import (
    Asset,
    Discounting,
    InputError,
    Workshop,
    capital_plan,
    challenge,
    compare_alternatives,
    cost_trend,
    economic_life,
    group_replacement,
    interest_factors,
    replacement_plan,
)
from siyana.analysis.models.economics.lines import fit_lines, rise_p_value

MONEY = st.builds(Discounting, st.sampled_from([0, 0.05, 0.3]), st.sampled_from(["start", "end"]))
COSTS = st.lists(st.integers(0, 60), min_size=2, max_size=6)


def test_interest_factors_match_the_printed_tables():
    table = [2.5937, 0.3855, 15.937, 0.06275, 6.1446, 0.16275, 3.7255]

    assert list(vars(interest_factors(0.10, 10)).values()) == pytest.approx(table, rel=2e-4)
    assert list(vars(interest_factors(0, 4)).values()) == [1, 1, 4, 0.25, 4, 0.25, 1.5]


def test_the_three_forms_of_annual_cost():
    asset = compare_alternatives({"a": [Asset(12000, salvage=2000)]}, 10, 0.1).options["a"].assets[0]

    assert (asset.capital_recovery, asset.sinking_fund) == pytest.approx((1827.45, 1827.45), rel=1e-5)
    assert asset.straight_line == pytest.approx(1000 + 550 + 200)


def test_the_fleets_lines_match_statsmodels():
    random = np.random.default_rng(0)
    group = np.repeat(np.arange(20), random.integers(3, 12, 20))
    year = 2000.0 + np.arange(len(group)) % 17
    cost = 1e6 + 500 * year + random.normal(0, 2000, len(group))

    lines = fit_lines(group, year, cost, 20)

    rise = rise_p_value(lines.slope, lines.slope_error, lines.degrees_of_freedom)
    for machine in range(20):
        fit = OLS(cost[group == machine], np.vander(year[group == machine] - 2000, 2)).fit()
        ours = lines.slope, lines.slope_error, lines.r_squared, 2 * np.minimum(rise, 1 - rise)
        theirs = fit.params[0], fit.bse[0], fit.rsquared, fit.pvalues[0]
        assert [figure[machine] for figure in ours] == pytest.approx(theirs, rel=1e-6)


def test_the_prediction_band_matches_statsmodels():
    costs, ahead = [40000, 52000, 65000, 75000, 95000, 120000], np.array([3.0, 12.0])
    fit = OLS(costs, np.vander(np.arange(1.0, 7), 2)).fit()

    expected = fit.get_prediction(np.vander(ahead, 2)).conf_int(obs=True, alpha=0.1)

    assert np.column_stack(cost_trend(costs).band(ahead)) == pytest.approx(expected)


def test_level_costs_have_no_slope_and_nothing_to_test():
    trend = cost_trend([0.1] * 7)

    assert (trend.slope, trend.r_squared, trend.tests.slope_t) == (0, None, None)


@given(COSTS, MONEY)
def test_a_next_year_dearer_than_the_annual_cost_is_what_raises_it(costs, money):
    resale = 100 * 0.7 ** np.arange(1, len(costs) + 1)
    annual = economic_life(100, costs, resale, money).annual_costs

    next_years = challenge(100, costs, 0, 1.0, resale, money).next_year_costs

    payments = money.payments(len(costs))
    assert np.cumsum(next_years * payments) / np.cumsum(payments) == pytest.approx(annual)


def cost_of_sequence(replacements, price, costs, resale, age, money):
    total, worth = 0.0, [price, *resale]
    for year, replace in enumerate(replacements):
        if replace:
            total, age = total + (price - worth[age]) / (1 + money.rate) ** year, 0
        if age == len(costs):
            return math.inf
        total += costs[age] / (1 + money.rate) ** (year + (money.costs_paid == "end"))
        age += 1
    return total - worth[age] / (1 + money.rate) ** len(replacements)


@given(COSTS, st.integers(1, 2), st.integers(1, 7), MONEY)
def test_the_plan_is_the_cheapest_of_every_possible_sequence(costs, age, years, money):
    resale = [100 - 15 * year for year in range(1, len(costs) + 1)]
    totals = {
        sequence: cost_of_sequence(sequence, 100, costs, resale, age, money)
        for sequence in itertools.product([False, True], repeat=years)
    }
    least = pytest.approx(min(totals.values()), abs=1e-7)

    plan = replacement_plan(100, costs, age, years, resale, money)

    assert plan.total_cost == least
    assert totals[tuple(decision == "replace" for decision in plan.decisions)] == least
    first_choices = {sequence[0] for sequence, total in totals.items() if total == least}
    assert first_choices == {"keep": {False}, "replace": {True}, "either": {False, True}}[plan.decisions[0]]


def test_the_renewal_recursion_matches_simulated_items():
    chances, items = [0.09, 0.16, 0.24, 0.36, 0.12, 0.03], 100_000
    lives = np.random.default_rng(0).choice(np.arange(1, 7), size=(items, 6), p=chances)

    simulated = np.bincount(lives.cumsum(axis=1).ravel())[1:7]

    assert group_replacement(items, chances, 1, 1).failures == pytest.approx(simulated, rel=0.03)


def test_the_queue_matches_a_simulated_workshop():
    machines, crew, random = 8, 2, np.random.default_rng(0)
    fails_at, free_at, waits, downs = random.exponential(4, machines), np.zeros(crew), [], []
    for repair, life in random.exponential([1, 4], (40_000, 2)):
        machine, technician = fails_at.argmin(), free_at.argmin()
        waits.append(max(free_at[technician] - fails_at[machine], 0))
        downs.append(waits[-1] + repair)
        free_at[technician] = fails_at[machine] + downs[-1]
        fails_at[machine] = free_at[technician] + life

    queue = Workshop(machines, 0.25, 1, 1, 1).shared(crew)

    hours = free_at.max()
    simulated = sum(downs) / hours, np.mean(waits), (sum(downs) - sum(waits)) / hours / crew
    assert (queue.down, queue.waiting_hours, queue.utilisation) == pytest.approx(simulated, rel=0.04)


@given(st.integers(1, 40), st.floats(0.001, 5), st.floats(0, 100), st.floats(1, 500))
def test_bisection_finds_the_cheapest_of_all_crews(machines, failure_rate, downtime_cost, wage):
    workshop = Workshop(machines, failure_rate, 1, downtime_cost, wage)
    sizes = range(1, machines + 1)

    costs = [policy(crew).daily_cost for crew in sizes for policy in (workshop.shared, workshop.split)]

    assert workshop.best().daily_cost == pytest.approx(min(costs))


def test_an_uneven_split_adds_up_its_groups():
    three, two = (Workshop(size, 0.2, 1, 25, 55).shared(1).daily_cost for size in (3, 2))

    assert Workshop(7, 0.2, 1, 25, 55).split(3).daily_cost == pytest.approx(three + 2 * two)


@pytest.mark.parametrize("seed", range(15))
def test_the_capital_plan_is_the_cheapest_of_every_affordable_one(seed):
    random = np.random.default_rng(seed)
    prices, budgets = random.integers(1, 10, 7), random.integers(0, 14, 3)
    extra = np.cumsum(random.uniform(0, 9, (7, 4)), axis=1)
    plans = np.array(list(itertools.product(range(4), repeat=7)))
    affordable = plans[np.all([(plans == year) @ prices <= budgets[year] for year in range(3)], axis=0)]

    years = capital_plan(prices, extra, budgets)

    assert (affordable == years).all(axis=1).any()
    assert extra[range(7), years].sum() == pytest.approx(extra[range(7), affordable].sum(axis=1).min())


def test_a_critical_machine_goes_first_even_when_its_delay_is_cheap():
    years = capital_plan([10, 10], [[0, 100, 200], [0, 1, 2]], [10, 10], critical=[False, True])

    assert years.tolist() == [1, 0]


def test_a_large_capital_plan_is_near_its_lower_bound_and_prints_nothing(capfd):
    from scipy import sparse
    from scipy.optimize import linprog

    random = np.random.default_rng(0)
    prices = random.choice([2e4, 5e4, 3e5], 1000) * random.choice([1, 1.2], 1000)
    extra = (prices * random.uniform(0.01, 0.3, 1000))[:, None] * np.arange(6) ** 1.3
    budgets = [prices.sum() / 8] * 5
    spend = sparse.kron(prices, sparse.eye_array(5, 6))
    once = sparse.kron(sparse.eye_array(1000), np.ones(6))
    bound = linprog(extra.ravel(), spend, budgets, once, np.ones(1000)).fun

    years = capital_plan(prices, extra, budgets)

    assert (np.bincount(years, prices)[:5] <= budgets).all()
    assert extra[range(1000), years].sum() <= 1.005 * bound
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: Discounting(-0.1), "rate"),
        (lambda: Discounting(0.1, "middle"), "costs_paid"),
        (lambda: economic_life(-1, [1, 2]), "price"),
        (lambda: economic_life(1, []), "running_costs"),
        (lambda: economic_life(1, [1, 2], [1]), "resale"),
        (lambda: challenge(1, [1, 2], 2, 1), "age"),
        (lambda: replacement_plan(1, [1, 2], -1, 5), "age"),
        (lambda: cost_trend([1]), "two or more years"),
        (lambda: group_replacement(5, [0.5, 0.4], 1, 1), "failure_probability"),
        (lambda: compare_alternatives({"a": [Asset(start=3)]}, 3), "start"),
        (lambda: Workshop(4, 0, 1, 1, 1), "failure_rate"),
        (lambda: capital_plan([1], [[0, 1]], [1, 1]), "extra_costs"),
    ],
)
def test_a_bad_argument_is_named(call, name):
    with pytest.raises(InputError, match=name):
        call()
