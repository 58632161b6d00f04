"""What the lives say of each machine, type and part. It is all the work that passes over every life."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....domain.findings import Finding
from ....domain.schema.frames import conform
from ....domain.schema.history import History
from ...batches import Batches, taken
from ...judgement import FEWEST_FAILURES_TO_FIT
from ...models.life.goodness import misfits, weibull_p_values
from ...models.life.groups import Flags, Floats, Indices, gather
from ...models.life.lives import Lives
from ...models.life.weibull import fit_weibulls
from ...models.pm.expected import Behaviour
from ...models.repair.posterior import Posterior
from ...models.repair.prior import Survey, learn_prior
from ...results.maintenance import TYPE_DISTRIBUTIONS
from . import findings, parts
from .confidence import Gaps, record_intervals
from .evidence import Evidence
from .findings import FormTest
from .fleet import FleetFit, fit_fleet, survey_fleet
from .pooling import Pooling, pool_machines
from .practice import Practice
from .record import Record, numbers
from .site_record import SiteRecord


@dataclass(frozen=True)
class MachineFits:
    """Row for row with History.machines."""

    columns: pd.DataFrame  # of its distribution
    evidence: Evidence
    behaviour: Behaviour
    practice: Practice


@dataclass(frozen=True)
class Assessment:
    machines: MachineFits
    parts: parts.PartFits | None  # None where no job names one
    types: pd.DataFrame  # TYPE_DISTRIBUTIONS
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class _Fitted:
    """What is kept of a FleetFit, which is too large to hold for a whole site."""

    columns: pd.DataFrame
    evidence: Evidence
    behaviour: Behaviour
    failures: Floats
    renews: Flags
    form: FormTest
    type_form: FormTest  # of its type's lives as one sample


def assess(history: History) -> Assessment:
    machines, by_component = history.machines, parts.serviced_by_component(history)
    type_number = parts.type_numbers(machines)
    batches = Batches(type_number, np.bincount(history.lives["machine"], minlength=len(machines)))
    own, unserved = _own_fits(history, batches), parts.unserved_failures(history)
    site = SiteRecord(parts.machine_record(history, by_component), batches)
    gaps = site.joined(lambda record, _: Gaps.of(record))
    induced, pooling = pool_machines(site, machines, type_number, unserved)
    surveys = site.each(lambda record, rows: survey_fleet(record, taken(pooling, rows)))
    prior = learn_prior(surveys)

    def fit(record: Record, rows: Indices, survey: Survey) -> _Fitted:
        return _fitted(fit_fleet(record, taken(pooling, rows), induced, survey, prior), by_component[rows])

    fitted = site.joined(fit, surveys)
    del site, surveys  # the parts' fits need the room
    ranges = record_intervals(history, gaps, fitted.columns, fitted.renews, pooling)
    table = pd.concat([own, fitted.columns, ranges], axis=1)
    types, type_form = _type_fits(machines, table, pooling, fitted)
    type_misfits = np.isin(type_number, np.flatnonzero(misfits(numbers(types, "fit_p_value"))))
    evidence = replace(
        fitted.evidence,
        faults_found=pooling.finds.faults * (pooling.finds.share > 0),
        worsens_despite_pm=pooling.worsening & pooling.despite_pm,
        ill_fitting=misfits(fitted.form.p_value)
        | (type_misfits & pooling.in_type)
        | findings.too_regular(table)
        | pooling.population_in_doubt,
    )
    notes = (
        *findings.machine_findings(machines, table, pooling, fitted.failures, by_component),
        *findings.population_findings(machines, pooling, by_component),
        *findings.type_misfit_findings(types, type_form),
        *findings.machine_misfit_findings(machines, fitted.form),
    )
    part_fits = parts.fit_parts(history, induced) if len(history.components) else None
    return Assessment(
        MachineFits(table, evidence, fitted.behaviour, pooling.practice), part_fits, types, notes
    )


def _own_fits(history: History, batches: Batches) -> pd.DataFrame:
    """Each machine's plain Weibull, on which no advice rests."""
    record = Record.of(history.window_lives, history.machines)

    def fit(rows: Indices) -> pd.DataFrame:
        lives = record.take(rows).lives
        own, enough = fit_weibulls(lives), lives.failures >= FEWEST_FAILURES_TO_FIT
        return pd.DataFrame({"own_shape": own.shape, "own_scale_hours": own.scale}).where(
            pd.Series(enough), axis=0
        )

    return batches.joined(fit)


