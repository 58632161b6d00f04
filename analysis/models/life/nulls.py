"""The distances of samples that truly follow the law fitted to them.

They are simulated once for each kind of sample, with a fixed seed, and kept. So a p-value costs a
look-up, and is the same on every run.
"""

from functools import cache

import numpy as np
from scipy import special

from ...arithmetic import ratio
from .distances import Distances, censored_distances, from_uniform, weibull_hazards
from .fitting import gamma_shapes
from .groups import Flags, Floats, Groups, Indices
from .laws import Law
from .lives import Lives
from .weibull import fit_weibulls

_REPLICATES = 4000
_TAIL = 60  # replicates, beyond which the tail is continued as an exponential
_COMPLETE_SIZES = np.array([*range(3, 21), 25, 40, 100])
_GAMMA_SHAPES = np.array([0.2, 0.5, 1, 2, 8])
_CENSORED_SIZES = np.array([3, 4, 5, 6, 8, 12, 20, 40])
_RUNNING_A_FAILURE = np.array([0, 0.1, 0.35, 1.0, 3.0])


def p_values(observed: Floats, null: Floats) -> Floats:
    null = np.sort(null[np.isfinite(null)])
    counted = (len(null) - np.searchsorted(null, observed) + 1) / (len(null) + 1)
    edge = null[-_TAIL]
    beyond = _TAIL / len(null) * np.exp(-np.maximum(observed - edge, 0) / (null[-_TAIL:].mean() - edge))
    return np.where(observed <= edge, counted, beyond)


def complete_null(law: Law, size: int) -> Distances:
    """Of the four laws, only the gamma's depends on a parameter."""
    shape = _nearest(_GAMMA_SHAPES, law.parameters["shape"]) if law.name == "gamma" else 1.0
    return _complete_null(law.name, int(_nearest(_COMPLETE_SIZES, size)), float(shape))


def censoring_kinds(hazards: Lives) -> Indices:
    """For each unit, the arguments of the `censored_null` whose running lives bear as much of the hazard.

    Where the longest life failed, running lives are taken as scattered. Else those near it are what matters.
    """
    units, running = hazards.units, ~hazards.failed
    greatest = units.max(hazards.age)
    scattered = units.max(hazards.age * hazards.failed) >= greatest
    counted = running & (units.each(scattered) | (hazards.age > 0.8 * units.each(greatest)))
    borne = np.where(units.each(scattered), hazards.age - hazards.entry, hazards.age)
    share = ratio(units.sum(borne * counted), hazards.exposure)
    failures = _nearest(_CENSORED_SIZES, hazards.failures)
    choices = np.ceil(failures[:, None] * _RUNNING_A_FAILURE)
    odds = np.maximum(choices / failures[:, None], 1e-9)
    typical = np.where(scattered[:, None], odds / (1 + odds), odds * np.log1p(1 / odds))
    chosen = choices[np.arange(units.count), np.abs(share[:, None] - typical).argmin(axis=1)]
    return np.column_stack([failures, chosen, scattered | (chosen == 0)]).astype(np.int64)


@cache
def censored_null(failures: int, running: int, scattered: int, *, free_shape: bool) -> Distances:
    random = np.random.default_rng([failures, running])
    age = random.exponential(size=(_REPLICATES, failures + running))
    if scattered:
        rows, longest = np.arange(_REPLICATES), age.argmax(axis=1)
        age[rows, 0], age[rows, longest] = age[rows, longest], age[rows, 0]
        failed = np.arange(failures + running) < failures
    else:
        # How many fail before the PM is itself chance; fixing that number would narrow the null.
        limit = np.log1p(failures / running)
        age = age[((age < limit).sum(axis=1) >= _CENSORED_SIZES[0]) & (age.max(axis=1) >= limit)]
        age, failed = np.minimum(age, limit), age < limit
    lives = _replicates(age, failed)
    return censored_distances(weibull_hazards(lives, fit_weibulls(lives)) if free_shape else lives)


@cache
def _complete_null(law: str, size: int, gamma_shape: float) -> Distances:
    random = np.random.default_rng(size)
    layout = _REPLICATES, size
    age = np.sort(
        random.lognormal(size=layout) if law == "lognormal" else random.gamma(gamma_shape, size=layout)
    )
    lives = _replicates(age, np.ones(size, dtype=bool))
    relative = age / age.mean(axis=1, keepdims=True)
    if law == "weibull":
        uniform = -np.expm1(-weibull_hazards(lives, fit_weibulls(lives)).age)
    elif law == "lognormal":
        logs = np.log(age)
        uniform = special.ndtr((logs - logs.mean(axis=1, keepdims=True)) / logs.std(axis=1, keepdims=True))
    elif law == "gamma":
        shape = gamma_shapes(age)[:, None]
        uniform = special.gammainc(shape, shape * relative)
    else:
        uniform = -np.expm1(-relative)
    return from_uniform(lives.units, uniform.ravel())


def _replicates(age: Floats, failed: Flags) -> Lives:
    count, size = age.shape
    units = Groups(np.repeat(np.arange(count), size), count)
    return Lives(units, age.ravel(), np.broadcast_to(failed, age.shape).ravel(), np.zeros(age.size))


def _nearest(choices: np.ndarray, values: Floats | float) -> np.ndarray:
    """On a logarithmic scale."""
    return choices[np.searchsorted(np.sqrt(choices[1:] * choices[:-1]), values)]
