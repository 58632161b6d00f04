"""Simulates the critical values of the tests of fit, and writes analysis/models/life/nulls.npz.

python -m benchmarks.null_table    # about a minute
"""

from pathlib import Path

import numpy as np
from scipy import special

from siyana.analysis.models.life import goodness
from siyana.analysis.models.life.fitting import gamma_shapes
from siyana.analysis.models.life.goodness import (
    CENSORED_SIZES,
    Distances,
    censored_distances,
    from_uniform,
    weibull_hazards,
)
from siyana.analysis.models.life.groups import Flags, Floats, Groups
from siyana.analysis.models.life.lives import Lives
from siyana.analysis.models.life.weibull import fit_weibulls

_REPLICATES = 30_000


def censored_null(failures: int, running: int, scattered: bool, free_shape: bool) -> Distances:
    random = np.random.default_rng([failures, running])
    age = random.exponential(size=(_REPLICATES, failures + running))
    if scattered or not running:
        rows, longest = np.arange(_REPLICATES), age.argmax(axis=1)
        age[rows, 0], age[rows, longest] = age[rows, longest], age[rows, 0]
        failed = np.arange(failures + running) < failures
    else:
        # How many fail before the PM is itself chance; fixing that number would narrow the null.
        limit = np.log1p(failures / running)
        age = age[((age < limit).sum(axis=1) >= CENSORED_SIZES[0]) & (age.max(axis=1) >= limit)]
        age, failed = np.minimum(age, limit), age < limit
    lives = _replicates(age, failed)
    return censored_distances(weibull_hazards(lives, fit_weibulls(lives)) if free_shape else lives)


def complete_null(law: str, size: int, gamma_shape: float) -> Distances:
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


def critical_values(null: Distances) -> list[Floats]:
    statistics = null.anderson_darling, null.scaled_kolmogorov_smirnov
    return [np.quantile(each[np.isfinite(each)], 1 - goodness.P_VALUES) for each in statistics]


def main() -> None:
    laws = [(name, 1.0) for name in goodness.COMPLETE_LAWS[:-1]] + [
        ("gamma", each) for each in goodness.GAMMA_SHAPES
    ]
    complete = [
        [critical_values(complete_null(name, size, shape)) for size in goodness.COMPLETE_SIZES]
        for name, shape in laws
    ]
    censored = np.empty(
        (2, len(CENSORED_SIZES), len(goodness.RUNNING_A_FAILURE), 2, 2, len(goodness.P_VALUES))
    )
    for place in np.ndindex(censored.shape[:4]):
        free_shape, size, share, scattered = place
        running = int(np.ceil(CENSORED_SIZES[size] * goodness.RUNNING_A_FAILURE[share]))
        censored[place] = critical_values(
            censored_null(CENSORED_SIZES[size], running, bool(scattered), bool(free_shape))
        )
    file = Path(goodness.__file__).with_name("nulls.npz")
    np.savez_compressed(file, complete=np.float32(complete), censored=np.float32(censored))


if __name__ == "__main__":
    main()
