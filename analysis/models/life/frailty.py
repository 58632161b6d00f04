"""The likelihood of machines that share a Weibull shape, while their rates vary by a gamma distribution.

A unit's hazard is in proportion to its rate. Its own rate integrates out in closed form, and the group's
by Laplace's method. Arrays have an axis of distributions, then one of groups or units.
"""

from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse, special

from ...judgement import MACHINE_SPREAD, MAKE_SPREAD
from .groups import Floats, Groups, Indices
from .lives import Lives
from .prior import UsualScales
from .weibull import LogAges

_NO_SPREAD = 1e-3
_MOST_STEPS = 12


@dataclass(frozen=True)
class GroupRates:
    """For one spread of the scales, and each shape and group."""

    log_likelihood: Floats
    frailty_shape: Floats
    log_rate: Floats  # the most likely
    log_rate_shift: Floats  # from that to the mean
    log_rate_variance: Floats


class Frailty:
    """At a log rate of 0, a group has that `log_scale`. Every group has a failure.

    A unit's log-likelihood is `constant` + `failures` x log(rate) - `exposure` x rate. The units of one
    `make` share a factor on their group's rate.
    """

    def __init__(
        self,
        groups: Groups,
        shape: Floats,
        log_scale: Floats,
        constant: Floats,
        failures: Floats,
        exposure: Floats,
        usual: UsualScales | None = None,
        make: Indices | None = None,
    ) -> None:
        self._groups, self._usual = groups, usual or UsualScales()
        self._make_shift, self._make_variance = 0.0, 0.0
        if make is not None and make.any():
            self._make_shift, self._make_variance = _make_effects(groups, make, shape, failures, exposure)
            constant, exposure = constant + failures * self._make_shift, exposure * np.exp(self._make_shift)
        # With each unit's values together in memory, a sum over a small group is still a few long steps.
        self._shape, self._log_time_unit, self._constant, self._failures, self._exposure = map(
            np.asfortranarray, (shape, log_scale, constant, failures, np.maximum(exposure, 1e-200))
        )
        self._members = _members(groups, np.ones(len(groups.index)))

    @classmethod
    def of_lives(
        cls,
        lives: Lives,
        groups: Groups,
        shape: Floats,
        usual: UsualScales | None = None,
        make: Indices | None = None,
    ) -> Self:
        """`groups` has a row for each unit of `lives`."""
        ages = LogAges(lives)
        log_scale = groups.max(np.where(lives.units.sizes > 0, ages.longest, -np.inf))
        offset = np.minimum(ages.longest - groups.each(log_scale), 0)
        unit_shape = groups.each(shape)
        exposure = np.array([ages.power_sums(row)[0] for row in unit_shape]) * np.exp(unit_shape * offset)
        constant = lives.failures * groups.each(np.log(shape) - log_scale)
        constant += (unit_shape - 1) * (ages.of_failures + lives.failures * offset)
        return cls(groups, shape, log_scale, constant, lives.failures, exposure, usual, make)

    def weighted(self, belonging: Floats) -> Self:
        """With each unit counted only by its chance of belonging to its group."""
        weighted = copy(self)
        weighted._members = _members(self._groups, belonging)
        return weighted

    def rates(self, spreads: Floats) -> list[GroupRates]:
        """`spreads` are standard deviations of log(scale) between a group's units, smallest first."""
        log_rate = np.log(np.maximum(self._sum(self._failures), 0.1) / self._sum(self._exposure))
        found: list[GroupRates] = []
        for spread in spreads:
            # A lone unit cannot show a spread, and its distribution does not depend on one.
            variance = (self._shape * np.where(self._groups.sizes > 1, spread, _NO_SPREAD)) ** 2
            found.append(self._integrate((1 + np.sqrt(1 + 2 * variance)) / (2 * variance), log_rate))
            log_rate = found[-1].log_rate
        return found

    def log_scale(self, log_rate: Floats) -> Floats:
        return self._log_time_unit - log_rate / self._shape

    def unit_log_likelihoods(self, rates: GroupRates) -> Floats:
        """Of each unit's lives at each shape, averaged over what is uncertain of its group's rate."""
        each = self._each
        counts = each(rates.frailty_shape) + self._failures
        log_mean = each(rates.log_rate - np.log(rates.frailty_shape))
        odds = np.exp(log_mean) * self._exposure
        level = special.gammaln(counts) - each(special.gammaln(rates.frailty_shape)) - counts * np.log1p(odds)
        doubt = counts * odds / (1 + odds) ** 2 * each(rates.log_rate_variance) / 2
        return self._constant + level + self._failures * log_mean - doubt

    def unit_log_scales(self, rates: list[GroupRates], weights: Floats) -> tuple[Floats, Floats]:
        """The mean and standard error of each unit's log(scale), over spreads with those weights."""
        each = self._each
        mean, square = np.zeros_like(self._exposure), np.zeros_like(self._exposure)
        for group, weight in zip(rates, weights, strict=True):
            prior_exposure = each(group.frailty_shape * np.exp(-group.log_rate))
            failures = each(group.frailty_shape) + self._failures
            borrowed = prior_exposure / (prior_exposure + self._exposure)
            log_rate = special.digamma(failures) - np.log(prior_exposure + self._exposure)
            log_rate += borrowed * each(group.log_rate_shift) + self._make_shift
            shared_variance = each(group.log_rate_variance) + self._make_variance
            variance = 1 / failures + 0.5 / failures**2 + borrowed**2 * shared_variance
            mean += each(weight) * log_rate
            square += each(weight) * (variance + log_rate**2)
        shape = each(self._shape)
        return each(self._log_time_unit) - mean / shape, np.sqrt(np.maximum(square - mean**2, 0)) / shape

    def _sum(self, values: Floats) -> Floats:
        return (self._members @ values.T).T

    def _each(self, per_group: Floats) -> Floats:
        return per_group.T.take(self._groups.index, axis=0).T

    def _integrate(self, frailty_shape: Floats, log_rate: Floats) -> GroupRates:
        """Newton steps to the likeliest log rate, then Laplace's approximation about it."""
        total = self._sum(self._failures)
        counts = self._each(frailty_shape) + self._failures
        steps_left = _MOST_STEPS
        while True:
            odds = self._each(np.exp(log_rate) / frailty_shape) * self._exposure
            share = odds / (1 + odds)
            expected = counts * share
            prior, pull, stiffness = self._usual.at(self.log_scale(log_rate))
            slope = total - self._sum(expected) - pull / self._shape
            bend = expected * (1 - share)
            curvature = np.maximum(self._sum(bend), 0.05) + stiffness / self._shape**2
            step = np.clip(slope / curvature, -2, 2)
            far, steps_left = np.abs(step) >= 0.02, steps_left - 1
            if not far.any() or not steps_left:
                break
            log_rate = log_rate + step * far  # the rest wait, so that no group's result depends on another
        level = prior + self._sum(self._constant + special.gammaln(counts) - counts * np.log1p(odds))
        level += total * (log_rate - np.log(frailty_shape)) + slope * step / 2
        level -= self._members.sum(axis=1) * special.gammaln(frailty_shape) + np.log(curvature) / 2
        level -= np.log(self._shape)  # from log(rate) to log(scale)
        shift = -self._sum(bend * (1 - 2 * share)) / (2 * curvature**2)
        return GroupRates(level, frailty_shape, log_rate + step, shift, 1 / curvature)


