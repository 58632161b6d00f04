"""Maximum-likelihood Weibull fits for a whole fleet at once, with censoring and left truncation."""

from dataclasses import dataclass

import numpy as np

from ...arithmetic import ratio
from .groups import Flags, Floats
from .lives import Lives

# A maximum outside these is no estimate: the lives are as good as identical, or as good as absent.
_LOG_SHAPE_LIMITS = np.log(0.02), np.log(1000.0)
_TOLERANCE = 1e-6  # on the last Newton step, whose own error is the square of this
_MOST_STEPS = 60
_ROUNDING = 1e-12


@dataclass(frozen=True)
class WeibullFits:
    """A value for each unit; NaN where its likelihood has no maximum."""

    shape: Floats
    scale: Floats
    log_likelihood: Floats
    log_shape_error: Floats  # the standard error of log(shape)


class LogAges:
    """Logarithms of ages over each unit's longest, so that no power of them overflows."""

    def __init__(self, lives: Lives) -> None:
        self.lives = lives
        log_age = np.log(lives.age)
        self.longest = lives.units.max(log_age, empty=0.0)
        longest = lives.units.each(self.longest)
        log_age -= longest
        self.of_failures = lives.units.sum(log_age * lives.failed)
        late = lives.entry > 0
        self._units, self._age = lives.units, log_age
        if late.any():
            # Where a life takes up at the age at which the last one ended, the two terms cancel.
            joined = np.abs(lives.entry[1:] - lives.age[:-1]) <= _ROUNDING * lives.entry[1:]
            joined &= np.diff(lives.units.index) == 0
            late[1:] &= ~joined
            ends = np.append(~joined, True)
            self._units, self._age = lives.units.rows(ends), log_age[ends]
        self._late_units = lives.units.rows(late)
        self._entry = np.log(lives.entry[late]) - longest[late]

    def power_sums(self, shape: Floats, orders: int = 1) -> list[Floats]:
        """Σ age^shape - entry^shape for each unit, then its derivatives in the shape."""
        sums = [np.zeros_like(shape) for _ in range(orders)]
        for units, logs, sign in ((self._units, self._age, 1), (self._late_units, self._entry, -1)):
            terms = units.each(shape)
            np.exp(np.multiply(terms, logs, out=terms), out=terms)
            for order, total in enumerate(sums):
                if order:
                    terms *= logs
                total += sign * units.sum(terms)
        return sums


def fit_weibulls(lives: Lives) -> WeibullFits:
    """Each unit's own fit, which does not depend on the other units."""
    lives = lives.without_zeros()
    ages, failures = LogAges(lives), lives.failures
    solvable = (ages.of_failures < 0) & (lives.exposure > 0)
    shape = np.exp(_solve(ages, solvable))
    total, first, second = ages.power_sums(shape, orders=3)
    information = failures * (1 + shape**2 * (ratio(second, total) - ratio(first, total) ** 2))
    log_rate = np.log(ratio(np.maximum(failures, 1), total))
    log_likelihood = failures * (np.log(shape) + log_rate - ages.longest - 1) + (shape - 1) * ages.of_failures
    scale = np.exp(ages.longest - log_rate / shape)
    return WeibullFits(shape, scale, log_likelihood, np.sqrt(ratio(1.0, information)))


def _solve(ages: LogAges, active: Flags) -> Floats:
    """The log shape at which the profile score is 0, by Newton steps kept inside a shrinking bracket."""
    lowest, highest = _LOG_SHAPE_LIMITS
    solution = np.full(len(active), np.nan)
    unit = np.arange(len(active))
    guess = np.full(len(active), 0.4)
    low, high = np.full_like(guess, -np.inf), np.full_like(guess, np.inf)
    for _ in range(_MOST_STEPS):
        if not active.any():
            break
        if active.mean() < 0.25:  # a few slow units must not cost a pass over every life
            ages = LogAges(ages.lives.only(active))
            unit, guess, low, high = unit[active], guess[active], low[active], high[active]
            active = active[active]
        step = _newton_step(ages, np.exp(guess))
        low, high = np.where(step > 0, guess, low), np.where(step < 0, guess, high)
        proposal = guess + step
        done = active & (np.abs(step) < _TOLERANCE)
        solution[unit[done]] = proposal[done]
        active = active & ~done & np.isfinite(step) & (low < highest) & (high > lowest)
        middle = (np.maximum(low, lowest) + np.minimum(high, highest)) / 2
        guess = np.where(active, np.where((low < proposal) & (proposal < high), proposal, middle), 0.0)
    return np.where((solution > lowest) & (solution < highest), solution, np.nan)


def _newton_step(ages: LogAges, shape: Floats) -> Floats:
    total, first, second = ages.power_sums(shape, orders=3)
    mean = ratio(first, total)
    score = 1 / shape + ratio(ages.of_failures, ages.lives.failures) - mean
    curvature = 1 / shape**2 + ratio(second, total) - mean**2
    return np.clip(ratio(score, shape * curvature), -1.5, 1.5)
