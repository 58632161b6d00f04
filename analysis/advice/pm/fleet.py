"""Each machine's law: test for a trend, decide which machines are alike, and pool those."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...arithmetic import ratio
from ...models.life.beliefs import Beliefs
from ...models.life.groups import Flags, Floats, Indices
from ...models.life.lives import Lives
from ...models.life.pooling import pool
from ...models.life.populations import second_population
from ...models.life.trend import discoveries, fleet_trends
from ...models.life.weibull import WeibullFits, fit_weibulls
from .record import Record

_FALSE_TRENDS = 0.05
_FALSE_DIFFERENCES = 0.02
_SURE = 0.9
_CLEARLY_LIKELIER = 1.0  # in log-likelihood
_FAILURES_TO_DIFFER = 10
_LEAST_SHAPE_DIFFERENCE = np.log(1.3)


@dataclass(frozen=True)
class _Drift:
    worsening: Flags
    improving: Flags
    despite_pm: Flags
    p_value: Floats
    score: Floats  # standard normal without a trend, and above 0 when worsening


@dataclass(frozen=True)
class FleetLaws:
    """A value for each machine."""

    beliefs: Beliefs
    lives: Lives  # with the ages that its law is about
    age_now: Floats  # since it was last renewed, if repairs do not renew
    type_code: Indices
    group: Indices
    in_type: Flags  # pooled with the main body of its type
    unlike_type: Flags  # set apart for a law of its own
    second_population: Floats  # its chance of being in the smaller of two that its type hides
    worsening: Flags  # by its own test
    improving: Flags
    despite_pm: Flags  # the trend runs on through its PMs
    trend_p_value: Floats
    serviced: Flags  # its record has a PM

    @property
    def in_second_population(self) -> Flags:
        return self.second_population > 0.5

    @property
    def population_in_doubt(self) -> Flags:
        return np.maximum(self.second_population, 1 - self.second_population) < _SURE

    @property
    def model(self) -> np.ndarray:
        beliefs = self.beliefs
        cases = [~beliefs.known, beliefs.memoryless, beliefs.ageing]
        return np.select(cases, ["none", "exponential", "power_law"], "weibull")

    @property
    def trend(self) -> np.ndarray:
        """A type can show beyond doubt what each of its machines has too few failures to show."""
        shared = self.beliefs.power_law & ~self.serviced & (self.lives.failures > 0)
        shared &= self.beliefs.wear_probability > _SURE
        cases = [self.worsening, self.improving, shared]
        return np.select(cases, ["worsening", "improving", "worsening"], "none")


def fit_fleet(record: Record, type_code: Indices) -> FleetLaws:
    """`type_code` numbers the types from 0. A machine without one has -1, and stands alone."""
    own = fit_weibulls(record.renewing)
    drift = _drift(record, own)
    alone = type_code.max(initial=0) + 1 + np.arange(len(type_code))
    kin = np.where(type_code < 0, alone, type_code)
    drifting = drift.worsening | drift.improving
    apart = drifting & (drift.despite_pm | ~_type_drifts_too(drift, kin))
    renewing, ageing = record.renewing, record.ageing(pm_renews=~drift.despite_pm)
    second = second_population(renewing, np.where(apart, alone, kin), ageing)
    to_second = np.where(second > 0.5, alone.max() + 1, 0)
    unlike = _unlike_type(own, np.where(drifting, 0, renewing.failures), kin + to_second)
    # One machine makes no population.
    several = _type_sum(second > 0.5, kin) > 1
    unlike |= (second > _SURE) & ~several
    pooled = (type_code >= 0) & ~apart & ~unlike
    second = second * (pooled & several)
    in_type = pooled & (second <= 0.5)
    beliefs = pool(renewing, np.where(pooled, type_code, alone), ageing, drifting, second)
    group = np.where(pooled, type_code + to_second * several, alone)
    aged = renewing.units.each(beliefs.power_law)
    age, entry = np.where(aged, (ageing.age, ageing.entry), (renewing.age, renewing.entry))
    age_now = np.where(
        drift.despite_pm, record.latest(record.age_since_start), record.latest(record.age_since_pm)
    )
    return FleetLaws(
        beliefs=beliefs,
        lives=Lives(renewing.units, age, renewing.failed, entry),
        age_now=age_now,
        type_code=type_code,
        group=group,
        in_type=in_type,
        unlike_type=unlike,
        second_population=second,
        worsening=drift.worsening,
        improving=drift.improving,
        despite_pm=drift.despite_pm,
        trend_p_value=drift.p_value,
        serviced=record.units.sum(record.ended_by_pm) > 0,
    )


def _drift(record: Record, own: WeibullFits) -> _Drift:
    """Lewis-Robinson is weak against a steep power law, so the likelihood ratio may raise the alarm too."""
    trends = fleet_trends(*record.failure_gaps())
    everywhere = np.ones(record.units.count, dtype=bool)
    steady = fit_weibulls(record.ageing(pm_renews=~everywhere))
    # The two models meet at shape 1, so chi-square bounds the chance of so large a ratio without a trend.
    ratio_p = special.chdtrc(1, 2 * np.maximum(steady.log_likelihood - own.log_likelihood, 0))
    p_value = np.minimum(2 * np.fmin(trends.lewis_robinson_p, ratio_p), 1)
    p_value = np.where(np.isfinite(trends.laplace_p), p_value, np.nan)
    # Very regular failures can drift by a significant yet trifling amount; Laplace's test ignores that.
    alarm = discoveries(p_value, _FALSE_TRENDS) & (trends.laplace_p < 0.05)
    alarm &= trends.worsening == (steady.shape > 1)
    despite_pm = np.zeros_like(alarm)
    if alarm.any():
        cyclic = fit_weibulls(record.ageing(pm_renews=everywhere).only(alarm))
        despite_pm[alarm] = steady.log_likelihood[alarm] > cyclic.log_likelihood + _CLEARLY_LIKELIER
    size = -special.ndtri(np.maximum(trends.lewis_robinson_p, 1e-6) / 2)
    score = np.where(trends.worsening, size, -size)
    return _Drift(
        alarm & trends.worsening, alarm & ~trends.worsening, despite_pm, trends.lewis_robinson_p, score
    )


def _type_drifts_too(drift: _Drift, type_code: Indices) -> Flags:
    """Most of the machine's type raised the same alarm, or the rest of the type leans the same way."""
    quiet = np.isfinite(drift.score) & ~drift.worsening & ~drift.improving
    lean = ratio(_type_sum(np.where(quiet, drift.score, 0), type_code), np.sqrt(_type_sum(quiet, type_code)))
    alike = np.where(
        drift.worsening, _type_sum(drift.worsening, type_code), _type_sum(drift.improving, type_code)
    )
    most = (alike > 1) & (2 * alike > np.bincount(type_code)[type_code])
    return most | (np.where(drift.worsening, lean, -lean) > 2)


def _unlike_type(own: WeibullFits, failures: Floats, type_code: Indices) -> Flags:
    """Machines with records enough to show that they do not share the shape of the rest of their type."""
    usable = np.isfinite(own.log_shape_error) & (failures >= _FAILURES_TO_DIFFER)
    weight = np.where(usable, own.log_shape_error**-2, 0)
    log_shape = np.where(usable, np.log(own.shape), 0)
    rest_weight = np.where(_type_sum(usable, type_code) > 1, _type_sum(weight, type_code) - weight, 0)
    difference = log_shape - ratio(_type_sum(weight * log_shape, type_code) - weight * log_shape, rest_weight)
    score = difference / np.sqrt(ratio(1.0, weight) + ratio(1.0, rest_weight))
    p_values = 2 * special.stdtr(np.maximum(failures, 1), -np.abs(score))
    return discoveries(p_values, _FALSE_DIFFERENCES) & (np.abs(difference) > _LEAST_SHAPE_DIFFERENCE)


def _type_sum(values: np.ndarray, type_code: Indices) -> Floats:
    return np.bincount(type_code, values).astype(float)[type_code]
