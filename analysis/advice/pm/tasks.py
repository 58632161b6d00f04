"""All that bears on the decision about each PM task: a machine's service, or a part's renewal."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, DTypeLike

from ....domain.findings import Finding
from ....domain.schema.frames import empty
from ....domain.schema.history import DAYS_PER_YEAR, History
from ....domain.schema.pm_record import PM_RECORD
from ....domain.settings import Settings
from ....domain.settings.decisions import Decision, for_machines
from ....domain.text import fold, id_key
from ... import judgement
from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats, Indices
from ...models.pm.curves import Curves
from ...models.pm.expected import Behaviour, Policy, Pricing
from .evidence import Evidence
from .practice import Practice
from .record import flags, group_total, in_use, numbers

# Imaging and radiation equipment and lasers, as `fold` spells them. A false match only keeps today's PM.
_REGULATED = re.compile(
    r"x.?ray|radiog|radiol|radiother|fluorosc|angio|cath.?lab|mammo|tomogra|magnetic res|gamma.?cam"
    r"|ultrasound|sonogra|echocard|linear acc|brachy|densitom|panoram|imaging|imager|laser|lithotrip"
    r"|\b(?:ct|cbct|mri?|pet|spect|c.?arm|linac|de?xa|opg|echo|sonar|[cd]r)\b"
    r"|اشعه|اشعاع|سينيه|تصوير|مقطعي|طبقي|رنين|مفراس"
    r"|سونار|صوتيه|ايكو|مامو[جغ]|قسطره|(?:معجل|مسرع) خطي|ليزر|[جغ]اما"
)


@dataclass(frozen=True)
class Answers:
    """What the site has decided about each task."""

    outcome: np.ndarray  # None where nothing
    days: Floats
    clock: np.ndarray  # None for today's
    date: np.ndarray
    whole_type: Flags  # the decision names no machine
    compared: Flags  # it was left out of a trial that its type has accepted

    @classmethod
    def of(cls, decisions: Sequence[Decision], places: ArrayLike, compared: Flags | bool = False) -> Self:
        """`places` are in `decisions`, and -1 for none."""
        places = np.asarray(places, dtype=np.int64)

        def each(values: list, missing: object, dtype: DTypeLike = object) -> np.ndarray:
            return np.array([*values, missing], dtype=dtype)[places]

        return cls(
            each([one.outcome for one in decisions], None),
            each([one.interval_days for one in decisions], None, float),
            each([one.clock for one in decisions], None),
            each([one.date for one in decisions], None, "datetime64[us]"),
            each([not (one.machine or one.machines) for one in decisions], False, bool),
            compared & (places < 0),
        )

    @classmethod
    def of_machines(cls, decisions: Sequence[Decision], machines: pd.DataFrame, group: Indices) -> Self:
        places = np.array(for_machines(decisions, machines["asset_id"], machines["asset_type"]))
        tried = np.array([*(bool(one.machines) and one.outcome == "accepted" for one in decisions), False])
        return cls.of(decisions, places, group_total(tried[places], group) > 0)


@dataclass(frozen=True)
class Tasks:
    """A value for each task. What is unknown is NaN."""

    names: pd.DataFrame  # asset_id, asset_type, component
    group: Indices  # tasks that are to share their intervals and their trial
    units: Floats  # the machines in use that it stands for
    absent: np.ndarray  # "retired", "silent" or None
    scheduled: Flags  # the plan is to hold it
    day_hours: Floats  # running hours in a calendar day
    metered: Flags  # it is scheduled by running hours

    evidence: Evidence
    behaviour: Behaviour
    expected_failures: Floats  # of one unit in the coming year, under today's practice
    pm_cost: Floats
    failure_cost: Floats
    unfound_cost_per_day: Floats

    today_days: Floats
    today_stated_hours: Floats
    today_by_age: Flags  # as the log shows it
    today_is_routine: Flags
    pm_spend_per_year: Floats  # on one unit, lately
    earlier: pd.DataFrame  # last month's record
    answers: Answers

    critical: Flags
    locked: Flags
    reliability_floor: Floats
    barred: np.ndarray  # why a hospital may not do less: "regulated", "little_history" or None
    deferred: np.ndarray  # "by_component" or "with_machine" where another task carries the advice, or None
    never_firm: Flags
    site_records_pm: Flags  # some group has had enough PMs to show what one does

    @cached_property
    def today(self) -> Policy:
        hours = self.today_days * self.day_hours
        return Policy(np.where(hours > 0, hours, np.inf), self.today_by_age & (hours > 0) & ~self.on_calendar)

    @property
    def on_calendar(self) -> Flags:
        """A repair is no safety test, so it never restarts this clock."""
        return self.critical | self.locked

    @property
    def guarded(self) -> Flags:
        return self.critical | np.isfinite(self.reliability_floor)

    @property
    def costed(self) -> Flags:
        """A PM that costs nothing would be done without cease, so 0 is a cost not yet given."""
        return (self.pm_cost > 0) & (self.failure_cost >= 0) & (self.day_hours > 0)

    @property
    def finds_faults(self) -> Flags:
        return self.evidence.faults_found > 0

    @property
    def seeks_faults(self) -> Flags:
        """Its PM finds faults, and what it costs to leave one unfound is known."""
        return self.finds_faults & (self.unfound_cost_per_day > 0) & (self.pm_cost > 0) & (self.day_hours > 0)

    @property
    def responds(self) -> Flags:
        """The records tell how its failures answer to this PM."""
        evidence = self.evidence
        return evidence.known & pd.isna(self.deferred) & ~evidence.worsens_despite_pm

    @cached_property
    def floor_hours(self) -> Floats:
        """The longest interval that keeps to the reliability floor, where a PM undoes wear; else infinite."""
        evidence, hours = self.evidence, np.full(len(self.group), np.inf)
        helps = self.responds & evidence.wears & evidence.pm_restores & (self.day_hours > 0)
        if (floored := helps & (self.reliability_floor > 0)).any():
            hours[floored] = self.behaviour[floored].reliable_intervals(self.reliability_floor[floored])
        return hours

    @cached_property
    def pricing(self) -> Pricing:
        """A task without costs gets stand-ins, and its money is of no use."""
        # Faults that are priced are found at a rate that depends on the interval.
        found_rate = np.where(self.seeks_faults[:, None], np.nan, self.behaviour.found_rate)
        today, behaviour = self.today, replace(self.behaviour, found_rate=found_rate)
        fitted = behaviour.mean(behaviour.rates(today.hours, today.by_age).failures)
        expected = np.where(
            self.evidence.known & (self.expected_failures > 0), self.expected_failures, fitted
        )
        # The forecast knows nothing of PM, so what it adds beyond the group's level is not taken for wear.
        of_group = ratio(*(group_total(each * self.units, self.group) for each in (expected, fitted)))
        level = np.fmin(ratio(expected, fitted), of_group)
        level = np.where(level > 0, level, 1.0)
        return Pricing(
            behaviour,
            np.where(self.pm_cost > 0, self.pm_cost, 1.0),
            np.where(self.failure_cost >= 0, self.failure_cost, 0.0),
            np.where(self.seeks_faults, self.unfound_cost_per_day * DAYS_PER_YEAR, 0.0),
            level,
            np.maximum(expected - level * fitted, 0),
        )

    @cached_property
    def curves(self) -> Curves:
        seeks, known = self.seeks_faults, self.evidence.known & (self.deferred != "with_machine")
        return Curves(
            *(self.pricing, self.today, self.day_hours, self.pm_spend_per_year, self.units),
            known=known | seeks,
            responds=self.responds | seeks,
            costed=self.costed | seeks,
        )

    @property
    def earlier_policy(self) -> Policy:
        """What last month's choice was; NaN hours where there was none."""
        earlier, today = self.earlier, self.today
        far = (earlier["change"] == "trial") & (earlier["trial_days"] > earlier["today_days"])
        days = earlier["trial_days"].fillna(earlier["proposal_days"]).mask(far, earlier["optimum_days"])
        hours = np.nan_to_num(days.to_numpy(dtype=float) * self.day_hours, nan=np.inf)
        chosen = Policy(np.where(hours > 0, hours, np.nan), (earlier["optimum_clock"] == "age").to_numpy())
        stood = earlier["change"].isin(["keep", "keep_practice", "locked"]).to_numpy()
        none = earlier["change"].isna() | earlier["change"].isin(["needs_costs", "too_little_data", "silent"])
        return today.where(stood, replace(chosen, hours=np.where(none, np.nan, chosen.hours)))