def _fitted(fleet: FleetFit, by_component: Flags) -> _Fitted:
    pooling, columns = fleet.pooling, _fit_columns(fleet)
    # No advice rests on the whole-machine distribution of a machine that is serviced by component.
    p_values = np.where(by_component, np.nan, numbers(columns, "fit_p_value"))
    _, of_type, sizes = np.unique(pooling.type_number, return_inverse=True, return_counts=True)
    members, types = gather(of_type, pooling.in_type & fleet.posterior.known, len(sizes))
    # A type's lives are one sample, every machine's in units of its own scale.
    type_lives = _rescaled(fleet.tested_lives.take(members), fleet.posterior[members]).merged(types)
    return _Fitted(
        columns,
        Evidence.of(fleet.settled, fleet.final_ages, fleet.posterior, pooling.group, pooling.type_number),
        fleet.behaviour,
        fleet.lives.failures,
        fleet.renews,
        FormTest.of(p_values, fleet.tested_lives, fleet.renews),
        taken(FormTest.of(weibull_p_values(type_lives), type_lives, sizes > 1), of_type),
    )


def _fit_columns(fleet: FleetFit) -> pd.DataFrame:
    posterior, finds = fleet.posterior, fleet.pooling.finds
    b10, aged = posterior.life(0.1), posterior.known & ~posterior.memoryless
    return pd.DataFrame(
        {
            "model": fleet.model,
            "shape": posterior.shapes.value,
            "shape_low": posterior.shapes.low,
            "shape_high": posterior.shapes.high,
            "scale_hours": posterior.scales.value,
            "scale_low_hours": posterior.scales.low,
            "scale_high_hours": posterior.scales.high,
            "b10_hours": b10.value,
            "b10_low_hours": b10.low,
            "b10_high_hours": b10.high,
            "repair_restores": np.where(aged, posterior.process.repair_restores, np.nan),
            "pm_restores": np.where(aged & fleet.type_serviced, posterior.process.pm_restores, np.nan),
            "random_share": np.where(posterior.known, fleet.random_share, np.nan),
            "pm_finds_share": np.where(finds.share > 0, finds.share, np.nan),
            "fit_p_value": weibull_p_values(fleet.tested_lives),
            "trend": fleet.trend,
            "trend_p_value": fleet.pooling.trend_p_value,
        }
    )


def _rescaled(lives: Lives, posterior: Posterior) -> Lives:
    """By the scale that each life's machine would have without it; its own would make lives too alike.

    With a gamma posterior for the rate that is worth k failures, a fitted hazard H becomes -k log(1 - H/k).
    """
    process = posterior.process
    shape, log_scale, error = map(
        lives.units.each, (process.shape, process.log_scale, posterior.likeliest_log_scale_error)
    )
    worth = 1 / (shape * error) ** 2 + 0.5
    at_entry, at_end = (
        (age / np.exp(log_scale)) ** shape * np.exp(0.5 / worth) for age in (lives.entry, lives.age)
    )
    hazard = -np.maximum(worth - lives.failed, 0.5) * np.log1p(-np.minimum((at_end - at_entry) / worth, 0.99))
    return replace(lives, age=(at_entry + hazard) ** (1 / shape), entry=at_entry ** (1 / shape))


def _type_fits(
    machines: pd.DataFrame, table: pd.DataFrame, pooling: Pooling, fitted: _Fitted
) -> tuple[pd.DataFrame, FormTest]:
    """A row for each type, by its number."""
    typed, number = machines["asset_type"].notna().to_numpy(), pooling.type_number
    first = np.flatnonzero(typed)[np.unique(number[typed], return_index=True)[1]]
    members = table[["shape", "shape_low", "shape_high", "scale_hours"]].assign(
        wears=fitted.evidence.wear_shown.astype(float)
    )
    # A type's only machine may have been set apart, and is the type all the same.
    speaks = pooling.in_type | (np.bincount(number)[number] == 1)
    shared = members[speaks].groupby(number[speaks]).median().reindex(range(len(first)))
    counts = machines["failures"].groupby(number).agg(["size", "sum"]).reindex(shared.index)
    form = taken(fitted.type_form, first)
    types = shared.assign(
        asset_type=machines["asset_type"].array.take(first),
        machines=counts["size"],
        failures=counts["sum"],
        wears=shared["wears"] > 0,
        two_populations=np.isin(shared.index, number[pooling.in_second_population]),
        fit_p_value=form.p_value,
    )
    return conform(types, TYPE_DISTRIBUTIONS), form
