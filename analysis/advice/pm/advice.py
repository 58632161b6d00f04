"""A site's life laws, PM advice and forecast, from its history."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform, empty
from ....domain.schema.history import DAYS_PER_YEAR, History
from ....domain.settings import Settings
from ...arithmetic import ratio
from ...models.life.goodness import weibull_p_values
from ...models.life.groups import Flags, Floats
from ...models.life.lives import Lives
from ...models.life.weibull import fit_weibulls
from ...models.pm.curves import Curves
from ...models.repair.posterior import FEWEST_FAILURES
from ...results.maintenance import (
    COMPONENT_ADVICE,
    MACHINE_ADVICE,
    TYPE_LAWS,
    MaintenanceAdvice,
    WorkshopRates,
)
from . import findings, parts
from .adoption import adopt
from .backtest import backtest, backtest_findings, missed_by
from .components import advise_components, reconcile
from .confidence import record_intervals
from .evidence import Evidence
from .fleet import FleetLaws, fit_fleet
from .forecast import forecast_year, swings_with_the_calendar
from .record import Record, flags, group_total, in_use, numbers
from .rounding import Scheduling, with_round_intervals
from .rules import decide
from .scatter import Scatter
from .schedule import next_due
from .situation import Situation, earlier_advice
from .thin_years import without_thin_years
from .trial import with_trials
from .types import type_laws, type_lives

_NEARLY_YEARLY = 0.15


def advise_maintenance(
    history: History,
    settings: Settings,
    previous: pd.DataFrame | None = None,
    previous_components: pd.DataFrame | None = None,
) -> MaintenanceAdvice:
    """Advice in the `previous` report's machines and components stands while it is nearly the best."""
    machines = history.machines
    if machines.empty:
        return MaintenanceAdvice(empty(MACHINE_ADVICE), empty(COMPONENT_ADVICE), empty(TYPE_LAWS), None, None)
    own_lives = history.window_lives
    history, thin_years = without_thin_years(history)
    type_code, type_names = pd.factorize(machines["asset_type"], sort=True)
    type_names = pd.Index(type_names)
    by_component, part_lives = parts.serviced_by_component(history), parts.numbered_lives(history)
    record = parts.machine_record(history, by_component)
    unserved = parts.unserved_parts(history)
    unserved_failures = parts.unserved_failures(history, part_lives, unserved)
    # The backtest fits the whole fleet again, and NumPy lets a second core do that meanwhile.
    with ThreadPoolExecutor(1) as beside:
        checked = beside.submit(backtest, history, record, type_code, type_names, unserved_failures)
        laws = fit_fleet(record, machines, type_code, unserved_failures)
        law_columns = beside.submit(_law_columns, Record.of(own_lives, machines).lives, laws)
        situation = _situation(history, laws, settings, by_component, previous)
        advised_parts = beside.submit(
            advise_components,
            history,
            part_lives,
            situation.reliability_floor,
            laws.aftermath,
            previous_components,
        )
        gaps = Scatter.of_failures(record, laws)
        columns = [_pm_columns(history, laws, situation), record_intervals(history, record, gaps)]
        forecast, coming_year = forecast_year(history, record, laws, gaps)
        lives_by_type = type_lives(laws, len(type_names))
        types = type_laws(machines, laws, lives_by_type, type_code, type_names)
    table = pd.concat([law_columns.result(), *columns, coming_year], axis=1)
    components = advised_parts.result()

    # No advice rests on the whole-machine law of a machine that is serviced by component.
    fit_p_values = np.where(by_component, np.nan, numbers(table, "fit_p_value"))
    type_misfits = np.append(findings.misfits(numbers(types, "fit_p_value")), False)[type_code] & laws.in_type
    ill_fitting = findings.misfits(fit_p_values) | type_misfits | findings.too_regular(table)
    missed = missed_by(checked.result(), machines)
    _lower(table, missed | findings.pm_not_logged(machines), {"firm": "fair", "fair": "weak"})
    # Under a yearly PM, a machine is of the same age each summer, so a season can pass for wear.
    yearly = np.abs(situation.current_days / DAYS_PER_YEAR - 1) < _NEARLY_YEARLY
    _lower(table, yearly & swings_with_the_calendar(history), {"firm": "fair", "fair": "weak"})
    _lower(table, ill_fitting | laws.population_in_doubt, {"firm": "weak", "fair": "weak"})
    _lower(components, missed_by(checked.result(), components), {"firm": "fair", "fair": "weak"})
    _lower(components, findings.misfits(numbers(components, "fit_p_value")), {"firm": "weak", "fair": "weak"})
    table, components = reconcile(history, table, components, by_component, unserved)
    table = table.assign(
        pm_in_trial=table["pm_in_trial"] & table["pm_trial_days"].notna(),
        pm_interval_hours=table["pm_interval_hours"].fillna(table["pm_advised_days"] * situation.day_hours),
        pm_next_due=next_due(machines, table, laws.practice.routine).where(in_use(machines)),
    )
    planned, of_decisions = adopt(
        machines, table, settings.decision, routine=laws.practice.routine, guarded=situation.guarded
    )
    table = pd.concat([table, planned], axis=1)
    notes = (
        *of_decisions,
        *thin_years,
        *findings.site_findings(machines, table),
        *backtest_findings(checked.result()),
        *findings.machine_findings(machines, table, laws, situation),
        *findings.population_findings(machines, laws, situation),
        *findings.type_misfit_findings(types, lives_by_type),
        *findings.machine_misfit_findings(machines, fit_p_values, laws),
        *findings.component_findings(components),
    )
    return MaintenanceAdvice(
        conform(table, MACHINE_ADVICE),
        conform(components, COMPONENT_ADVICE),
        types,
        forecast,
        checked.result(),
        notes,
        laws.beliefs,
        _workshop(laws),
        _curves(laws, situation),
    )


def _lower(advice: pd.DataFrame, doubtful: Flags, grades: dict[str, str]) -> None:
    lowered = advice["pm_firmness"].map(grades)
    advice["pm_firmness"] = advice["pm_firmness"].mask(doubtful & lowered.notna(), lowered)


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


def _workshop(laws: FleetLaws) -> WorkshopRates:
    services = laws.record.units.sum(laws.record.serviced)
    found = float(services @ laws.finds.share / max(services.sum(), 1))
    shown = laws.aftermath.shown
    return WorkshopRates(shown.after_repair or None, shown.after_pm or None, found or None)


def _curves(laws: FleetLaws, situation: Situation) -> Curves:
    whole = laws.beliefs.known & ~situation.by_component & ~situation.worsens_despite_pm
    seeks = situation.seeks_faults
    pricing = situation.pricing(laws.behaviour)
    return Curves(pricing, situation.today, situation.day_hours, whole | seeks, situation.costed | seeks)


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)
