"""Each machine's economic life and verdict."""

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform
from ...models.economics.interest import Floats
from ...models.economics.life import near_best_years, years_worth_keeping
from ...models.economics.plan import REPLACE
from ...models.economics.trend import FITS_AS_WELL
from ...models.life.trend import discoveries
from ...results.investment import MACHINE_REPLACEMENT
from .fleet import Fleet
from .outlook import Outlook, costs_when_young
from .records import Flags
from .trends import ENOUGH_YEARS

# One-sided chances that level costs would show so steep a rise.
RISE_TO_PLAN_ON = 0.05
RISE_TO_PLAN_ON_WHERE_THE_TYPE_RISES = 0.25
RISE_TO_ACT_ON = 0.025
RISE_BEYOND_DOUBT = 0.002
FALSE_DISCOVERY_RATE = 0.05

TRUSTED_YEARS_PAST_DATA = 2
SOON_YEARS = 5
FIRM_SPREAD_YEARS = 4
FAIR_SPREAD_YEARS = 10

VERDICT_BY_REASON = {
    "retired": None,
    "no_price": "needs_price",
    "no_in_service": "too_little_data",
    "too_few_years": "too_little_data",
    "no_rise": "keep",
    "no_minimum": "keep",
    "year_ahead": "plan",
    "cheaper_to_keep": "keep",
    "just_overhauled": "keep",
    "rise_uncertain": "keep",
    "costs_out_of_date": "plan",
    "dearer_than_new": "replace_now",
}
_LIFE_COLUMNS = [
    "economic_life_years",
    "replace_year",
    "replace_year_low",
    "replace_year_high",
    "replace_flat_from_year",
    "replace_flat_to_year",
    "years_beyond_data",
    "best_annual_cost",
]
_RISE_COLUMNS = ["other_trend_life_years", "keep_for_years", "plan_first_replace_year"]


def advise_replacement(fleet: Fleet) -> pd.DataFrame:
    """MACHINE_REPLACEMENT."""
    type_costs = costs_when_young(fleet)
    last_year = fleet.records.latest_year(fleet.records.fitted, len(fleet.price))
    blocks = [
        _figures(Outlook(fleet, rows, type_costs), last_year[rows])
        for rows in fleet.blocks(fleet.costed & fleet.active)
    ]
    numbers = [*_LIFE_COLUMNS, *_RISE_COLUMNS, "next_year_cost", "challenger_annual_cost", "cost_on_record"]
    figures = (pd.concat(blocks) if blocks else pd.DataFrame()).reindex(range(len(fleet.price)))
    figures = figures.reindex(columns=numbers).astype(float)

    reason = _reasons(fleet, figures)
    verdict = pd.Series(reason).map(VERDICT_BY_REASON)
    firmness = _firmness(fleet, figures, reason)
    figures.loc[np.isin(reason, ["no_rise", "no_minimum"]), _LIFE_COLUMNS] = np.nan
    figures.loc[reason == "no_rise", _RISE_COLUMNS] = np.nan
    saving = figures["next_year_cost"] - figures["challenger_annual_cost"]
    advice = figures.assign(
        **_trend_columns(fleet),
        replace_verdict=verdict,
        replace_reason=reason,
        replace_firmness=firmness,
        replace_price=np.where(np.isnan(fleet.replacement_price), fleet.price, fleet.replacement_price),
        replace_saving_per_year=saving.where(verdict == "replace_now"),
    )
    return conform(advice[list(MACHINE_REPLACEMENT)], MACHINE_REPLACEMENT)


def _figures(outlook: Outlook, last_year: Floats) -> pd.DataFrame:
    fleet, rows = outlook.fleet, outlook.rows
    in_service, life = fleet.in_service_year[rows], outlook.life(outlook.running_costs)
    shortest, longest = outlook.life_interval()
    flat_from, flat_to = near_best_years(outlook.annual_costs)
    ahead = outlook.costs_of_keeping(outlook.coming_years(fleet.economics.horizon_years))
    worth_keeping = years_worth_keeping(ahead, outlook.new_annual_cost[:, None])
    replaced = outlook.plan() == REPLACE
    trusted_year = np.minimum(last_year + TRUSTED_YEARS_PAST_DATA, fleet.first_year)
    columns = {
        "economic_life_years": life,
        "replace_year": in_service + life,
        "replace_year_low": in_service + np.fmin(shortest, life),
        "replace_year_high": in_service + np.maximum(longest, life),
        "replace_flat_from_year": in_service + flat_from,
        "replace_flat_to_year": in_service + flat_to,
        "years_beyond_data": np.maximum(in_service + life - 1 - last_year, 0),
        "best_annual_cost": outlook.annual_costs.min(axis=1),
        "other_trend_life_years": _life_by_other_trend(outlook, life),
        "next_year_cost": ahead[:, 0],
        "cost_on_record": outlook.costs_of_keeping(trusted_year[:, None])[:, 0],
        "challenger_annual_cost": outlook.new_annual_cost,
        "keep_for_years": np.where(worth_keeping < ahead.shape[1], worth_keeping, np.nan),
        "plan_first_replace_year": np.where(
            replaced.any(axis=1), fleet.first_year + replaced.argmax(axis=1), np.nan
        ),
    }
    return pd.DataFrame(columns, index=rows)