def _make_effects(
    groups: Groups, make: Indices, shape: Floats, failures: Floats, exposure: Floats
) -> tuple[Floats, Floats]:
    """The log of each unit's make's factor, and its variance. It is drawn toward 1 by a gamma prior."""
    _, cell, sizes = np.unique(
        groups.index * (make.max() + 1) + make, return_inverse=True, return_counts=True
    )
    cells = sparse.csr_array((np.ones(len(cell)), (cell, np.arange(len(cell)))))
    share = exposure / np.maximum(groups.each(groups.sum(exposure)), 1e-200)
    failures, share, shape = np.broadcast_arrays(failures, share, groups.each(shape))
    seen, share = ((cells @ each.T)[cell].T for each in (failures, share))
    # A few machines that fail often may be just those machines, and not their make.
    worth = 1 / (1 + seen * (shape * MACHINE_SPREAD) ** 2 / sizes[cell])
    prior, expected = (shape * MAKE_SPREAD) ** -2, share * groups.each(groups.sum(failures))
    log_factor = np.log((prior + worth * seen) / (prior + worth * expected))
    return log_factor, np.maximum(1 - share, 0) / (prior + worth * seen)


def _members(groups: Groups, belonging: Floats) -> sparse.csr_array:
    """By group and unit."""
    count = len(belonging)
    return sparse.csr_array(
        (belonging, np.arange(count), np.append(groups.starts, count)), (groups.count, count)
    )
