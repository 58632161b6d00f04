"""The tests against chance, beside exact answers; then whole sites with and without something to find."""

from itertools import product

import numpy as np
import pytest
from scipy.stats import binom

from benchmarks.findings.sites import World, simulate
from siyana.analysis.insights import find_insights
from siyana.analysis.insights.chance import amount_p, best_cut_p, count_p
from siyana.domain.i18n.language import Language
from siyana.domain.settings import Settings


def test_a_count_has_the_binomial_tail():
    assert count_p([0, 3, 9], 20, 0.1) == pytest.approx(binom.sf([-1, 2, 8], 20, 0.1))


def test_a_sum_has_nearly_the_tail_of_every_possible_deal():
    amounts = np.random.default_rng(1).lognormal(0, 0.7, 15)
    own = amounts > np.quantile(amounts, 0.55)
    rest = np.delete(amounts, amounts.argmax())
    deals = np.array(list(product((0, 1), repeat=14)))
    chances = 0.1 ** deals.sum(axis=1) * 0.9 ** (14 - deals.sum(axis=1))
    exact = chances[deals @ rest >= amounts[own].sum() - amounts.max() - 1e-9].sum()
    assert exact <= amount_p(amounts, own, 0.1) < 10 * exact


def test_one_large_bill_is_no_pattern():
    amounts = np.array([1e6, *np.ones(99)])
    assert amount_p(amounts, np.arange(100) < 10, 0.1) == 1


def test_the_best_cut_is_judged_as_a_random_walks_would_be():
    steps = np.random.default_rng(2).normal(size=(4000, 400))
    share = np.arange(1, 401) / 400
    bridges = (steps.cumsum(axis=1) - share * steps.sum(axis=1, keepdims=True))[:, 19:380] / 20
    best = np.abs(bridges / np.sqrt(share * (1 - share))[19:380]).max(axis=1)
    assert (best > 3).mean() == pytest.approx(best_cut_p(np.array(3.0), 0.05), rel=0.3)


def findings(world, seed=0):
    return find_insights(simulate(world, seed), None, Settings()).findings


def test_alike_machines_and_parts_seldom_give_a_finding():
    worlds = (
        World(),
        World(cost_sigma=2),
        World(cost_tail=1.1, dates_only=True),
        World(staggered=True, growth=2),
    )
    assert sum(bool(findings(world, seed)) for world in worlds for seed in range(5)) <= 2


@pytest.mark.parametrize(
    ("world", "kind", "asset_ids", "part"),
    [
        (World(machine_rate=6), "bad_actor", ("M0",), None),
        (World(machine_cost=10), "bad_actor", ("M0",), None),
        (World(machine_cost=10, ledger_only=True), "bad_actor", ("M0",), None),
        (World(machine_rate_lately=20), "worse", ("M0",), None),
        (World(1, 5, failures_per_year=40, machine_rate_lately=0.05), "better", ("M0",), None),
        (World(part_rate=6), "part", (), "bearing"),
        (World(summer_rate=3), "season", (), None),
        (World(callbacks=0.2), "repeat", (), None),
        (World(induced=0.2), "after_pm", (), None),
    ],
)
def test_what_is_planted_is_found_and_can_be_said(world, kind, asset_ids, part):
    found = next(each for each in findings(world) if each.kind == kind)
    assert (found.asset_ids, found.part) == (asset_ids, part)
    english, arabic = (Language(code).finding(found.sentence) for code in ("en", "ar"))
    assert "{" not in english + arabic
    assert kind != "season" or "from June to August" in english
    assert kind != "worse" or "January 2025" in english


@pytest.mark.parametrize(
    ("world", "name"),
    [(World(types=12, callbacks=0.15), "repeats"), (World(types=12, induced=0.15), "after_pm")],
)
def test_rates_are_lower_bounds_of_the_true_ones(world, name):
    assert 0.06 < getattr(find_insights(simulate(world, 0), None, Settings()), name).rate < 0.16