def _life_by_other_trend(outlook: Outlook, life: Floats) -> Floats:
    other = outlook.fleet.other_trends.take(outlook.rows)
    as_good = other.r_squared >= outlook.trends.r_squared - FITS_AS_WELL
    other_life = outlook.life(outlook.lifetime_costs(other.where(as_good, outlook.trends)))
    return np.where(other_life != life, other_life, np.nan)


def _reasons(fleet: Fleet, figures: pd.DataFrame) -> np.ndarray:
    """The first that holds. Only a machine that passes every check is told to go now."""
    rise = fleet.trends.rise_p_value
    overhauled = fleet.records.latest_year(fleet.records.overhaul, len(rise))
    witnessed = np.where(fleet.costed & fleet.active, fleet.witnessed_rise_p_value, np.nan)
    certain = _beyond_chance(witnessed) & (fleet.lines.slope > 0)
    type_rises = fleet.borrowed.rise_p_value <= RISE_TO_PLAN_ON
    checks = {
        "retired": ~fleet.active,
        "no_price": np.isnan(fleet.price),
        "no_in_service": np.isnan(fleet.in_service_year),
        "too_few_years": ~fleet.costed,
        "no_rise": ~(rise <= np.where(type_rises, RISE_TO_PLAN_ON_WHERE_THE_TYPE_RISES, RISE_TO_PLAN_ON)),
        "no_minimum": figures["replace_year"].isna(),
        "year_ahead": figures["replace_year"] > fleet.report_year,
        "cheaper_to_keep": figures["keep_for_years"] != 0,
        "just_overhauled": overhauled >= fleet.report_year - 1,
        "rise_uncertain": ~certain,
        "costs_out_of_date": figures["cost_on_record"] < figures["challenger_annual_cost"] * (1 - 1e-6),
    }
    return np.select([np.asarray(check) for check in checks.values()], list(checks), "dearer_than_new")


def _beyond_chance(p_values: Floats) -> Flags:
    """Among a thousand level ledgers some will rise by luck, so the fleet's false discoveries are limited."""
    discovered = discoveries(p_values, FALSE_DISCOVERY_RATE) & (p_values <= RISE_TO_ACT_ON)
    return discovered | (p_values <= RISE_BEYOND_DOUBT)


def _firmness(fleet: Fleet, figures: pd.DataFrame, reason: np.ndarray) -> np.ndarray:
    own = fleet.lines.points >= ENOUGH_YEARS
    # How much the uncertainty matters: years already past are all the same decision.
    low, high = (figures[f"replace_year_{end}"].clip(lower=fleet.report_year) for end in ("low", "high"))
    spread = (high - low).to_numpy()
    near_data = figures["years_beyond_data"].to_numpy() <= fleet.lines.points
    not_soon = ~(low.to_numpy() <= fleet.report_year + SOON_YEARS)
    forms_differ = (figures["other_trend_life_years"] - figures["economic_life_years"]).abs().to_numpy()
    forms_agree = ~(forms_differ > FIRM_SPREAD_YEARS / 2) | (reason == "dearer_than_new")
    checks = [
        (~(fleet.costed & fleet.active), ""),
        (np.isin(reason, ["just_overhauled", "rise_uncertain", "costs_out_of_date"]), "weak"),
        (np.isin(reason, ["no_rise", "no_minimum"]), np.where(own & not_soon, "fair", "weak")),
        (own & near_data & forms_agree & (spread <= FIRM_SPREAD_YEARS), "firm"),
        (spread <= np.where(own, FAIR_SPREAD_YEARS, FIRM_SPREAD_YEARS), "fair"),
    ]
    firmness = np.select([check for check, _ in checks], [answer for _, answer in checks], "weak")
    return np.where(firmness == "", np.array(None), firmness)


def _trend_columns(fleet: Fleet) -> dict[str, np.ndarray]:
    """Always of the straight line. Three years with nothing to borrow show a slope, but earn no advice."""
    lines, linear = fleet.lines, fleet.linear
    borrowed = np.isfinite(linear.slope) & (lines.points < ENOUGH_YEARS)
    own = ~borrowed & (lines.degrees_of_freedom > 0)
    rise = linear.rise_p_value
    return {
        "cost_trend_per_year": np.where(own, lines.slope, linear.slope),
        "cost_trend_r2": np.where(own, lines.r_squared, np.nan),
        "cost_trend_p_value": 2 * np.minimum(rise, 1 - rise),
        "cost_trend_basis": np.where(own, "own", np.where(borrowed, "borrowed", np.array(None))),
    }
