"""Anderson-Darling and Kolmogorov-Smirnov tests that allow for the fitted parameters and the censoring.

Complete lives get the classical statistics. Censored or truncated ones are first put on the scale of
total fitted hazard, on which the failures are uniform whatever the censoring. Either way the null
distribution is simulated once for each kind of sample, with a fixed seed, and kept.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from .fitting import fit_laws, gamma_shapes
from .groups import Flags, Floats, Groups, ratio
from .laws import Law
from .lives import Lives, Sample
from .weibull import WeibullFits, fit_weibulls

FEWEST_FAILURES = 3
_REPLICATES = 4000
_TAIL = 60  # replicates, beyond which the null's tail is continued as an exponential
_SIZES = np.array([3, 4, 5, 6, 8, 12, 20, 50])
# Survivors for each failure, when all are stopped at one age.
_SURVIVORS = np.array([0, 0.1, 0.35, 1.0, 3.0])


@dataclass(frozen=True)
class Goodness:
    anderson_darling: float
    anderson_darling_p: float
    kolmogorov_smirnov: float
    kolmogorov_smirnov_p: float


@dataclass(frozen=True)
class _Distances:
    anderson_darling: Floats
    kolmogorov_smirnov: Floats
    points: Floats

    @property
    def scaled_kolmogorov_smirnov(self) -> Floats:
        root = np.sqrt(np.maximum(self.points, 1))
        return self.kolmogorov_smirnov * root + 1 / (6 * root)


def goodness_of_fit(sample: Sample, law: Law) -> Goodness | None:
    """`law` is the sample's maximum-likelihood fit. None with under three failures, or with intervals."""
    lives = sample.lives
    failures = int(lives.failures[0])
    if failures < FEWEST_FAILURES or len(sample.intervals) or not lives.exposure[0]:
        return None
    if sample.complete:
        distances = _distances(lives.units, np.sort(law.failure_probability(lives.age)))
        size = failures if failures <= 20 else int(_nearest(np.array([25, 40, 100]), failures))
        shape = law.parameters["shape"] if law.name == "gamma" else 1.0
        null = _complete_null(law.name, size, float(_nearest(np.array([0.2, 0.5, 1, 2, 8]), shape)))
    else:
        distances, survivors = _censored_distances(lives, *_levelled_hazards(lives, law))
        size = int(_nearest(_SIZES, failures))
        null = _censored_null(size, float(survivors[0]), free_shape=law.name != "exponential")
    if not np.isfinite(distances.anderson_darling[0]):
        return None
    return Goodness(
        float(distances.anderson_darling[0]),
        float(_p_values(distances.anderson_darling, null.anderson_darling)[0]),
        float(distances.kolmogorov_smirnov[0]),
        float(_p_values(distances.scaled_kolmogorov_smirnov, null.scaled_kolmogorov_smirnov)[0]),
    )


def fitting_law(sample: Sample, level: float = 0.01) -> Law | None:
    """The likeliest of the candidate laws that the Anderson-Darling test does not reject."""
    for fit in sorted(fit_laws(sample), key=lambda fit: fit.aic):
        test = goodness_of_fit(sample, fit.law)
        if test is None or test.anderson_darling_p >= level:
            return fit.law
    return None


def weibull_p_values(lives: Lives, fits: WeibullFits) -> Floats:
    """The Anderson-Darling p-value of each unit's own fit; NaN where there is nothing to test."""
    tested = np.isfinite(fits.shape) & (lives.failures >= FEWEST_FAILURES)
    lives = lives.only(tested).without_zeros()
    hazards = _weibull_hazards(lives, fits.shape[tested], fits.scale[tested])
    distances, survivors = _censored_distances(lives, *hazards)
    sizes = _nearest(_SIZES, lives.failures)
    found = np.full(lives.units.count, np.nan)
    for size, share in set(zip(sizes.tolist(), survivors.tolist(), strict=True)):
        alike = (sizes == size) & (survivors == share)
        null = _censored_null(size, share, free_shape=True)
        found[alike] = _p_values(distances.anderson_darling[alike], null.anderson_darling)
    p_values = np.full(len(tested), np.nan)
    p_values[tested] = found
    return p_values


def _levelled_hazards(lives: Lives, law: Law) -> tuple[Floats, Floats]:
    """A fitted Weibull's hazards have a Weibull shape of exactly 1. Making another law's so lets it share the null."""
    at_end, at_entry = (
        np.maximum(law.cumulative_hazard(lives.age), 1e-300),
        law.cumulative_hazard(lives.entry),
    )
    if law.name == "exponential":
        return at_end, at_entry
    on_hazard_scale = Lives(lives.units, at_end, lives.failed, at_entry)
    fits = fit_weibulls(on_hazard_scale)
    return _weibull_hazards(on_hazard_scale, fits.shape, fits.scale)


def _weibull_hazards(lives: Lives, shape: Floats, scale: Floats) -> tuple[Floats, Floats]:
    shape, scale = lives.units.each(shape), lives.units.each(scale)
    return (lives.age / scale) ** shape, (lives.entry / scale) ** shape


