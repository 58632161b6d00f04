"""A law and PM advice for each component of each type, in agreement with the advice for its machines."""

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform, empty
from ....domain.schema.history import DAYS_PER_YEAR, History
from ...arithmetic import ratio
from ...models.life.goodness import weibull_p_values
from ...models.life.groups import Flags, Floats, Groups
from ...models.pm.expected import Behaviour
from ...models.repair.posterior import infer
from ...models.repair.prior import RENEWAL_ONLY
from ...models.repair.stretches import Stretches
from ...results.maintenance import COMPONENT_ADVICE, PM_ADVICE
from .evidence import Evidence
from .parts import KEY
from .practice import counts_from_repairs
from .record import Record, flags, in_use, numbers
from .rounding import Scheduling, with_round_intervals
from .rules import decide
from .schedule import days_after
from .situation import Situation, earlier_advice
from .trial import with_trials
from .workshop import Aftermath, without_aftermath

_FEWEST_PMS = 3  # that show a routine
_OVERDUE, _MOST_OVERDUE = 1.5, 0.25  # times the interval, and the share of its running that may be
_DRAWS = 32  # a plain Weibull needs fewer than a machine's law
_YEARLY = [name for name in PM_ADVICE if name.endswith("_per_year")]
_OF_A_CHANGE = [
    name
    for name in PM_ADVICE
    if name.startswith(("pm_saving", "pm_trial", "pm_interval", "pm_proposed", "pm_round"))
]


def advise_components(
    history: History,
    lives: pd.DataFrame,
    reliability_floor: Floats,
    aftermath: Aftermath,
    previous: pd.DataFrame | None,
) -> pd.DataFrame:
    """Each part by itself, from its numbered `lives`. A job that names a part is taken to renew it."""
    components = history.components
    if components.empty:
        return empty(COMPONENT_ADVICE)
    machines = history.machines.assign(floor=reliability_floor, in_use=in_use(history.machines))
    record = Record.of(
        lives.assign(with_pm=False), machines, Groups(lives["row"].to_numpy(), len(components))
    )
    settled, alone = without_aftermath(record, aftermath), np.arange(len(components))
    beliefs = infer(Stretches.of_lives(settled.renewing), alone, grid=RENEWAL_ONLY, most_draws=_DRAWS)
    fleet = _fleet_of_each(components, machines)
    situation = _situation(components, fleet, record, previous)
    rate = np.nan_to_num(ratio(record.units.sum(record.failed), record.units.sum(record.length)))
    behaviour = Behaviour.of(beliefs, np.nan_to_num(situation.year_hours, nan=24 * DAYS_PER_YEAR), rate)
    evidence = Evidence.of(settled, settled.renewing, alone, beliefs)
    units = np.minimum(numbers(fleet, "in_use"), numbers(components, "units"))
    advice, _ = with_trials(
        decide(beliefs, behaviour, evidence, situation),
        units,
        alone,
        ratio(situation.failure_cost, situation.pm_cost),
        history.as_of,
    )
    advice = with_round_intervals(
        advice, situation.pricing(behaviour), situation, Scheduling.each_alone(len(components))
    )
    advice[_YEARLY] = advice[_YEARLY].mul(np.where(units > 0, units, np.nan), axis=0)
    # One word of a description can stand for several parts, so such advice is never firm.
    advice.loc[(components["from_text"] > 0.5) & (advice["pm_firmness"] == "firm"), "pm_firmness"] = "fair"
    advice = advice.assign(
        shape=beliefs.shapes.value,
        shape_low=beliefs.shapes.low,
        shape_high=beliefs.shapes.high,
        scale_hours=beliefs.scales.value,
        fit_p_value=weibull_p_values(settled.renewing),
        pm_next_due=_first_due(lives, machines, advice),
    )
    return conform(pd.concat([components[[*KEY, "failures"]], advice], axis=1), COMPONENT_ADVICE)


