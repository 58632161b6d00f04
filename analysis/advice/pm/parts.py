"""Parts: which of them a machine's PM bears on, their own distributions, and their tasks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform
from ....domain.schema.history import COMPONENT_LIVES, DAYS_PER_YEAR, LIVES, History
from ....domain.schema.pm_record import PART_PLANS
from ....domain.settings.decisions import Decision, for_parts
from ....domain.text import id_key
from ... import judgement
from ...arithmetic import ratio
from ...batches import Batches
from ...models.life.goodness import misfits, weibull_p_values
from ...models.life.groups import Flags, Floats, Groups, Indices
from ...models.pm.expected import Behaviour
from ...models.repair.inference import Pool
from ...models.repair.prior import RENEWAL_ONLY, Survey, learn_prior
from ...models.repair.stretches import Stretches
from .after_jobs import InducedFailures, without_induced
from .decision import every_other, planned
from .evidence import Evidence
from .practice import counts_from_repairs, votes_for_repairs
from .record import Record, flags, numbers
from .tasks import Answers, Tasks, earlier_record

KEY = ["asset_type", "component"]


@dataclass(frozen=True)
class _Fitted:
    columns: pd.DataFrame  # of its distribution
    evidence: Evidence
    behaviour: Behaviour
    routine_days: Floats  # NaN where its PMs keep to no routine


@dataclass(frozen=True)
class PartFits(_Fitted):
    """Row for row with History.components."""

    day_hours: Floats
    by_age: Flags
    recent_pms_per_year: Floats  # on all its machines


def fit_parts(history: History, induced: InducedFailures) -> PartFits:
    """Each part by itself. A job that names a part is taken to renew it."""
    components, machines, lives = history.components, history.machines, _numbered_lives(history)
    parts, alone = Groups(lives["row"].to_numpy(), len(components)), np.arange(len(components))
    record, batches = Record.of(lives.assign(with_pm=False), machines, parts), Batches(alone, parts.sizes)
    day_hours = numbers(_by_type(history, machines, running_hours_per_day="mean"), "running_hours_per_day")
    day_hours = np.where(day_hours > 0, day_hours, np.nan)

    def pool(settled: Record) -> Pool:
        return Pool(Stretches.of_lives(settled.renewing), np.arange(settled.units.count))

    surveys = batches.each(
        lambda rows: pool(without_induced(record.take(rows), induced)).survey(RENEWAL_ONLY)
    )
    prior = learn_prior(surveys)

    def fit(rows: Indices, survey: Survey) -> _Fitted:
        own, each = record.take(rows), np.arange(len(rows))
        settled, year_hours = (
            without_induced(own, induced),
            np.nan_to_num(day_hours[rows], nan=24) * DAYS_PER_YEAR,
        )
        posterior = pool(settled).posterior(survey, prior)
        columns = {
            "shape": posterior.shapes.value,
            "shape_low": posterior.shapes.low,
            "shape_high": posterior.shapes.high,
            "scale_hours": posterior.scales.value,
            "fit_p_value": weibull_p_values(settled.renewing),
        }
        return _Fitted(
            pd.DataFrame(columns),
            Evidence.of(settled, settled.age, posterior, each, each),
            Behaviour.of(posterior, year_hours, own.rate(own.failed, each)),
            _routine_hours(own, day_hours[rows]) / day_hours[rows],
        )

    fitted, ends = batches.joined(fit, surveys), record.start + record.length
    ago = pd.Series(ends).groupby(lives["machine"].to_numpy()).transform("max").to_numpy() - ends
    span_days = np.fmax(fitted.routine_days, DAYS_PER_YEAR)
    recent = parts.sum(record.ended_by_pm & (ago <= parts.each(span_days) * record.day_hours))
    return PartFits(
        fitted.columns,
        replace(fitted.evidence, ill_fitting=misfits(numbers(fitted.columns, "fit_p_value"))),
        fitted.behaviour,
        fitted.routine_days,
        day_hours,
        counts_from_repairs(votes_for_repairs(record, fitted.routine_days), alone, presumed=True),
        recent * DAYS_PER_YEAR / span_days,
    )


def part_tasks(
    history: History,
    fits: PartFits,
    machines: Tasks,
    serviced: Flags,
    expected_failures: Floats,
    decisions: Sequence[Decision],
    previous: pd.DataFrame | None,
) -> Tasks:
    """A part takes the strictest safety rule of its `machines`, and follows those that are `serviced`."""
    parts, count = history.components, len(history.components)
    facts = {name: getattr(machines, name) for name in ("units", "critical", "locked", "reliability_floor")}
    facts |= {name: machines.barred == name for name in ("regulated", "little_history")}
    timed = (machines.units > 0) & pd.isna(machines.deferred) & serviced
    facts |= {"timed": timed, "stated": history.machines["pm_interval_days"]}
    fleet = _by_type(
        history, pd.DataFrame(facts), **dict.fromkeys(facts, "max") | {"units": "sum", "stated": "min"}
    )
    names, locked = parts.reindex(columns=["asset_id", *KEY]), flags(fleet, "locked")
    units, routine = np.minimum(numbers(fleet, "units"), numbers(parts, "units")), fits.routine_days
    today = np.where(routine < 2, routine, np.round(routine))
    # A part that its machines' own service looks after has no task beside it.
    with_machine = flags(fleet, "timed") & ~unserved_parts(history) & (fits.evidence.known | (routine > 0))
    today = np.where(locked & (today > 0), np.fmin(today, numbers(fleet, "stated")), today)
    return Tasks(
        names=names,
        group=np.arange(count),
        units=units,
        absent=np.full(count, None),
        scheduled=units > 0,
        day_hours=fits.day_hours,
        metered=np.zeros(count, dtype=bool),
        evidence=fits.evidence,
        behaviour=fits.behaviour,
        expected_failures=ratio(expected_failures, units),
        pm_cost=numbers(parts, "pm_cost"),
        failure_cost=numbers(parts, "failure_cost"),
        unfound_cost_per_day=np.full(count, np.nan),
        today_days=np.where(with_machine, np.nan, today),
        today_stated_hours=np.full(count, np.nan),
        today_by_age=fits.by_age,
        today_is_routine=today > 0,
        pm_spend_per_year=np.nan_to_num(ratio(fits.recent_pms_per_year * _paid_for_a_pm(parts), units)),
        earlier=earlier_record(previous, names),
        answers=Answers.of(decisions, for_parts(decisions, parts["asset_type"], parts["component"])),
        critical=flags(fleet, "critical"),
        locked=locked,
        reliability_floor=numbers(fleet, "reliability_floor"),
        barred=np.select(
            [flags(fleet, "regulated"), flags(fleet, "little_history")],
            ["regulated", "little_history"],
            np.array(None),
        ),
        deferred=np.where(with_machine, "with_machine", np.array(None)),
        # One word of a description can stand for several parts.
        never_firm=numbers(parts, "from_text") > 0.5,
        site_records_pm=np.full(count, fits.evidence.pm_on_record.any()),
    )


def part_plans(record: pd.DataFrame, machines: Tasks, decisions: Sequence[Decision]) -> pd.DataFrame:
    """PART_PLANS: the parts' `record` on each machine, since a trial moves only some of them."""
    wanted = record.loc[record["plan_days"].notna() | record["trial_days"].notna(), ["asset_type"]]
    pairs = wanted.reset_index(names="part").merge(
        machines.names.loc[machines.scheduled, ["asset_id", "asset_type"]].reset_index(names="machine")
    )
    part, machine = pairs["part"].to_numpy(), pairs["machine"].to_numpy()
    rows, used = record.iloc[part].reset_index(drop=True), machines.units[machine] > 0
    rows["in_trial"] &= used & every_other(used, part)
    places = np.array(for_parts(decisions, record["asset_type"], record["component"]), dtype=np.int64)[part]
    for place in np.unique(places[places >= 0]).tolist():
        if listed := set(map(id_key, decisions[place].machines)):
            held = np.flatnonzero(places == place)
            places[held[~pairs["asset_id"].iloc[held].map(id_key).isin(listed)]] = -1
    answers = Answers.of(decisions, places, rows["decision"].notna().to_numpy())
    locked, on_calendar = (
        pd.Series(each[machine]).groupby(part).transform("any").to_numpy(dtype=bool)
        for each in (machines.locked, machines.on_calendar)
    )
    plans = planned(rows, answers, np.ones(len(rows), dtype=bool), locked, on_calendar)
    plans = plans.assign(machine=machine, part=part, in_trial=rows["in_trial"])
    return conform(plans.loc[plans["plan_days"].notna() | plans["in_trial"], list(PART_PLANS)], PART_PLANS)