def _distances(groups: Groups, uniform: Floats) -> _Distances:
    """Of each group's sorted values from the uniform law."""
    uniform = np.clip(uniform, 1e-12, 1 - 1e-12)
    count, rank = groups.each(groups.sizes), groups.position
    terms = (2 * rank + 1) * np.log(uniform) + (2 * (count - rank) - 1) * np.log1p(-uniform)
    gap = np.abs(uniform - (rank + 0.5) / count) + 0.5 / count
    return _Distances(-groups.sizes - groups.mean(terms), groups.max(gap), groups.sizes.astype(float))


def _censored_distances(lives: Lives, at_end: Floats, at_entry: Floats) -> tuple[_Distances, Floats]:
    """Given each life's cumulative hazard. Also the entry of _SURVIVORS that suits each unit."""
    units = lives.units
    greatest = units.each(units.max(at_end))
    end, entry = ratio(at_end, greatest), ratio(at_entry, greatest)
    failed, share, total = _hazard_shares(lives, np.nan_to_num(end), np.nan_to_num(entry))
    # A failure that ends the longest life is at 1 by construction, and tests nothing.
    informative = share < 1 - 1e-9
    distances = _distances(failed.rows(informative), share[informative])
    # The null depends on how much of the hazard is borne by lives that were stopped near the longest age.
    stopped = ratio(units.sum(np.where(~lives.failed & (end > 0.8), end, 0.0)), total)
    typical = _SURVIVORS * np.log1p(1 / np.maximum(_SURVIVORS, 1e-9))
    return distances, _SURVIVORS[np.abs(stopped[:, None] - typical).argmin(axis=1)]


def _hazard_shares(lives: Lives, end: Floats, entry: Floats) -> tuple[Groups, Floats, Floats]:
    """At each failure, the share of its unit's total hazard that lies at younger ages; and that total."""
    late = entry > 0
    unit = np.concatenate([lives.units.index, lives.units.index[late]])
    level = np.concatenate([end, entry[late]])
    order = np.argsort(unit + level / 2)  # levels are at most 1, so this sorts within each unit
    events, level = Groups(unit[order], lives.units.count), level[order]
    sign = np.where(order < len(end), 1.0, -1.0)
    still_at_risk = events.each(events.sum(sign)) - events.cumsum(sign)
    borne = events.cumsum(sign * level) + still_at_risk * level
    failure: Flags = np.concatenate([lives.failed, np.zeros(late.sum(), dtype=bool)])[order]
    total = lives.units.sum(end - entry)
    return events.rows(failure), ratio(borne, events.each(total))[failure], total


@cache
def _censored_null(failures: int, survivors: float, *, free_shape: bool) -> _Distances:
    running = math.ceil(failures * survivors)
    uniform = np.random.default_rng(failures).random((_REPLICATES, failures))
    failing = failures / (failures + running)
    stopped = np.full((_REPLICATES, running), -math.log1p(-failing) if running else 0.0)
    age = np.hstack([-np.log1p(-uniform * failing), stopped])
    lives = _replicates(age, np.arange(failures + running) < failures)
    if not free_shape:
        return _censored_distances(lives, lives.age, lives.entry)[0]
    fits = fit_weibulls(lives)
    return _censored_distances(lives, *_weibull_hazards(lives, fits.shape, fits.scale))[0]


@cache
def _complete_null(law: str, size: int, gamma_shape: float) -> _Distances:
    random = np.random.default_rng(size)
    layout = _REPLICATES, size
    age = np.sort(
        random.lognormal(size=layout) if law == "lognormal" else random.gamma(gamma_shape, size=layout)
    )
    lives = _replicates(age, np.ones(size, dtype=bool))
    relative = age / age.mean(axis=1, keepdims=True)
    if law == "weibull":
        fits = fit_weibulls(lives)
        uniform = -np.expm1(-_weibull_hazards(lives, fits.shape, fits.scale)[0])
    elif law == "lognormal":
        logs = np.log(age)
        uniform = special.ndtr((logs - logs.mean(axis=1, keepdims=True)) / logs.std(axis=1, keepdims=True))
    elif law == "gamma":
        shape = gamma_shapes(age)[:, None]
        uniform = special.gammainc(shape, shape * relative)
    else:
        uniform = -np.expm1(-relative)
    return _distances(lives.units, uniform.ravel())


def _replicates(age: Floats, failed: Flags) -> Lives:
    count, size = age.shape
    units = Groups(np.repeat(np.arange(count), size), count)
    return Lives(units, age.ravel(), np.tile(failed, count), np.zeros(age.size))


def _p_values(observed: Floats, null: Floats) -> Floats:
    null = np.sort(null[np.isfinite(null)])
    counted = (len(null) - np.searchsorted(null, observed) + 1) / (len(null) + 1)
    edge = null[-_TAIL]
    beyond = _TAIL / len(null) * np.exp(-np.maximum(observed - edge, 0) / (null[-_TAIL:].mean() - edge))
    return np.where(observed <= edge, counted, beyond)


def _nearest(choices: np.ndarray, values: Floats | float) -> np.ndarray:
    """On a logarithmic scale."""
    return choices[np.searchsorted(np.sqrt(choices[1:] * choices[:-1]), values)]
