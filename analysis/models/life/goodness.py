"""Anderson-Darling and Kolmogorov-Smirnov tests that allow for the fitted parameters and the censoring.

Complete lives get the classical statistics. Censored or truncated ones are first put on the scale of
total fitted hazard, on which the failures are uniform whatever the censoring.

The null distributions have no closed form, so they come from a table that `python -m benchmarks.null_table`
simulates for each kind of sample.
"""

from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files

import numpy as np
from scipy import special

from ...arithmetic import ratio
from ...judgement import FALSE_MISFITS, FEWEST_FAILURES_TO_FIT
from .distributions import Distribution
from .fitting import fit_laws
from .groups import Flags, Floats, Groups, Indices
from .lives import Lives, Sample
from .trend import discoveries
from .weibull import WeibullFits, fit_weibulls

# The table's axes. Its last two are the statistic (Anderson-Darling's, then Kolmogorov's) and the p-value.
P_VALUES = special.expit(np.linspace(7, -7, 57))
COMPLETE_LAWS, GAMMA_SHAPES = ("weibull", "lognormal", "exponential", "gamma"), np.array([0.2, 0.5, 1, 2, 8])
COMPLETE_SIZES = np.array([*range(3, 21), 25, 40, 100])
CENSORED_SIZES = np.array([3, 4, 5, 6, 8, 12, 20, 40])
RUNNING_A_FAILURE = np.array([0, 0.1, 0.35, 1.0, 3.0])
_TAIL = 11  # of the last p-values, whose exponential fall is carried on beyond the table


@dataclass(frozen=True)
class Goodness:
    anderson_darling: float
    anderson_darling_p: float
    kolmogorov_smirnov: float
    kolmogorov_smirnov_p: float


def goodness_of_fit(sample: Sample, law: Distribution) -> Goodness | None:
    """`law` is the sample's maximum-likelihood fit. None with under three failures, or with intervals."""
    lives = sample.lives
    if lives.failures[0] < FEWEST_FAILURES_TO_FIT or len(sample.intervals) or not lives.exposure[0]:
        return None
    if sample.complete:
        distances = from_uniform(lives.units, np.sort(law.failure_probability(lives.age)))
        null = _complete_null(law, len(lives.age))
    else:
        hazards = _hazards(lives, law)
        distances = censored_distances(hazards)
        null = _table("censored")[int(law.name != "exponential"), *_censoring_kinds(hazards)[0]]
    if not np.isfinite(distances.anderson_darling[0]):
        return None
    return Goodness(
        float(distances.anderson_darling[0]),
        float(_p_values(distances.anderson_darling, null[0])[0]),
        float(distances.kolmogorov_smirnov[0]),
        float(_p_values(distances.scaled_kolmogorov_smirnov, null[1])[0]),
    )


def fitting_distribution(sample: Sample, level: float = 0.01) -> Distribution | None:
    """The likeliest of the candidate distributions that the Anderson-Darling test does not reject."""
    for fit in sorted(fit_laws(sample), key=lambda fit: fit.aic):
        test = goodness_of_fit(sample, fit.law)
        if test is None or test.anderson_darling_p >= level:
            return fit.law
    return None


def weibull_p_values(lives: Lives) -> Floats:
    """The Anderson-Darling p-value of each unit's own Weibull fit; NaN where there is nothing to test."""
    lives = lives.without_zeros()
    fits = fit_weibulls(lives)
    tested = np.isfinite(fits.shape) & (lives.failures >= FEWEST_FAILURES_TO_FIT)
    hazards = weibull_hazards(lives, fits).only(tested)
    distance = censored_distances(hazards).anderson_darling
    kinds, kind = np.unique(_censoring_kinds(hazards), axis=0, return_inverse=True)
    found, units = np.full(len(tested), np.nan), np.flatnonzero(tested)
    for number, place in enumerate(kinds.tolist()):
        alike = kind.ravel() == number
        found[units[alike]] = _p_values(distance[alike], _table("censored")[1, *place, 0])
    return found


def _hazards(lives: Lives, law: Distribution) -> Lives:
    """A fitted Weibull's hazards have a shape of exactly 1. Any others, made so, share its null."""
    at_end = np.maximum(law.cumulative_hazard(lives.age), 1e-300)
    hazards = replace(lives, age=at_end, entry=law.cumulative_hazard(lives.entry))
    return hazards if law.name == "exponential" else weibull_hazards(hazards, fit_weibulls(hazards))


def misfits(p_values: Floats) -> Flags:
    """The tests of fit that fail, allowing for how many there are."""
    return discoveries(p_values, FALSE_MISFITS)


