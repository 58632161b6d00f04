"""A site's life laws, PM advice and forecast, from its history."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform, empty
from ....domain.schema.history import History
from ....domain.settings import Settings
from ...models.life.goodness import weibull_p_values
from ...models.life.groups import Flags, Floats
from ...models.life.lives import Lives
from ...models.life.pooling import FEWEST_FAILURES
from ...models.life.weibull import fit_weibulls
from ...results.maintenance import COMPONENT_ADVICE, MACHINE_ADVICE, TYPE_LAWS, MaintenanceAdvice
from . import findings
from .components import advise_components, serviced_by_component
from .confidence import record_intervals
from .evidence import Evidence
from .fleet import FleetLaws, fit_fleet
from .forecast import backtest, forecast_year, in_use
from .record import Record, flags, numbers
from .rules import Situation, decide
from .scatter import Scatter
from .schedule import next_due
from .types import type_laws, type_lives


def advise_maintenance(history: History, settings: Settings) -> MaintenanceAdvice:
    machines = history.machines
    if machines.empty:
        return MaintenanceAdvice(empty(MACHINE_ADVICE), empty(COMPONENT_ADVICE), empty(TYPE_LAWS), None, None)
    type_code, type_names = pd.factorize(machines["asset_type"], sort=True)
    type_names = pd.Index(type_names)
    record = Record.of(history.lives, machines)
    # The backtest fits the whole fleet again, and NumPy lets a second core do that meanwhile.
    with ThreadPoolExecutor(1) as beside:
        checked = beside.submit(backtest, history, record, type_code, type_names)
        laws = fit_fleet(record, type_code)
        law_columns = beside.submit(_law_columns, Record.of(history.window_lives, machines).lives, laws)
        situation = _situation(history, laws, settings)
        gaps = Scatter.of_failures(record, laws)
        columns = [_pm_columns(machines, record, laws, situation), record_intervals(history, record, gaps)]
        forecast, expected_failures = forecast_year(history, record, laws, gaps)
        lives_by_type = type_lives(laws, len(type_names))
        types = type_laws(machines, laws, lives_by_type, type_code, type_names)
    table = pd.concat([law_columns.result(), *columns], axis=1).assign(forecast_failures=expected_failures)
    components = advise_components(history, situation.reliability_floor, numbers(table, "pm_saving_per_year"))

    # No advice rests on the whole-machine law of a machine that is serviced by component.
    fit_p_values = np.where(situation.by_component, np.nan, numbers(table, "fit_p_value"))
    type_misfits = np.append(findings.misfits(numbers(types, "fit_p_value")), False)[type_code] & laws.in_type
    ill_fitting = findings.misfits(fit_p_values) | type_misfits | findings.too_regular(table)
    _weaken(table, ill_fitting | laws.population_in_doubt)
    _weaken(components, findings.misfits(numbers(components, "fit_p_value")))
    notes = (
        *findings.site_findings(machines, table),
        *findings.machine_findings(machines, table, laws, situation),
        *findings.population_findings(machines, laws, situation),
        *findings.type_misfit_findings(types, lives_by_type),
        *findings.machine_misfit_findings(machines, fit_p_values, laws),
        *findings.component_findings(components),
    )
    table = conform(table.assign(pm_in_trial=False), MACHINE_ADVICE, partial=True)
    return MaintenanceAdvice(table, components, types, forecast, checked.result(), notes, laws.beliefs)


def _weaken(advice: pd.DataFrame, doubtful: Flags) -> None:
    advice.loc[doubtful & advice["pm_firmness"].notna(), "pm_firmness"] = "weak"


def _situation(history: History, laws: FleetLaws, settings: Settings) -> Situation:
    machines = history.machines
    planned, critical = numbers(machines, "pm_interval_days"), flags(machines, "critical")
    own_floor = numbers(machines, "reliability_floor")
    site_floor = np.where(critical, settings.safety.reliability_floor or np.nan, np.nan)
    return Situation(
        pm_cost=numbers(machines, "pm_cost"),
        failure_cost=numbers(machines, "failure_cost"),
        current_days=_positive(
            np.where(planned > 0, planned, numbers(machines, "observed_pm_interval_days"))
        ),
        day_hours=_positive(numbers(machines, "running_hours_per_day")),
        age_hours=laws.age_now,
        critical=critical,
        locked=flags(machines, "pm_locked"),
        reliability_floor=np.where(np.isfinite(own_floor), own_floor, site_floor),
        by_component=serviced_by_component(history),
        worsens_despite_pm=laws.worsening & laws.despite_pm,
    )


def _law_columns(recorded: Lives, laws: FleetLaws) -> pd.DataFrame:
    own, shapes, scales = fit_weibulls(recorded), laws.beliefs.shapes, laws.beliefs.scales
    enough, b10 = recorded.failures >= FEWEST_FAILURES, laws.beliefs.life(0.1)
    return pd.DataFrame(
        {
            "own_shape": np.where(enough, own.shape, np.nan),
            "own_scale_hours": np.where(enough, own.scale, np.nan),
            "model": laws.model,
            "shape": shapes.value,
            "shape_low": shapes.low,
            "shape_high": shapes.high,
            "scale_hours": scales.value,
            "scale_low_hours": scales.low,
            "scale_high_hours": scales.high,
            "b10_hours": b10.value,
            "b10_low_hours": b10.low,
            "b10_high_hours": b10.high,
            "fit_p_value": weibull_p_values(laws.lives),
            "trend": laws.trend,
            "trend_p_value": laws.trend_p_value,
        }
    )


def _pm_columns(
    machines: pd.DataFrame, record: Record, laws: FleetLaws, situation: Situation
) -> pd.DataFrame:
    beliefs, used = laws.beliefs, in_use(machines)
    evidence = Evidence.of(record, laws.lives, laws.group, beliefs)
    advice = decide(beliefs, evidence, situation)
    return advice.assign(
        pm_basis=pd.Series(evidence.basis).where(beliefs.known),
        pm_next_due=next_due(machines, advice, repairs_renew=~(beliefs.ageing & beliefs.wears)).where(used),
        pm_saving_per_year=advice["pm_saving_per_year"].where(used),
    )


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)
