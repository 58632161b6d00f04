"""A law and PM advice for each component of each type, from the lives of all that type's machines."""

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform, empty
from ....domain.schema.history import History
from ...models.life.goodness import weibull_p_values
from ...models.life.groups import Flags, Floats, Groups
from ...models.life.pooling import pool
from ...results.maintenance import COMPONENT_ADVICE
from .evidence import Evidence
from .forecast import in_use
from .record import Record, flags, numbers
from .rules import Situation, decide
from .schedule import days_after

_KEY = ["asset_type", "component"]
_FEWEST_PMS = 3  # that show a routine


def serviced_by_component(history: History) -> Flags:
    """Machines of a type whose PMs mostly renew one of several components, and so not the machine."""
    serviced = history.components[history.components["preventive_jobs"] > 0]
    named = serviced.groupby(serviced["asset_type"].fillna(""))["preventive_jobs"].agg(["size", "sum"])
    types = history.machines["asset_type"].fillna("")
    every_pm = history.machines["preventive_jobs"].groupby(types).transform("sum")
    return ((types.map(named["size"]) > 1) & (2 * types.map(named["sum"]) > every_pm)).to_numpy()


def advise_components(history: History, reliability_floor: Floats, machine_saving: Floats) -> pd.DataFrame:
    components = history.components
    if components.empty:
        return empty(COMPONENT_ADVICE)
    machines = history.machines.assign(
        floor=reliability_floor, in_use=in_use(history.machines), saves=np.abs(machine_saving) > 0
    )
    lives = _numbered_lives(history)
    record = Record.of(lives, machines, Groups(lives["row"].to_numpy(), len(components)))
    alone = np.arange(len(components))
    beliefs = pool(record.renewing, alone)
    fleet = _fleet_of_each(components, machines)
    advice = decide(
        beliefs, Evidence.of(record, record.renewing, alone, beliefs), _situation(components, fleet, record)
    )
    # The machine's own advice already counts these failures, and one saving must not be claimed twice.
    units = np.minimum(numbers(fleet, "in_use"), numbers(components, "units"))
    advice["pm_saving_per_year"] *= np.where(flags(fleet, "saves") | (units == 0), np.nan, units)
    advice = advice.assign(
        shape=beliefs.shapes.value,
        shape_low=beliefs.shapes.low,
        shape_high=beliefs.shapes.high,
        scale_hours=beliefs.scales.value,
        fit_p_value=weibull_p_values(record.renewing),
        pm_next_due=_first_due(lives, machines, advice),
    )
    return conform(
        pd.concat([components[[*_KEY, "failures"]], advice], axis=1), COMPONENT_ADVICE, partial=True
    )


def _numbered_lives(history: History) -> pd.DataFrame:
    """With the `row` of History.components that each belongs to, and sorted by it."""
    lives = history.component_lives
    lives = lives.assign(asset_type=history.machines["asset_type"].array.take(lives["machine"].to_numpy()))
    rows = history.components[_KEY].assign(row=np.arange(len(history.components)))
    return lives.merge(rows, on=_KEY).sort_values("row", kind="stable", ignore_index=True)


def _fleet_of_each(components: pd.DataFrame, machines: pd.DataFrame) -> pd.DataFrame:
    """A component takes the strictest safety rule among its type's machines."""
    by_type = machines.groupby("asset_type", dropna=False, as_index=False).agg(
        day_hours=("running_hours_per_day", "mean"),
        register_days=("pm_interval_days", "min"),
        critical=("critical", "any"),
        locked=("pm_locked", "any"),
        floor=("floor", "max"),
        in_use=("in_use", "sum"),
        saves=("saves", "any"),
    )
    return components[["asset_type"]].merge(by_type, on="asset_type", how="left")


def _situation(components: pd.DataFrame, fleet: pd.DataFrame, record: Record) -> Situation:
    by_pm = record.ended_by_pm & record.age_known & (record.age > 0)
    ages = pd.Series(record.age[by_pm]).groupby(record.units.index[by_pm]).agg(["median", "size"])
    ages = ages.reindex(range(len(components)))
    day_hours, locked = numbers(fleet, "day_hours"), flags(fleet, "locked")
    routine = numbers(ages, "size") >= np.maximum(_FEWEST_PMS, record.renewing.failures / 10)
    current_days = np.where(routine, numbers(ages, "median") / day_hours, np.nan)
    never = np.zeros(len(components), dtype=bool)
    return Situation(
        pm_cost=numbers(components, "pm_cost"),
        failure_cost=numbers(components, "failure_cost"),
        current_days=np.where(
            locked & routine, np.fmin(current_days, numbers(fleet, "register_days")), current_days
        ),
        day_hours=day_hours,
        age_hours=np.zeros(len(components)),
        critical=flags(fleet, "critical"),
        locked=locked,
        reliability_floor=numbers(fleet, "floor"),
        by_component=never,
        worsens_despite_pm=never,
    )


def _first_due(lives: pd.DataFrame, machines: pd.DataFrame, advice: pd.DataFrame) -> pd.Series:
    """The earliest among the units now running."""
    running = lives.drop_duplicates(["row", "machine"], keep="last")
    running = running[flags(machines, "in_use")[running["machine"].to_numpy()]]
    owner, row = machines.iloc[running["machine"].to_numpy()], running["row"].to_numpy()
    age = np.where(running["failed"] | running["ended_by_pm"], 0, running["age_hours"])
    days_left = (numbers(advice, "pm_interval_hours")[row] - age) / numbers(owner, "running_hours_per_day")
    due = days_after(owner["window_end"].reset_index(drop=True), days_left)
    return due.groupby(row).min().reindex(range(len(advice)))