def machine_tasks(
    history: History,
    settings: Settings,
    *,
    evidence: Evidence,
    behaviour: Behaviour,
    practice: Practice,
    group: Indices,
    failure_cost: Floats,
    expected_failures: Floats,
    by_component: Flags,
    never_firm: Flags,
    previous: pd.DataFrame | None,
) -> Tasks:
    """Each machine's leading service. The machines of a `group` share their intervals."""
    machines = history.machines
    names = machines.reindex(columns=["asset_id", "asset_type", "component"])
    critical, locked, active = (flags(machines, name) for name in ("critical", "pm_locked", "active"))
    floor, day_hours = reliability_floors(machines, settings), numbers(machines, "running_hours_per_day")
    stated_days, stated_hours = numbers(machines, "pm_interval_days"), numbers(machines, "pm_stated_hours")
    today = practice.scheduled_days(stated_days > 0, critical | locked | (floor > 0), group)
    return Tasks(
        names=names,
        group=group,
        units=in_use(machines).astype(float),
        absent=np.select([~active, ~in_use(machines)], ["retired", "silent"], np.array(None)),
        # A machine that the register holds is planned however long it has been neglected.
        scheduled=in_use(machines) | (active & flags(machines, "in_register")),
        day_hours=np.where(day_hours > 0, day_hours, np.nan),
        metered=(machines["clock"] == "meter").to_numpy(),
        evidence=evidence,
        behaviour=behaviour,
        expected_failures=expected_failures,
        pm_cost=numbers(machines, "pm_cost"),
        failure_cost=failure_cost,
        unfound_cost_per_day=numbers(machines, "unfound_fault_cost_per_day"),
        today_days=today,
        today_stated_hours=np.where(np.isclose(today * day_hours, stated_hours), stated_hours, np.nan),
        today_by_age=practice.by_age,
        today_is_routine=practice.routine,
        pm_spend_per_year=_recent_pm_spend(history, today),
        earlier=earlier_record(previous, names),
        answers=Answers.of_machines(settings.decision, machines, group),
        critical=critical,
        locked=locked,
        reliability_floor=floor,
        barred=_barred_in_hospital(machines, settings),
        deferred=np.where(by_component, "by_component", np.array(None)),
        never_firm=never_firm,
        site_records_pm=np.full(len(group), evidence.pm_on_record.any()),
    )