@dataclass(frozen=True)
class Distances:
    """A value for each unit."""

    anderson_darling: Floats
    kolmogorov_smirnov: Floats
    points: Floats

    @property
    def scaled_kolmogorov_smirnov(self) -> Floats:
        """Bolshev's scaling, under which samples of different sizes compare."""
        root = np.sqrt(np.maximum(self.points, 1))
        return self.kolmogorov_smirnov * root + 1 / (6 * root)


def from_uniform(groups: Groups, ascending: Floats) -> Distances:
    uniform = np.clip(ascending, 1e-12, 1 - 1e-12)
    count, rank = groups.each(groups.sizes), groups.position
    terms = (2 * rank + 1) * np.log(uniform) + (2 * (count - rank) - 1) * np.log1p(-uniform)
    gap = np.abs(uniform - (rank + 0.5) / count) + 0.5 / count
    return Distances(-groups.sizes - groups.mean(terms), groups.max(gap), groups.sizes.astype(float))


def weibull_hazards(lives: Lives, fits: WeibullFits) -> Lives:
    """The same lives, with each age replaced by its fitted cumulative hazard."""
    shape, scale = lives.units.each(fits.shape), lives.units.each(fits.scale)
    return replace(lives, age=(lives.age / scale) ** shape, entry=(lives.entry / scale) ** shape)


def censored_distances(hazards: Lives) -> Distances:
    """From the share of its unit's total hazard that lies at younger ages than each failure."""
    units = hazards.units
    greatest = units.each(units.max(hazards.age))
    end, entry = np.nan_to_num(ratio(hazards.age, greatest)), np.nan_to_num(ratio(hazards.entry, greatest))
    late = entry > 0
    unit, level = np.concatenate([units.index, units.index[late]]), np.concatenate([end, entry[late]])
    order = np.argsort(unit + level / 2)  # levels are at most 1, so this sorts within each unit
    events, level = Groups(unit[order], units.count), level[order]
    leaves = np.where(order < len(end), 1, -1)
    still_at_risk = events.each(events.sum(leaves)) - events.cumsum(leaves)
    share = ratio(events.cumsum(leaves * level) + still_at_risk * level, events.each(units.sum(end - entry)))
    # A failure that ends the longest life is at 1 by construction, and tests nothing.
    telling = np.concatenate([hazards.failed, np.zeros(late.sum(), dtype=bool)])[order] & (share < 1 - 1e-8)
    return from_uniform(events.rows(telling), share[telling])


@cache
def _table(name: str) -> Floats:
    with files(__name__.rpartition(".")[0]).joinpath("nulls.npz").open("rb") as file, np.load(file) as tables:
        return tables[name].astype(float)


def _p_values(observed: Floats, critical: Floats) -> Floats:
    logs = np.log(P_VALUES)
    slope = (logs[-1] - logs[-_TAIL]) / (critical[-1] - critical[-_TAIL])
    return np.exp(
        np.interp(observed, critical, logs, left=0) + slope * np.maximum(observed - critical[-1], 0)
    )


def _complete_null(law: Distribution, size: int) -> Floats:
    """Of the four distributions, only the gamma's depends on a parameter."""
    row = COMPLETE_LAWS.index(law.name)
    if law.name == "gamma":
        row += _nearest(GAMMA_SHAPES, law.parameters["shape"])
    return _table("complete")[row, _nearest(COMPLETE_SIZES, size)]


def _censoring_kinds(hazards: Lives) -> Indices:
    """For each unit, the place in the table of the samples whose running lives bear as much of the hazard.

    Where the longest life failed, running lives are taken as scattered. Else those near it are what matters.
    """
    units, running = hazards.units, ~hazards.failed
    greatest = units.max(hazards.age)
    scattered = units.max(hazards.age * hazards.failed) >= greatest
    counted = running & (units.each(scattered) | (hazards.age > 0.8 * units.each(greatest)))
    borne = np.where(units.each(scattered), hazards.age - hazards.entry, hazards.age)
    share = ratio(units.sum(borne * counted), hazards.exposure)
    size = _nearest(CENSORED_SIZES, hazards.failures)
    failures = CENSORED_SIZES[size, None]
    odds = np.maximum(np.ceil(failures * RUNNING_A_FAILURE) / failures, 1e-9)
    typical = np.where(scattered[:, None], odds / (1 + odds), odds * np.log1p(1 / odds))
    return np.column_stack([size, np.abs(share[:, None] - typical).argmin(axis=1), scattered]).astype(
        np.int64
    )


def _nearest(choices: np.ndarray, values: Floats | float) -> np.ndarray:
    """The place of each, on a logarithmic scale."""
    return np.asarray(np.searchsorted(np.sqrt(choices[1:] * choices[:-1]), values))