def type_numbers(machines: pd.DataFrame) -> Indices:
    """From 0, in the order of their names. Each machine without a type has a later number of its own."""
    number, names = pd.factorize(machines["asset_type"], sort=True)
    return np.where(number < 0, len(names) + np.arange(len(number)), number)


def _numbered_lives(history: History) -> pd.DataFrame:
    """The components' lives, with the `row` of History.components that each belongs to, and sorted by it."""
    lives = history.component_lives[list(COMPONENT_LIVES)]
    lives = lives.assign(asset_type=history.machines["asset_type"].array.take(lives["machine"].to_numpy()))
    rows = history.components[KEY].assign(row=np.arange(len(history.components)))
    return lives.merge(rows, on=KEY).sort_values("row", kind="stable", ignore_index=True)


def machine_record(history: History, by_component: Flags) -> Record:
    """With the stops that hold both a repair and a PM sorted out.

    A PM that began on a later day than the repair did not find its fault. Where PMs name the parts that they
    renew, one in the stop of a failure is the repair itself.
    """
    lives = history.lives[list(LIVES)]
    record = Record.of(lives, history.machines)
    if not record.with_pm.any():
        return record
    jobs = history.jobs[["machine", "start", "kind", "at_hours", "stop"]]
    pms = jobs[jobs["kind"] == "preventive"]
    later = pms[pms["start"].dt.floor("D").to_numpy() > history.stops["start"].to_numpy()[pms["stop"]]]
    both = record.with_pm & ~record.units.each(by_component)
    meanwhile = both & np.isin(_ends(lives), _moments(later, numbers(later, "at_hours")))
    return replace(record, with_pm=both & ~meanwhile, ended_by_pm=record.ended_by_pm | meanwhile)


