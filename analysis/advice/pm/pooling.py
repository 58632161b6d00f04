"""Which machines learn from each other: set aside what is not wear, and pool the machines that are alike.

Each test here is judged against all the site's machines, so this comes before any distribution is fitted.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ....domain.text import fold
from ...arithmetic import ratio
from ...judgement import FAILURES_TO_DIFFER, FALSE_SHAPES, FALSE_TRENDS, NOTABLE_SHAPE_RATIO, SURE
from ...models.life.groups import Flags, Floats, Indices
from ...models.life.populations import Split, best_split, second_population
from ...models.life.trend import discoveries, fleet_trends
from ...models.life.weibull import WeibullFits, fit_weibulls
from .after_jobs import (
    FoundFaults,
    InducedFailures,
    found_faults,
    induced_failures,
    with_extra_hazard,
    without_found,
    without_induced,
)
from .practice import Practice
from .record import Record, group_total, numbers
from .site_record import SiteRecord


@dataclass(frozen=True)
class Drift:
    """What each machine's own failures show."""

    alarm_p_value: Floats  # of either test
    is_notable: Flags  # a trend, if there is one, is too large to ignore
    rises: Flags
    through_pms: Flags  # it does not start afresh at each
    p_value: Floats  # Lewis-Robinson's

    @property
    def score(self) -> Floats:
        """Standard normal without a trend, and above 0 when worsening."""
        size = -special.ndtri(np.maximum(self.p_value, 1e-6) / 2)
        return np.where(self.rises, size, -size)


@dataclass(frozen=True)
class Pooling:
    """A value for each machine."""

    practice: Practice
    finds: FoundFaults
    other_rate: Floats  # an hour, of failures of parts that no PM bears on
    day_hours: Floats
    opening_age_hours: Floats
    make: Indices
    type_number: Indices  # each machine without a type has a number of its own
    pool: Indices  # its type's number or, if it is set apart, a later one
    group: Indices  # the same, but a second population has a number of its own
    in_type: Flags  # pooled with the main body of its type
    unlike_type: Flags  # set apart for a distribution of its own
    second_population: Floats  # its chance of being in the smaller of two that its type hides
    worsening: Flags  # by its own test
    improving: Flags
    despite_pm: Flags  # the trend runs on through its PMs
    trend_p_value: Floats

    @property
    def in_second_population(self) -> Flags:
        return self.second_population > 0.5

    @property
    def population_in_doubt(self) -> Flags:
        return np.maximum(self.second_population, 1 - self.second_population) < SURE


@dataclass(frozen=True)
class _Own:
    fits: WeibullFits
    failures: Floats
    split: Split


def pool_machines(
    site: SiteRecord, machines: pd.DataFrame, type_number: Indices, unserved: Flags
) -> tuple[InducedFailures, Pooling]:
    """It leaves in `site` only the failures that the distributions are about.

    `unserved` marks the rows of the table of lives that end in the failure of a part that no PM bears on.
    """

    def others(record: Record) -> Flags:
        return record.failed & unserved[record.row]

    finds = found_faults(site, type_number)
    site.amend(lambda record, rows: without_found(record, finds.share[rows] > 0))
    induced = induced_failures(site, type_number)
    site.amend(lambda record, _: with_extra_hazard(record, induced))
    drift = site.joined(lambda record, _: _drift(record))
    drifting = discoveries(drift.alarm_p_value, FALSE_TRENDS) & drift.is_notable
    despite_pm = drifting & drift.through_pms
    other_rate = site.joined(lambda record, rows: record.rate(others(record), type_number[rows]))
    site.amend(lambda record, _: record.without(others(record)))
    practice, make = Practice.of(machines, site, type_number), _makes(machines)

    alone = type_number.max() + 1 + np.arange(len(type_number))
    apart = despite_pm | (drifting & ~_type_drifts_too(drift, drifting, type_number))
    together = np.where(apart, alone, type_number)
    own = site.joined(lambda record, rows: _own(record, induced, together[rows], make[rows]))
    second = second_population(own.split, together)
    to_second = np.where(second > 0.5, alone.max() + 1, 0)
    unlike = _unlike_type(own.fits, np.where(drifting, 0, own.failures), type_number + to_second)
    # One machine makes no population.
    several = group_total(second > 0.5, type_number) > 1
    unlike |= (second > SURE) & ~several
    pooled = machines["asset_type"].notna().to_numpy() & ~apart & ~unlike
    second = second * (pooled & several)
    day_hours = numbers(machines, "running_hours_per_day")
    opening_days = (machines["window_start"] - machines["in_service"]).dt.total_seconds() / 86400
    pooling = Pooling(
        practice=practice,
        finds=finds,
        other_rate=other_rate,
        day_hours=day_hours,
        opening_age_hours=np.maximum(opening_days.to_numpy(dtype=float), 0) * day_hours,
        make=make,
        type_number=type_number,
        pool=np.where(pooled, type_number, alone),
        group=np.where(pooled, type_number + to_second * several, alone),
        in_type=pooled & (second <= 0.5),
        unlike_type=unlike,
        second_population=second,
        worsening=drifting & drift.rises,
        improving=drifting & ~drift.rises,
        despite_pm=despite_pm,
        trend_p_value=drift.p_value,
    )
    return induced, pooling


