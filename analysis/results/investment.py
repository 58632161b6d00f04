"""Replacement, capital, group-round and crew advice from the records."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...domain.findings import Finding
from ...domain.schema.frames import COUNT, FLAG, NUMBER, TEXT, Schema

Curve = NDArray[np.float64]

# Row for row with History.machines.
MACHINE_REPLACEMENT: Schema = {
    "cost_trend_per_year": NUMBER,
    "cost_trend_r2": NUMBER,
    "economic_life_years": NUMBER,
    "replace_year": NUMBER,
    "replace_verdict": TEXT,  # replace_now, plan, keep, needs_price or too_little_data
    "replace_reason": TEXT,  # why: a key under `replace_reason` in the catalogues
    "replace_firmness": TEXT,  # firm, fair or weak
    "replace_year_low": NUMBER,  # 90% interval; the high end is unknown when past the horizon
    "replace_year_high": NUMBER,
    "replace_flat_from_year": NUMBER,  # the years that cost within 1% of the best
    "replace_flat_to_year": NUMBER,
    "years_beyond_data": NUMBER,
    "cost_trend_basis": TEXT,  # own or borrowed
    "cost_trend_p_value": NUMBER,
    "other_trend_life_years": NUMBER,  # under the other trend form, where it fits as well and differs
    "best_annual_cost": NUMBER,
    "next_year_cost": NUMBER,  # of keeping it one more year
    "challenger_annual_cost": NUMBER,
    "keep_for_years": NUMBER,  # against the challenger
    "replace_price": NUMBER,  # what a new one costs
    "replace_saving_per_year": NUMBER,
    "plan_first_replace_year": NUMBER,  # by dynamic programming over the planning horizon
}

CAPITAL_ITEMS: Schema = {
    "asset_id": TEXT,
    "critical": FLAG,
    "price": NUMBER,
    "best_year": COUNT,
    "planned_year": NUMBER,  # unknown when the budget never reaches it
    "deferral_cost": NUMBER,  # present worth, against replacing in the best year
}
CAPITAL_YEARS: Schema = {"year": COUNT, "budget": NUMBER, "spend": NUMBER, "machines": COUNT}

GROUP_ROUNDS: Schema = {
    "asset_type": TEXT,
    "component": TEXT,  # unknown for whole machines
    "units": COUNT,
    "best": TEXT,  # group or individual
    "round_months": NUMBER,
    "group_cost_per_year": NUMBER,
    "individual_cost_per_year": NUMBER,
    "age_interval_days": NUMBER,
}

CREWS: Schema = {
    "department": TEXT,
    "machines": COUNT,
    "failures_per_machine_hour": NUMBER,
    "mean_repair_hours": NUMBER,
    "best_crew": COUNT,
    "current_crew": NUMBER,
    "utilisation": NUMBER,
    "waiting_hours": NUMBER,
    "daily_cost": NUMBER,
    "saving_per_year": NUMBER,
}


@dataclass(frozen=True)
class CapitalPlan:
    items: pd.DataFrame  # CAPITAL_ITEMS
    years: pd.DataFrame  # CAPITAL_YEARS; with no budget set, what the best years would cost
    has_budget: bool


@dataclass(frozen=True)
class InvestmentAdvice:
    machines: pd.DataFrame  # MACHINE_REPLACEMENT
    capital: CapitalPlan | None
    group_rounds: pd.DataFrame  # GROUP_ROUNDS
    crews: pd.DataFrame  # CREWS
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class TrendCurves:
    years: Curve  # calendar years on record
    costs: Curve
    fitted: NDArray[np.bool_]  # False for part years and overhauls
    residuals: Curve  # of the fitted years
    line_years: Curve
    line: Curve
    band_low: Curve  # 90% prediction band
    band_high: Curve
    # slope, r_squared, slope_t, f_statistic, p_value, durbin_watson, normality_p, equal_variance_p
    diagnostics: dict[str, float | None]


@dataclass(frozen=True)
class ReplacementSheet:
    trend: TrendCurves | None
    ages_years: Curve  # empty without a price
    annual_cost: Curve
    age_years: int | None
    plan: tuple[tuple[int, str], ...]  # calendar year, and keep, replace or either
