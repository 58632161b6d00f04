"""The distributions of the machines of some whole types, once it is settled which of them are pooled."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....domain.schema.history import DAYS_PER_YEAR
from ...arithmetic import ratio
from ...judgement import SURE
from ...models.life.groups import Flags, Floats
from ...models.life.lives import Lives
from ...models.pm.expected import Behaviour
from ...models.repair.inference import Pool
from ...models.repair.likelihood import fitted_ages
from ...models.repair.posterior import Posterior
from ...models.repair.prior import ANY_REPAIR, Prior, Survey
from ...models.repair.stretches import Stretches
from .after_jobs import InducedFailures, without_induced
from .pooling import Pooling
from .record import Record, group_total


@dataclass(frozen=True)
class FleetFit:
    """A value for each machine."""

    pooling: Pooling
    posterior: Posterior
    behaviour: Behaviour
    record: Record  # of the failures that its distribution is about
    settled: Record  # the same, without the weeks in which a job brings failures on
    final_ages: Floats  # the virtual age at the end of each of its stretches

    @cached_property
    def serviced(self) -> Flags:
        """Its record has a PM."""
        return self.record.units.sum(self.record.serviced) > 0

    @cached_property
    def lives(self) -> Lives:
        return self.record.at_ages(self.final_ages)

    @cached_property
    def tested_lives(self) -> Lives:
        """They follow a Weibull if the distribution holds: ages are stretched by the random failures."""
        lives, process = self.settled.at_ages(self.final_ages), self.posterior.process
        mixed, ages = (
            lives.units.each(self.posterior.known & (process.random_rate > 0)),
            np.array([lives.age, lives.entry]),
        )
        process = process[lives.units.index[mixed]]
        hazard = process.cumulative_wear(ages[:, mixed]) + process.random_rate * ages[:, mixed]
        ages[:, mixed] = hazard ** (1 / process.shape) * np.exp(process.log_scale)
        return replace(lives, age=ages[0], entry=ages[1])

    @property
    def renews(self) -> Flags:
        """Its gaps between jobs are a sample of one Weibull."""
        process = self.posterior.process
        plain = (
            (process.repair_restores == 1)
            & ((process.pm_restores == 1) | ~self.serviced)
            & (process.random_rate == 0)
        )
        return self.posterior.known & plain

    @property
    def type_serviced(self) -> Flags:
        return group_total(self.serviced, self.pooling.group) > 0

    @property
    def random_share(self) -> Floats:
        """Those of parts that no PM bears on are random too, as far as the PM goes."""
        others, own = (
            self.behaviour.other_rate[:, 0],
            self.record.rate(self.record.failed, self.pooling.type_number),
        )
        return ratio(self.posterior.likeliest_random_share * own + others, own + others)

    @property
    def model(self) -> np.ndarray:
        cases = [
            ~self.posterior.known,
            self.posterior.memoryless,
            self.posterior.process.repair_restores == 0,
        ]
        return np.select(cases, ["none", "exponential", "power_law"], "weibull")

    @property
    def trend(self) -> np.ndarray:
        """A type can show beyond doubt what each of its machines has too few failures to show."""
        shared = (self.model == "power_law") & ~self.serviced & (self.lives.failures > 0)
        shared &= self.posterior.wear_probability > SURE
        cases = [self.pooling.worsening, self.pooling.improving, shared]
        return np.select(cases, ["worsening", "improving", "worsening"], "none")


def survey_fleet(record: Record, pooling: Pooling) -> Survey:
    return _pool(_stretches(record, pooling)[0], pooling).survey(ANY_REPAIR)


def fit_fleet(
    record: Record, pooling: Pooling, induced: InducedFailures, survey: Survey, prior: Prior
) -> FleetFit:
    stretches, kept = _stretches(record, pooling)
    posterior, finds = _pool(stretches, pooling).posterior(survey, prior), pooling.finds
    year_hours = np.where(pooling.day_hours > 0, pooling.day_hours, 24) * DAYS_PER_YEAR
    group_rate = record.rate(record.failed, pooling.group)
    recorded_rate = np.maximum(group_rate, record.rate(record.failed, np.arange(record.units.count)))
    after_pm, after_repair = induced.chances(group_rate * year_hours / DAYS_PER_YEAR)
    behaviour = replace(
        Behaviour.of(posterior, year_hours, recorded_rate),
        after_pm=after_pm[:, None],
        after_repair=after_repair[:, None],
        other_rate=(pooling.other_rate + recorded_rate * ~posterior.known)[:, None],
    )
    if finds.share.any():
        found_rate = finds.share * record.rate(record.serviced, pooling.type_number)
        behaviour = behaviour.finding(finds.hidden_rate, finds.faults, found_rate)
    older = np.zeros(len(kept))
    older[kept] = fitted_ages(stretches, posterior.process) - stretches.length
    return FleetFit(
        pooling, posterior, behaviour, record, without_induced(record, induced), older + record.length
    )


def _stretches(record: Record, pooling: Pooling) -> tuple[Stretches, Flags]:
    calendar_hours = np.nan_to_num(pooling.practice.kept_days * pooling.day_hours, nan=np.inf)
    return record.stretches(
        pooling.opening_age_hours, np.where(pooling.practice.by_age, np.nan, calendar_hours)
    )


def _pool(stretches: Stretches, pooling: Pooling) -> Pool:
    return Pool(stretches, pooling.pool, pooling.second_population, pooling.make)
