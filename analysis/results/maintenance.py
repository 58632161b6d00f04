"""Life laws, PM advice and forecasts. Every `_low` and `_high` pair is a 90% interval unless noted."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...domain.findings import Finding
from ...domain.month import Month
from ...domain.schema.frames import COUNT, FLAG, NUMBER, TEXT, TIME, Schema

if TYPE_CHECKING:
    from ..models.life.beliefs import Beliefs

Curve = NDArray[np.float64]

PM_ADVICE: Schema = {
    "pm_policy": TEXT,  # interval, run_to_failure, keep_current, locked, needs_costs or too_little_data
    "pm_interval_hours": NUMBER,
    "pm_interval_low_hours": NUMBER,  # the range that costs within a few per cent of the best
    "pm_interval_high_hours": NUMBER,
    "pm_next_due": TIME,
    "pm_saving_per_year": NUMBER,  # against today's practice; negative where safety costs money
    "pm_advised_days": NUMBER,  # the interval in calendar time
    "pm_current_days": NUMBER,  # unknown when there is no PM today
    "pm_reason": TEXT,  # why this policy: a key under `pm_reason` in the catalogues
    "pm_firmness": TEXT,  # firm, fair or weak
}

# Row for row with History.machines.
MACHINE_ADVICE: Schema = {
    "own_shape": NUMBER,
    "own_scale_hours": NUMBER,
    "model": TEXT,  # weibull, exponential, power_law or none
    "shape": NUMBER,
    "scale_hours": NUMBER,
    "fit_p_value": NUMBER,
    "trend": TEXT,  # worsening, improving or none
    **PM_ADVICE,
    "pm_basis": TEXT,  # own, pooled, borrowed or site
    "shape_low": NUMBER,
    "shape_high": NUMBER,
    "scale_low_hours": NUMBER,
    "scale_high_hours": NUMBER,
    "mtbf_low_hours": NUMBER,
    "mtbf_high_hours": NUMBER,
    "availability_low": NUMBER,
    "availability_high": NUMBER,
    "b10_hours": NUMBER,
    "b10_low_hours": NUMBER,
    "b10_high_hours": NUMBER,
    "trend_p_value": NUMBER,
    "forecast_failures": NUMBER,  # in the next twelve months, under today's practice
}

COMPONENT_ADVICE: Schema = {
    "asset_type": TEXT,
    "component": TEXT,
    "failures": COUNT,
    "shape": NUMBER,
    "scale_hours": NUMBER,
    **PM_ADVICE,
    "shape_low": NUMBER,
    "shape_high": NUMBER,
    "fit_p_value": NUMBER,
}

TYPE_LAWS: Schema = {
    "asset_type": TEXT,
    "machines": COUNT,
    "failures": COUNT,
    "shape": NUMBER,
    "shape_low": NUMBER,
    "shape_high": NUMBER,
    "scale_hours": NUMBER,
    "wears": FLAG,
    "two_populations": FLAG,  # the law is then that of the larger
    "fit_p_value": NUMBER,
}


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Forecast:
    """The next twelve months, under today's practice."""

    failures: Estimate
    cost: Estimate | None  # of failures and PM, for the machines whose costs are known
    machines: int
    costed_machines: int


@dataclass(frozen=True)
class Backtest:
    """Failures predicted from the records before `first_month`, against those that came."""

    first_month: Month
    months: int
    predicted: Estimate
    actual: int
    by_type: pd.DataFrame  # asset_type, predicted, low, high, actual


@dataclass(frozen=True)
class MaintenanceAdvice:
    machines: pd.DataFrame  # MACHINE_ADVICE
    components: pd.DataFrame  # COMPONENT_ADVICE
    types: pd.DataFrame  # TYPE_LAWS
    forecast: Forecast | None
    backtest: Backtest | None
    findings: tuple[Finding, ...] = ()
    beliefs: "Beliefs | None" = field(default=None, repr=False)  # about each machine, for its sheet's curves


@dataclass(frozen=True)
class LawTest:
    """One candidate law, fitted to one machine's own up-times or repair times."""

    law: str  # weibull, exponential, lognormal or gamma
    parameters: dict[str, float]
    aic: float
    anderson_darling: float | None
    anderson_darling_p: float | None
    kolmogorov_smirnov: float | None
    kolmogorov_smirnov_p: float | None


@dataclass(frozen=True)
class LifeCurves:
    """Points and curves for a probability plot, R(t) and the hazard (or repair rate)."""

    observed_hours: Curve  # failed lives, or repair times
    observed_probability: Curve  # their plotting positions
    survival_step_hours: Curve  # Kaplan-Meier
    survival_step: Curve
    hours: Curve
    survival: Curve
    hazard_per_hour: Curve
    law: str  # the one drawn
    tests: tuple[LawTest, ...]
    failed: int
    running: int


@dataclass(frozen=True)
class PmCurve:
    interval_days: Curve
    cost_per_year: Curve
    run_to_failure_cost_per_year: float | None


@dataclass(frozen=True)
class MaintenanceSheet:
    life: LifeCurves | None
    repair: LifeCurves | None
    repair_within: tuple[tuple[float, float], ...]  # hours, and the chance of being done by then
    pm_curve: PmCurve | None
    interval_days_by_cost_ratio: tuple[tuple[float, float | None], ...]  # where costs are missing
