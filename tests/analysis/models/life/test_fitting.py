import warnings

import lifelines
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from siyana.analysis.models import life
from siyana.analysis.models.life import Lives, Sample, fit_weibull, fit_weibulls
from siyana.domain.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

AGES = st.one_of(st.sampled_from([0.0, 1.0, 24.0]), st.floats(1e-3, 1e6))


@pytest.fixture(scope="module")
def censored():
    random = np.random.default_rng(1)
    lives, watched = 900 * random.weibull(1.8, 60), random.uniform(200, 2000, 60)
    return np.minimum(lives, watched), lives <= watched


def by_lifelines(fit, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return fit(*arguments, **options)


@pytest.mark.parametrize(
    ("failed", "running", "shape", "scale"),
    [
        ([150, 200, 235, 400, 150], [], 2.60846, 256.4751),
        ([65, 70, 18], [], 2.400691, 57.55858),
        ([1, 2, 3, 4, 5], [100] * 6, 0.3392619, 327.3774),
    ],
)
def test_worked_examples(failed, running, shape, scale):
    law = fit_weibull(Sample.of(failed, running)).law
    assert (law.shape, law.scale) == pytest.approx((shape, scale), rel=1e-5)


def test_censoring_and_truncation_agree_with_lifelines(censored):
    age, failed = censored
    entry = np.where(np.arange(len(age)) % 3 == 0, age / 2, 0)
    fits = fit_weibulls(Lives.of(np.zeros(len(age)), age, failed, entry))
    peer = by_lifelines(lifelines.WeibullFitter().fit, age, failed, entry=entry)
    assert (fits.shape[0], fits.scale[0]) == pytest.approx((peer.rho_, peer.lambda_), rel=1e-4)
    assert fits.log_likelihood[0] == pytest.approx(peer.log_likelihood_)
    assert fits.log_shape_error[0] == pytest.approx(
        peer.summary.loc["rho_", "se(coef)"] / peer.rho_, rel=1e-3
    )


def test_lognormal_and_gamma_agree_with_scipy(censored):
    age, failed = censored
    sample, data = Sample.of(age[failed], age[~failed]), stats.CensoredData(age[failed], right=age[~failed])
    sigma, _, median = stats.lognorm.fit(data, floc=0)
    shape, _, scale = stats.gamma.fit(data, floc=0)
    assert life.fit_lognormal(sample).law.parameters == pytest.approx(
        {"median": median, "sigma": sigma}, rel=1e-3
    )
    assert life.fit_gamma(sample).law.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-3)
    assert life.fit_gamma(Sample.of(age)).law.shape == pytest.approx(stats.gamma.fit(age, floc=0)[0])


def test_interval_censoring_agrees_with_scipy():
    intervals = [(0, 50), (50, 100), (50, 100), (100, 150), (100, 200)]
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData([80], right=[220], interval=intervals), floc=0)
    law = fit_weibull(Sample.of([80], [220], intervals)).law
    assert (law.shape, law.scale) == pytest.approx((shape, scale), rel=1e-3)


def test_rank_regression_recovers_a_law_from_its_own_median_ranks():
    ages = 500 * (-np.log1p(-(np.arange(1, 9) - 0.3) / 8.4)) ** (1 / 2.5)
    assert fit_weibull(Sample.of(ages), "rank_regression").law.parameters == pytest.approx(
        {"shape": 2.5, "scale": 500}
    )


def test_running_lives_adjust_the_ranks_as_johnson_does():
    # The increment is (n + 1 - previous rank) / (1 + lives from here on).
    points = life.plotting_positions(Sample.of([10, 30, 50], [20, 40]))
    assert points.values == pytest.approx((np.array([1, 2.25, 4.125]) - 0.3) / 5.4)


def test_moments_match_the_samples_mean_and_variance():
    ages = np.array([70, 150, 180, 315])
    law = fit_weibull(Sample.of(ages), "moments").law
    assert stats.weibull_min(law.shape, scale=law.scale).stats() == pytest.approx(
        (ages.mean(), ages.var(ddof=1))
    )
    assert fit_weibull(Sample.of(ages, [10]), "moments") is None


def test_kaplan_meier_steps():
    curve = life.kaplan_meier(Sample.of([10, 30], [20, 40]))
    assert curve.values == pytest.approx([1, 3 / 4, 3 / 4, 3 / 8, 3 / 8])


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        (life.Weibull(2.5, 40), stats.weibull_min(2.5, scale=40)),
        (life.Exponential(40), stats.expon(scale=40)),
        (life.Lognormal(40, 0.6), stats.lognorm(0.6, scale=40)),
        (life.Gamma(2.5, 40), stats.gamma(2.5, scale=40)),
    ],
)
def test_laws_agree_with_scipy(law, peer):
    ages = np.array([1, 30, 120])
    assert law.survival(ages) == pytest.approx(peer.sf(ages))
    assert law.hazard(ages) == pytest.approx(peer.pdf(ages) / peer.sf(ages))
    assert (law.quantile(0.1), law.mean_life) == pytest.approx((peer.ppf(0.1), peer.mean()))


@pytest.mark.parametrize(
    "sample",
    [
        Sample.of([10, 10, 10]),
        Sample.of([10, 10, 10.000001]),
        Sample.of([13760], [13467, 12011, 7798, 7928]),
        Sample.of([0, 0, 0]),
        Sample.of([], [5, 6]),
        Sample.of(intervals=[(0, 10), (5, 20)]),
        Sample.of(),
    ],
)
def test_a_likelihood_without_a_maximum_gives_no_estimate(sample):
    assert {fit.law.name for fit in life.fit_laws(sample)} <= {"exponential"}


def test_a_failure_at_age_zero_is_put_at_half_the_shortest_life():
    assert fit_weibull(Sample.of([0, 8, 20, 50], [0])) == fit_weibull(Sample.of([4, 8, 20, 50]))


@pytest.mark.parametrize(
    "build",
    [
        lambda: Sample.of([-1]),
        lambda: Sample.of([1], [np.nan]),
        lambda: Sample.of(intervals=[(5, 1)]),
        lambda: Sample.of(intervals=[1, 2, 3]),
        lambda: Lives.of([0, 0], [1], [True]),
        lambda: Lives.of([-1], [1], [True]),
        lambda: life.Weibull(0, 1),
        lambda: fit_weibull(Sample.of([1, 2]), "guess"),
    ],
)
def test_bad_arguments_are_refused_in_words(build):
    with pytest.raises(InputError, match=r"\w+ \w+"):
        build()


@given(st.lists(st.lists(st.tuples(AGES, st.booleans()), max_size=8), min_size=1, max_size=6))
def test_a_fit_does_not_depend_on_the_rest_of_the_fleet(fleet):
    rows = np.array([(unit, *row) for unit, lives in enumerate(fleet) for row in lives]).reshape(-1, 3)
    lives = Lives.of(*rows.T, units=len(fleet))
    together = fit_weibulls(lives).shape
    alone = [fit_weibulls(lives.sample(unit).lives).shape[0] for unit in range(len(fleet))]
    np.testing.assert_array_equal(together, alone)


@given(st.lists(AGES, max_size=8), st.lists(AGES, max_size=4), st.sampled_from([1e-6, 1e6]))
def test_the_unit_of_time_changes_only_the_scale(failed, running, factor):
    first = fit_weibull(Sample.of(failed, running))
    second = fit_weibull(Sample.of(np.multiply(failed, factor), np.multiply(running, factor)))
    if first is None:
        assert second is None
    else:
        assert (second.law.shape, second.law.scale) == pytest.approx(
            (first.law.shape, first.law.scale * factor)
        )