def reconcile(
    history: History, machines: pd.DataFrame, parts: pd.DataFrame, by_component: Flags, unserved: Flags
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The advice for machines and for parts, such that neither says otherwise than the other.

    A part that its machines' PM looks after follows them. Where they get no PM, and a part needs one, the
    part's advice stands for them.
    """
    if parts.empty:
        return machines, parts
    of_machine, of_part = (each["asset_type"].fillna("") for each in (history.machines, parts))
    policy, ours = machines["pm_policy"], in_use(history.machines) & ~by_component
    timed = ours & (policy != "run_to_failure") & (machines["pm_advised_days"] > 0)
    named = history.components["preventive_jobs"] > 0
    follows = of_part.isin(of_machine[timed]) & ~unserved & (parts["pm_policy"] != "too_little_data")
    follows |= of_part.isin(of_machine[ours & (policy == "interval")]) & ~unserved & named
    # The type's routine is the part's own where its PMs name the part, and all its machines agree.
    agreed = policy[ours].groupby(of_machine).nunique() == 1
    copies = follows & named & of_part.map(agreed).eq(True) & ~(history.components["from_text"] > 0.5)
    middle = machines[timed].assign(type=of_machine).sort_values("pm_advised_days", kind="stable")
    by_type = middle.groupby("type")
    middle = middle[by_type.cumcount() == by_type["type"].transform("size") // 2].set_index("type")
    parts = _standing(parts, follows.to_numpy(), "with_machine")
    parts.loc[follows, ["pm_advised_days", "pm_current_days", "pm_clock", "pm_current_clock", "pm_visit"]] = (
        None
    )
    parts.loc[follows, ["pm_next_due", "pm_interval_hours", "pm_routine_days"]] = None
    copied = [name for name in PM_ADVICE if name not in (*_YEARLY, "pm_saving_chance", "pm_next_due")]
    copied = [name for name in copied if not name.startswith("pm_trial")]
    for name in copied:
        parts[name] = parts[name].mask(copies, of_part.map(middle[name]))

    serviced = of_part[parts["pm_policy"].isin(["interval", "locked"]) & ~follows]
    overruled = (of_machine.isin(serviced) & (policy == "run_to_failure")).to_numpy()
    machines = _standing(machines, overruled, "by_component")
    # The machines' own advice already counts what is left, and one saving must not be claimed twice.
    counted = of_part.isin(of_machine[machines["pm_saving_per_year"].abs() > 0]) & ~(unserved & ~named)
    parts.loc[counted | follows, _YEARLY] = np.nan
    return machines, parts


def _standing(advice: pd.DataFrame, rows: Flags, reason: str) -> pd.DataFrame:
    """With today's practice standing in those rows."""
    advice, kept = advice.copy(), advice[rows]
    advice.loc[rows, [*_OF_A_CHANGE, "pm_firmness"]] = None
    for name, value in {
        "pm_policy": "keep_current",
        "pm_reason": reason,
        "pm_saving_per_year": 0.0,
        "pm_advised_days": kept["pm_current_days"],
        "pm_clock": kept["pm_current_clock"],
        "pm_cost_after_per_year": kept["pm_cost_today_per_year"],
        "pm_failures_after_per_year": kept["pm_failures_today_per_year"],
    }.items():
        advice.loc[rows, name] = value
    return advice


def _fleet_of_each(components: pd.DataFrame, machines: pd.DataFrame) -> pd.DataFrame:
    """A component takes the strictest safety rule among its type's machines."""
    by_type = machines.groupby("asset_type", dropna=False, as_index=False).agg(
        day_hours=("running_hours_per_day", "mean"),
        register_days=("pm_interval_days", "min"),
        critical=("critical", "any"),
        locked=("pm_locked", "any"),
        floor=("floor", "max"),
        in_use=("in_use", "sum"),
    )
    return components[["asset_type"]].merge(by_type, on="asset_type", how="left")


def _situation(
    components: pd.DataFrame, fleet: pd.DataFrame, record: Record, previous: pd.DataFrame | None
) -> Situation:
    by_pm = record.ended_by_pm & record.age_known & (record.age > 0)
    ages = pd.Series(record.age[by_pm]).groupby(record.units.index[by_pm]).agg(["median", "size"])
    ages = ages.reindex(range(len(components)))
    day_hours, locked = numbers(fleet, "day_hours"), flags(fleet, "locked")
    day_hours = np.where(day_hours > 0, day_hours, np.nan)
    routine = numbers(ages, "size") >= np.maximum(_FEWEST_PMS, record.renewing.failures / 10)
    # PMs that come in a bunch are no routine: under one, the part is seldom much older than its interval.
    overdue = record.age - np.maximum(record.entry, _OVERDUE * record.units.each(numbers(ages, "median")))
    routine &= record.units.sum(np.fmax(overdue, 0)) <= _MOST_OVERDUE * record.units.sum(record.length)
    days = np.where(routine, numbers(ages, "median") / day_hours, np.nan)
    never, alone = np.zeros(len(components), dtype=bool), np.arange(len(components))
    return Situation(
        pm_cost=numbers(components, "pm_cost"),
        failure_cost=numbers(components, "failure_cost"),
        unfound_cost_per_day=np.full(len(components), np.nan),
        current_days=np.where(locked & routine, np.fmin(days, numbers(fleet, "register_days")), days),
        current_by_age=counts_from_repairs(record, days, alone, presumed=True) & ~locked,
        earlier_advice=earlier_advice(previous, components, KEY),
        day_hours=day_hours,
        critical=flags(fleet, "critical"),
        locked=locked,
        reliability_floor=numbers(fleet, "floor"),
        faults_found=np.zeros(len(components)),
        by_component=never,
        worsens_despite_pm=never,
        type_wears=never,
    )


def _first_due(lives: pd.DataFrame, machines: pd.DataFrame, advice: pd.DataFrame) -> pd.Series:
    """The earliest among the units now running."""
    running = lives.drop_duplicates(["row", "machine"], keep="last")
    running = running[flags(machines, "in_use")[running["machine"].to_numpy()]]
    owner, row = machines.iloc[running["machine"].to_numpy()], running["row"].to_numpy()
    age = np.where(running["failed"] | running["ended_by_pm"], 0, running["age_hours"])
    days_left = ratio(
        numbers(advice, "pm_interval_hours")[row] - age, numbers(owner, "running_hours_per_day")
    )
    due = days_after(owner["window_end"].reset_index(drop=True), days_left)
    return due.groupby(row).min().reindex(range(len(advice)))