def serviced_by_component(history: History) -> Flags:
    """Machines of a type whose PMs mostly renew one of several components, and so not the machine."""
    return (history.machines["asset_type"].fillna("").map(_parts_in_pms(history)) > 1).to_numpy()


def unserved_parts(history: History) -> Flags:
    """Rows of History.components: the parts left alone by a PM that names just one.

    A type with no PM takes after the types that have one, if it has their serviced part.
    """
    parts, machines = history.components, history.machines
    types, named = parts["asset_type"].fillna(""), _named_by_pms(parts)
    left = (types.map(_parts_in_pms(history)) == 1) & ~named
    no_pm = types.map(machines["preventive_jobs"].groupby(machines["asset_type"].fillna("")).sum()) == 0
    served = parts["component"].isin(parts.loc[named, "component"])
    alike = no_pm & served.groupby(types).transform("any")
    return (left | (alike & ~served & parts["component"].isin(parts.loc[left, "component"]))).to_numpy()


def unserved_failures(history: History) -> Flags:
    """Rows of History.lives that end in a failure of `unserved_parts`, and of no other."""
    if not (unserved := unserved_parts(history)).any():
        return np.zeros(len(history.lives), dtype=bool)
    lives, whole = _numbered_lives(history), history.lives[list(LIVES)]
    failed, apart, ends = flags(lives, "failed"), unserved[lives["row"].to_numpy()], _ends(lives)
    alone = np.setdiff1d(ends[failed & apart], ends[failed & ~apart])
    return np.isin(_ends(whole), alone) & flags(whole, "failed")


