"""What the lives say of each machine, type and part. It is all the work that passes over every life."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....domain.findings import Finding
from ....domain.schema.history import History
from ....domain.settings import Settings
from ...arithmetic import ratio
from ...models.life.goodness import weibull_p_values
from ...models.life.groups import Flags, Floats
from ...models.life.lives import Lives
from ...models.life.weibull import fit_weibulls
from ...models.pm.curves import Curves
from ...models.repair.beliefs import Beliefs
from ...models.repair.posterior import FEWEST_FAILURES
from . import findings, parts
from .backtest import HeldOut, hold_out
from .components import advise_components
from .confidence import record_intervals
from .evidence import Evidence
from .fleet import FleetLaws, fit_fleet
from .forecast import Outlook, year_outlook
from .record import Record, flags, group_total, in_use, numbers
from .rounding import Scheduling, with_round_intervals
from .rules import decide
from .scatter import Scatter
from .situation import Situation, earlier_advice
from .trial import with_trials
from .types import type_laws, type_lives


@dataclass(frozen=True)
class ByMachine:
    """Each frame and array in it has a row for each machine."""

    advice: pd.DataFrame  # before the checks that need the whole site
    situation: Situation
    routine: Flags  # its PMs come at an even interval
    ill_fitting: Flags  # its law is in doubt
    after_jobs: pd.DataFrame  # its `services`, and the WorkshopRates that hold for it
    outlook: Outlook
    held_out: HeldOut
    beliefs: Beliefs
    curves: Curves


@dataclass(frozen=True)
class Assessment:
    machines: ByMachine
    components: pd.DataFrame  # COMPONENT_ADVICE
    types: pd.DataFrame  # TYPE_LAWS
    findings: tuple[Finding, ...]


def assess(
    history: History,
    own_lives: pd.DataFrame,
    settings: Settings,
    previous: pd.DataFrame | None,
    previous_components: pd.DataFrame | None,
    most_draws: int,
) -> Assessment:
    """`own_lives` are for each machine's plain fit, on which no advice rests."""
    machines = history.machines
    type_code, type_names = pd.factorize(machines["asset_type"], sort=True)
    by_component, part_lives = parts.serviced_by_component(history), parts.numbered_lives(history)
    record = parts.machine_record(history, by_component)
    unserved = parts.unserved_failures(history, part_lives, parts.unserved_parts(history))
    # The backtest fits the whole fleet again, and NumPy lets a second core do that meanwhile.
    with ThreadPoolExecutor(1) as beside:
        held_out = beside.submit(hold_out, history, record, type_code, unserved)
        laws = fit_fleet(record, machines, type_code, unserved, most_draws=most_draws)
        law_columns = beside.submit(_law_columns, Record.of(own_lives, machines).lives, laws)
        situation = _situation(history, laws, settings, by_component, previous)
        components = beside.submit(
            advise_components,
            history,
            part_lives,
            situation.reliability_floor,
            laws.aftermath,
            previous_components,
        )
        by_type = beside.submit(_by_type, machines, laws, pd.Index(type_names))
        gaps = Scatter.of_failures(record, laws)
        columns = [_pm_columns(history, laws, situation), record_intervals(history, record, gaps)]
        outlook = year_outlook(history, record, laws, gaps)
    table, (types, lives_by_type) = pd.concat([law_columns.result(), *columns], axis=1), by_type.result()

    # No advice rests on the whole-machine law of a machine that is serviced by component.
    fit_p_values = np.where(by_component, np.nan, numbers(table, "fit_p_value"))
    type_misfits = np.append(findings.misfits(numbers(types, "fit_p_value")), False)[type_code] & laws.in_type
    ill_fitting = findings.misfits(fit_p_values) | type_misfits | findings.too_regular(table)
    by_machine = ByMachine(
        advice=table,
        situation=situation,
        routine=laws.practice.routine,
        ill_fitting=ill_fitting | laws.population_in_doubt,
        after_jobs=_after_jobs(laws),
        outlook=outlook,
        held_out=held_out.result(),
        beliefs=laws.beliefs,
        curves=_curves(laws, situation),
    )
    notes = (
        *findings.machine_findings(machines, table, laws, situation),
        *findings.population_findings(machines, laws, situation),
        *findings.type_misfit_findings(types, lives_by_type),
        *findings.machine_misfit_findings(machines, fit_p_values, laws),
    )
    return Assessment(by_machine, components.result(), types, notes)