def reliability_floors(machines: pd.DataFrame, settings: Settings) -> Floats:
    site_floor = np.where(flags(machines, "critical"), settings.safety.reliability_floor or np.nan, np.nan)
    return machines["reliability_floor"].fillna(pd.Series(site_floor)).to_numpy(dtype=float)


def earlier_record(previous: pd.DataFrame | None, names: pd.DataFrame) -> pd.DataFrame:
    """Last month's record, row for row with those machines, or with those parts."""
    previous = empty(PM_RECORD) if previous is None else previous
    of_parts = bool(names["component"].notna().any())
    key = ["asset_type", "component"] if of_parts else ["asset_id"]
    wanted = ["change", "today_days", "optimum_days", "optimum_clock", "proposal_days", "trial_days"]
    rows = previous.loc[previous["component"].notna() == of_parts, [*key, *wanted]].drop_duplicates(key)
    return names[key].merge(rows, on=key, how="left")


def _barred_in_hospital(machines: pd.DataFrame, settings: Settings) -> np.ndarray:
    """Why each machine may not be proposed less PM. It follows the US rules for hospitals (CMS, 2013)."""
    if settings.site.sector != "hospital":
        return np.full(len(machines), None)
    regulated = np.zeros(len(machines), dtype=bool)
    for column in ("asset_type", "name", "name_ar"):
        named = [name for name in machines[column].dropna().unique() if _REGULATED.search(fold(name))]
        regulated |= machines[column].isin(named).to_numpy()
    watched_days = ratio(numbers(machines, "operating_hours"), numbers(machines, "running_hours_per_day"))
    is_new = ~(watched_days >= judgement.HOSPITAL_HISTORY_YEARS * DAYS_PER_YEAR)
    return np.select([regulated, is_new], ["regulated", "little_history"], np.array(None))


def unknown_subjects(
    decisions: Sequence[Decision], machines: pd.DataFrame, parts: pd.DataFrame
) -> list[Finding]:
    decisions = [one for one in decisions if not one.withdrawn]
    subjects = (
        (machines["asset_id"], id_key, [name for one in decisions for name in (one.machine, *one.machines)]),
        (machines["asset_type"], fold, [one.asset_type for one in decisions]),
        (parts["component"], fold, [one.part for one in decisions]),
    )
    findings = []
    for column, key, names in subjects if decisions else ():
        known = {key(name) for name in column.dropna().unique()}
        unknown = (name for name in dict.fromkeys(names) if name and key(name) not in known)
        findings += [Finding("plan.decision_unknown", {"name": name}, severity="warning") for name in unknown]
    return findings


def _recent_pm_spend(history: History, today_days: Floats) -> Floats:
    """A year's worth, from the last year or interval. A price from the log is held to what was paid."""
    machines, stops = history.machines, history.stops[["machine", "start", "kind", "cost", "downtime_hours"]]
    pms = stops[stops["kind"] == "preventive"]
    span_days, machine = np.fmax(today_days, DAYS_PER_YEAR), pms["machine"].to_numpy()
    ago = pd.Timestamp(history.stale_since or history.as_of) - pms["start"]
    recent = (ago / pd.Timedelta(days=1)).to_numpy() <= span_days[machine]
    lost = numbers(pms, "downtime_hours") * numbers(machines, "lost_use_per_hour")[machine]
    count, paid = (
        np.bincount(machine, recent * each, len(machines))
        for each in (1, np.nan_to_num(numbers(pms, "cost")) + np.nan_to_num(lost))
    )
    spend = count * np.nan_to_num(numbers(machines, "pm_cost"))
    spend = np.where(machines["pm_cost_source"] == "recorded", np.minimum(spend, paid), spend)
    spend = np.maximum(spend - count * np.nan_to_num(numbers(machines, "pm_loss_spared")), 0)
    return spend * DAYS_PER_YEAR / span_days
