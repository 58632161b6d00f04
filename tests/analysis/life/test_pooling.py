import numpy as np
import pytest
from scipy import integrate, special, stats

from siyana.analysis.life import Lives, fit_weibulls
from siyana.analysis.life.frailty import Frailty
from siyana.analysis.life.groups import Groups
from siyana.analysis.life.pooling import pool

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def weibull_lives(shape, scales, counts, seed=0):
    unit = np.repeat(np.arange(len(scales)), counts)
    ages = np.array(scales)[unit] * np.random.default_rng(seed).weibull(shape, len(unit))
    return Lives.of(unit, ages, np.ones(len(unit)), units=len(scales))


def test_the_marginal_likelihood_matches_numerical_integration():
    lives, shapes = weibull_lives(2, [1, 1.5, 0.8, 1.2], [4, 3, 6, 2]), np.array([[1.2], [2.0], [3.0]])
    rates = Frailty(lives, Groups(np.zeros(4, dtype=int), 1), shapes).rates(np.array([0.3]))[0]
    log_scales, frailties = np.linspace(-3, 3, 601)[:, None], np.linspace(1e-4, 12, 1500)
    expected = []
    for shape, spread in zip(shapes[:, 0], rates.frailty_shape[:, 0], strict=True):
        rate, likelihood = frailties * np.exp(-shape * log_scales), 1.0
        for ages in (lives.sample(unit).age for unit in range(4)):
            density = (
                (rate * shape) ** len(ages) * ages.prod() ** (shape - 1) * np.exp(-rate * (ages**shape).sum())
            )
            likelihood *= integrate.trapezoid(
                density * stats.gamma.pdf(frailties, spread, scale=1 / spread), frailties
            )
        expected.append(np.log(integrate.trapezoid(likelihood, log_scales[:, 0]) / np.sqrt(2 * np.pi)))
    assert rates.log_likelihood[:, 0] == pytest.approx(expected, abs=0.03)


def test_a_lone_units_rate_has_its_exact_gamma_posterior():
    lives = weibull_lives(1, [100], [6])
    beliefs = pool(lives, np.array([0]))
    assert beliefs.log_scale[0, -1] == pytest.approx(np.log(lives.age.sum()) - special.digamma(6), abs=0.01)
    assert beliefs.log_scale_error[0, -1] == pytest.approx(np.sqrt(special.polygamma(1, 6)), rel=0.05)


@pytest.mark.parametrize("count", [300, 100_000])
def test_many_lives_outweigh_the_prior(count):
    lives = weibull_lives(2.5, [1000], [count])
    beliefs, plain = pool(lives, np.array([0])), fit_weibulls(lives)
    assert beliefs.shapes.value == pytest.approx(plain.shape, rel=0.01)
    assert beliefs.scales.value == pytest.approx(plain.scale, rel=0.01)
    width = np.log(beliefs.shapes.high / beliefs.shapes.low)
    assert width == pytest.approx(2 * 1.645 * plain.log_shape_error, rel=0.05)


def test_a_scale_is_drawn_toward_its_types_by_how_little_it_has_shown():
    typical = 1000 * np.exp(0.25 * stats.norm.ppf((np.arange(30) + 0.5) / 30))
    lives = weibull_lives(3, [*typical, 500, 500, 1000], [*[8] * 30, 1, 80, 0])
    *_, glimpsed, well_known, unseen = pool(lives, np.zeros(33, dtype=int)).scales.value
    assert well_known == pytest.approx(500, rel=0.1)
    assert well_known * 1.2 < glimpsed < unseen
    assert unseen == pytest.approx(1000, rel=0.15)


def test_groups_in_any_order_keep_their_own_shapes():
    lives = weibull_lives(np.repeat([3, 1, 3, 1, 3], [60, 60, 60, 60, 2]), [1000] * 5, [60, 60, 60, 60, 2])
    beliefs = pool(lives, np.array([7, 2, 7, 2, 0]))
    assert beliefs.wears.tolist() == [True, False, True, False, False]
    assert beliefs.known.tolist() == [True, True, True, True, False]


def test_five_lives_at_random_seldom_pass_for_wear():
    wears = [pool(weibull_lives(1, [1000], [5], seed), np.array([0])).wears[0] for seed in range(150)]
    assert np.mean(wears) <= 0.1