def _situation(
    history: History, laws: FleetLaws, settings: Settings, by_component: Flags, previous: pd.DataFrame | None
) -> Situation:
    machines = history.machines
    critical, own_floor = flags(machines, "critical"), numbers(machines, "reliability_floor")
    site_floor = np.where(critical, settings.safety.reliability_floor or np.nan, np.nan)
    return Situation(
        pm_cost=numbers(machines, "pm_cost"),
        failure_cost=numbers(machines, "failure_cost"),
        unfound_cost_per_day=numbers(machines, "unfound_fault_cost_per_day"),
        current_days=_positive(laws.practice.days),
        current_by_age=laws.practice.by_age,
        earlier_advice=earlier_advice(previous, machines, ["asset_id"]),
        day_hours=_positive(numbers(machines, "running_hours_per_day")),
        critical=critical,
        locked=flags(machines, "pm_locked"),
        reliability_floor=np.where(np.isfinite(own_floor), own_floor, site_floor),
        faults_found=laws.finds.faults * (laws.finds.share > 0),
        by_component=by_component,
        worsens_despite_pm=laws.worsening & laws.despite_pm,
        type_wears=(group_total(laws.beliefs.wears, laws.kin) > 0) & ~laws.beliefs.wears,
    )


def _law_columns(recorded: Lives, laws: FleetLaws) -> pd.DataFrame:
    beliefs, own = laws.beliefs, fit_weibulls(recorded)
    enough, b10, aged = (
        recorded.failures >= FEWEST_FAILURES,
        beliefs.life(0.1),
        beliefs.known & ~beliefs.memoryless,
    )
    return pd.DataFrame(
        {
            "own_shape": np.where(enough, own.shape, np.nan),
            "own_scale_hours": np.where(enough, own.scale, np.nan),
            "model": laws.model,
            "shape": beliefs.shapes.value,
            "shape_low": beliefs.shapes.low,
            "shape_high": beliefs.shapes.high,
            "scale_hours": beliefs.scales.value,
            "scale_low_hours": beliefs.scales.low,
            "scale_high_hours": beliefs.scales.high,
            "b10_hours": b10.value,
            "b10_low_hours": b10.low,
            "b10_high_hours": b10.high,
            "repair_restores": np.where(aged, beliefs.law.repair_restores, np.nan),
            "pm_restores": np.where(aged & laws.type_serviced, beliefs.law.pm_restores, np.nan),
            "random_share": np.where(beliefs.known, laws.random_share, np.nan),
            "pm_finds_share": np.where(laws.finds.share > 0, laws.finds.share, np.nan),
            "fit_p_value": weibull_p_values(laws.tested_lives),
            "trend": laws.trend,
            "trend_p_value": laws.trend_p_value,
        }
    )


def _by_type(machines: pd.DataFrame, laws: FleetLaws, names: pd.Index) -> tuple[pd.DataFrame, Lives]:
    lives = type_lives(laws, len(names))
    return type_laws(machines, laws, lives, laws.type_code, names), lives


def _pm_columns(history: History, laws: FleetLaws, situation: Situation) -> pd.DataFrame:
    beliefs, used = laws.beliefs, in_use(history.machines)
    evidence = Evidence.of(laws.record, laws.lives, laws.group, beliefs)
    advice, in_trial = with_trials(
        decide(beliefs, laws.behaviour, evidence, situation),
        used.astype(float),
        laws.kin,
        ratio(situation.failure_cost, situation.pm_cost),
        history.as_of,
    )
    machines = history.machines
    stated, metered = numbers(machines, "pm_interval_days") > 0, (machines["clock"] == "meter").to_numpy()
    advice = with_round_intervals(
        advice, situation.pricing(laws.behaviour), situation, Scheduling(laws.kin, stated, metered, used)
    )
    advice.loc[~used, advice.columns.str.contains("_per_year|_chance")] = np.nan
    return advice.assign(pm_basis=pd.Series(evidence.basis).where(beliefs.known), pm_in_trial=in_trial)


def _after_jobs(laws: FleetLaws) -> pd.DataFrame:
    shown = laws.aftermath.shown
    return pd.DataFrame(
        {
            "services": laws.record.units.sum(laws.record.serviced),
            "found_share": laws.finds.share,
            "callback_share": shown.after_repair,
            "after_pm_share": shown.after_pm,
        }
    )


def _curves(laws: FleetLaws, situation: Situation) -> Curves:
    whole = laws.beliefs.known & ~situation.by_component & ~situation.worsens_despite_pm
    seeks = situation.seeks_faults
    pricing = situation.pricing(laws.behaviour)
    return Curves(pricing, situation.today, situation.day_hours, whole | seeks, situation.costed | seeks)


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)