def _by_type(history: History, of_machines: pd.DataFrame, **how: str) -> pd.DataFrame:
    """Those columns over each part's machines."""
    totals = of_machines[list(how)].groupby(history.machines["asset_type"].fillna("")).agg(how)
    return totals.reindex(history.components["asset_type"].fillna("")).reset_index(drop=True)


def _routine_hours(record: Record, day_hours: Floats) -> Floats:
    """The age at which each part is usually renewed, or the time between its PMs if that is steadier."""
    parts, by_pm = record.units, record.ended_by_pm & record.age_known & (record.age > 0)

    def typical(times: Floats, chosen: Flags) -> tuple[Floats, Floats]:
        values, part = pd.Series(times[chosen]), parts.index[chosen]
        misses = (values / values.groupby(part).transform("median") - 1).abs()
        middle, miss = values.groupby(part).median(), misses.groupby(part).mean()
        every = range(parts.count)
        return np.asarray(middle.reindex(every), np.float64), np.asarray(miss.reindex(every), np.float64)

    # On a calendar, each failure makes the part younger at its next PM.
    paired = by_pm & record.follows_a_pm
    spacing, unsteadiness = typical(record.age_since_pm / record.day_hours, paired)
    by_calendar = (unsteadiness < typical(record.age, paired)[1] / 2) & (
        parts.sum(paired) >= judgement.FEWEST_PMS
    )
    usual = np.where(by_calendar, spacing * day_hours, typical(record.age, by_pm)[0])
    enough = judgement.PMS_A_FAILURE_TO_TELL * record.renewing.failures
    # PMs that come in a bunch are no routine: under one, the part is seldom much older than its interval.
    overdue = record.age - np.maximum(record.entry, judgement.PART_OVERDUE * parts.each(usual))
    kept = parts.sum(np.fmax(overdue, 0)) <= judgement.MOST_RUNNING_OVERDUE * parts.sum(record.length)
    return np.where(kept & (parts.sum(by_pm) >= np.maximum(judgement.FEWEST_PMS, enough)), usual, np.nan)


def _named_by_pms(parts: pd.DataFrame) -> pd.Series:
    """A description that mentions a part does not say that the PM did nothing else."""
    return (parts["preventive_jobs"] > 0) & ~(parts["from_text"] > 0.5)


def _parts_in_pms(history: History) -> pd.Series:
    """How many parts each type's PMs name, where most of its PMs name one."""
    serviced, machines = history.components[_named_by_pms(history.components)], history.machines
    named = serviced.groupby(serviced["asset_type"].fillna(""))["preventive_jobs"].agg(["size", "sum"])
    every_pm = machines["preventive_jobs"].groupby(machines["asset_type"].fillna("")).sum()
    return named.loc[2 * named["sum"] > every_pm.reindex(named.index), "size"]


def _ends(lives: pd.DataFrame) -> Indices:
    hours = numbers(lives, "from_hours") + numbers(lives, "age_hours") - numbers(lives, "entry_age_hours")
    return _moments(lives, hours)


def _moments(table: pd.DataFrame, hours: Floats) -> Indices:
    """One number for each row's machine and that second of its clock. The fraction keeps clear of ties."""
    return table["machine"].to_numpy() * 2**36 + np.floor(3600 * hours + 0.377).astype(np.int64)


def _paid_for_a_pm(parts: pd.DataFrame) -> Floats:
    return numbers(parts, "pm_cost") - np.nan_to_num(numbers(parts, "pm_loss_spared"))
