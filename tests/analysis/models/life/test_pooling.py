import numpy as np
import pytest
from scipy import integrate, special, stats

from siyana.analysis.models.life import Lives, fit_weibulls
from siyana.analysis.models.life.frailty import Frailty
from siyana.analysis.models.life.groups import Groups
from siyana.analysis.models.life.prior import UsualScales
from siyana.analysis.models.repair.inference import Pool
from siyana.analysis.models.repair.prior import RENEWAL_ONLY, learn_prior
from siyana.analysis.models.repair.stretches import Stretches

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def pool(lives, group, second=None):
    units = Pool(Stretches.of_lives(lives), group, second)
    survey = units.survey(RENEWAL_ONLY)
    return units.posterior(survey, learn_prior([survey]))


def weibull_lives(shape, scales, counts, seed=0):
    unit = np.repeat(np.arange(len(scales)), counts)
    ages = np.array(scales)[unit] * np.random.default_rng(seed).weibull(shape, len(unit))
    return Lives.of(unit, ages, np.ones(len(unit)), units=len(scales))


def test_the_marginal_likelihood_matches_numerical_integration():
    lives, shapes = weibull_lives(2, [1, 1.5, 0.8, 1.2], [4, 3, 6, 2]), np.array([[1.2], [2.0], [3.0]])
    rates = Frailty.of_lives(lives, Groups(np.zeros(4, dtype=int), 1), shapes).rates(np.array([0.3]))[0]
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
    posterior = pool(lives, np.array([0]))
    assert posterior.processes.log_scale[0, -1] == pytest.approx(
        np.log(lives.age.sum()) - special.digamma(6), abs=0.01
    )
    assert posterior.log_scale_error[0, -1] == pytest.approx(np.sqrt(special.polygamma(1, 6)), rel=0.05)


@pytest.mark.parametrize("count", [300, 100_000])
def test_many_lives_outweigh_the_prior(count):
    lives = weibull_lives(2.5, [1000], [count])
    posterior, plain = pool(lives, np.array([0])), fit_weibulls(lives)
    assert posterior.shapes.value == pytest.approx(plain.shape, rel=0.01)
    assert posterior.scales.value == pytest.approx(plain.scale, rel=0.01)
    width = np.log(posterior.shapes.high / posterior.shapes.low)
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
    posterior = pool(lives, np.array([7, 2, 7, 2, 0]))
    assert posterior.wears.tolist() == [True, False, True, False, False]
    assert posterior.known.tolist() == [True, True, True, True, False]


def test_a_unit_that_half_belongs_counts_for_half():
    lives, shapes = weibull_lives(2, [1, 1.5], [4, 6]), np.array([[1.0], [2.0]])
    doubled = Frailty.of_lives(lives.take(np.array([0, 1, 1])), Groups(np.zeros(3, dtype=int), 1), shapes)
    halves = doubled.weighted(np.array([1, 0.5, 0.5])).rates(np.array([0.3]))[0]
    whole = Frailty.of_lives(lives, Groups(np.zeros(2, dtype=int), 1), shapes).rates(np.array([0.3]))[0]
    assert halves.log_likelihood == pytest.approx(whole.log_likelihood)


def test_the_usual_scales_enter_the_likelihood_as_numerical_integration_has_it():
    ages, shapes = np.array([700.0, 1500, 900, 2100]), np.array([1.0, 2.0, 3.0])
    lives, usual = Lives.of([0] * 4, ages, [True] * 4), UsualScales(np.log(2000), 0.6)
    frailty = Frailty.of_lives(lives, Groups(np.zeros(1, dtype=int), 1), shapes[:, None], usual)
    found = frailty.rates(np.array([0.1]))[0].log_likelihood[:, 0]
    log_scales = np.linspace(4, 12, 2001)
    prior = 0.9 * stats.norm.pdf(log_scales, np.log(2000), 0.6) + 0.1 / 12
    densities = (stats.weibull_min.pdf(ages[:, None], shape, scale=np.exp(log_scales)) for shape in shapes)
    expected = np.log([integrate.trapezoid(each.prod(axis=0) * prior, log_scales) for each in densities])
    assert np.diff(found) == pytest.approx(np.diff(expected), abs=0.05)


def known_with_one_failure(scales, counts):
    lives = weibull_lives(3, [*scales, 1000], [*counts, 1])
    return pool(lives, np.arange(len(scales) + 1)).known[-1]


def test_one_failure_gives_a_fit_only_where_the_site_has_shown_what_to_expect():
    assert known_with_one_failure([1000] * 40, [8] * 40)
    assert not known_with_one_failure([1000] * 20, [8] * 20)
    assert not known_with_one_failure(np.geomspace(10, 100_000, 40), [8] * 40)
    assert not known_with_one_failure([1000] * 80, [8, 0] * 40)


def test_a_type_unlike_all_the_others_keeps_its_own_scale():
    lives = weibull_lives(1.5, [*[1000] * 40, 100_000], [*[20] * 40, 6])
    among, alone = pool(lives, np.arange(41)), fit_weibulls(lives)
    assert among.scales.value[-1] == pytest.approx(alone.scale[-1], rel=0.15)


def test_a_unit_that_may_be_in_either_population_takes_both_laws():
    lives = weibull_lives(np.repeat([1, 3], 40), [300, 1000, 500], [40, 40, 0])
    posterior = pool(lives, np.zeros(3, dtype=int), second=np.array([0, 1, 0.3]))
    early = posterior.mean(-np.expm1(-posterior.draws().cumulative_wear(400.0)))
    assert early[2] == pytest.approx(0.7 * early[0] + 0.3 * early[1], rel=0.1)
    assert posterior.wear_probability[2] == pytest.approx(
        posterior.wear_probability[:2] @ [0.7, 0.3], abs=0.05
    )


def test_five_lives_at_random_seldom_pass_for_wear():
    wears = [pool(weibull_lives(1, [1000], [5], seed), np.array([0])).wears[0] for seed in range(60)]
    assert np.mean(wears) <= 0.1