def _makes(machines: pd.DataFrame) -> Indices:
    """A number for each manufacturer and model, whatever its spelling."""
    names = machines["manufacturer"].fillna("") + "\n" + machines["model_name"].fillna("")
    number, spellings = pd.factorize(names)
    return pd.factorize(spellings.map(fold))[0][number]


def _drift(record: Record) -> Drift:
    """Lewis-Robinson is weak against a steep power law, so the likelihood ratio may raise the alarm too."""
    trends, own = fleet_trends(*record.failure_gaps()), fit_weibulls(record.renewing)
    steady = fit_weibulls(record.at_ages(record.age_since_start))
    # The two models meet at shape 1, so chi-square bounds the chance of so large a ratio without a trend.
    ratio_p = special.chdtrc(1, 2 * np.maximum(steady.log_likelihood - own.log_likelihood, 0))
    p_value = np.minimum(2 * np.fmin(trends.lewis_robinson_p, ratio_p), 1)
    p_value = np.where(np.isfinite(trends.laplace_p), p_value, np.nan)
    # Very regular failures can drift by a significant yet trifling amount; Laplace's test ignores that.
    notable = (trends.laplace_p < FALSE_TRENDS) & (trends.worsening == (steady.shape > 1))
    through_pms = np.zeros_like(notable)
    if notable.any():
        cyclic = fit_weibulls(record.at_ages(record.age_since_pm).only(notable))
        through_pms[notable] = steady.log_likelihood[notable] > cyclic.log_likelihood
    return Drift(p_value, notable, trends.worsening, through_pms, trends.lewis_robinson_p)


def _own(record: Record, induced: InducedFailures, group: Indices, make: Indices) -> _Own:
    settled = without_induced(record, induced)
    split = best_split(settled.renewing, group, settled.at_ages(record.age_since_pm), make)
    return _Own(fit_weibulls(settled.renewing), settled.renewing.failures, split)


def _type_drifts_too(drift: Drift, drifting: Flags, type_number: Indices) -> Flags:
    """Most of the machine's type raised the same alarm, or the rest of the type leans the same way."""
    quiet = np.isfinite(drift.score) & ~drifting
    lean = ratio(
        group_total(np.where(quiet, drift.score, 0), type_number), np.sqrt(group_total(quiet, type_number))
    )
    alike = group_total(drifting, 2 * type_number + drift.rises)
    most = (alike > 1) & (2 * alike > np.bincount(type_number)[type_number])
    return most | (np.where(drift.rises, lean, -lean) > 2)


def _unlike_type(own: WeibullFits, failures: Floats, type_number: Indices) -> Flags:
    """Machines with records enough to show that they do not share the shape of the rest of their type."""
    usable = np.isfinite(own.log_shape_error) & (failures >= FAILURES_TO_DIFFER)
    weight = np.where(usable, own.log_shape_error**-2, 0)
    log_shape = np.where(usable, np.log(own.shape), 0)
    rest_weight = np.where(group_total(usable, type_number) > 1, group_total(weight, type_number) - weight, 0)
    difference = log_shape - ratio(
        group_total(weight * log_shape, type_number) - weight * log_shape, rest_weight
    )
    score = difference / np.sqrt(ratio(1.0, weight) + ratio(1.0, rest_weight))
    p_values = 2 * special.stdtr(np.maximum(failures, 1), -np.abs(score))
    return discoveries(p_values, FALSE_SHAPES) & (np.abs(difference) > np.log(NOTABLE_SHAPE_RATIO))
