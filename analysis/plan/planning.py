"""Dates every visit of the site, and puts a report's share of them together as its `Plan`."""

import calendar
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import numpy as np
import pandas as pd

from ...domain.findings import Finding
from ...domain.schema.frames import conform
from ...domain.schema.history import History
from ...domain.schema.plan import VISITS, YEAR_VISITS
from ...domain.settings import Settings
from ...domain.text import fold
from ..crews import crews_of
from ..results.decisions import is_same
from ..results.maintenance import MaintenanceAdvice
from ..results.pages import Listing
from ..results.plan import Plan
from ..results.replacement import CapitalPlan
from ..results.report import Period
from .booking import Booking
from .budget import budget
from .due import due_dates, is_watched, part_due_dates
from .earlier import usual_parts
from .effort import ASSUMED_PM_HOURS, Effort
from .levelling import Leveller, Task
from .shutdown_work import ShutdownWork, shutdown_lists, shutdown_notes
from .shutdowns import Shutdowns, system_keys
from .stoppages import coming_shutdowns, with_stoppages
from .tasks import list_tasks
from .workdays import Workdays
from .workload import coming_failures, workload

WORK_LIST_ROWS = 400
_DAYS_BEYOND = 60  # a visit that falls due in the plan's last days may be put after them
_NEVER = 100_000
_PLACED = np.dtype(
    [*((name, np.int64) for name in ("task", "day", "due")), ("why", object), ("left_out", object)]
)
_TASK_KEY = ["asset_id", "task_name"]


@dataclass(frozen=True)
class Timetable:
    """Of the whole site."""

    visits: pd.DataFrame  # YEAR_VISITS
    decisions: pd.DataFrame  # the machines' record, with DUE_DATES
    parts: pd.DataFrame  # PART_PLANS, with `due` and `owed`
    first_day: date
    workdays: Workdays
    effort: Effort
    shutdown_work: ShutdownWork
    notes: tuple[Finding, ...]


def schedule_visits(
    history: History,
    advice: MaintenanceAdvice,
    settings: Settings,
    announced: pd.DataFrame | None = None,
) -> Timetable:
    """The `announced` visits of an earlier plan keep their dates wherever those still suit."""
    first, end = history.as_of.date(), history.month.shifted(12).end.date()
    last = end + timedelta(_DAYS_BEYOND)
    workdays, effort = Workdays.of(settings, first, last), Effort.of(history, advice.job_costs)
    decisions = advice.decisions.join(due_dates(history, advice.decisions))
    parts = part_due_dates(history, advice)
    machines, horizon = history.machines, (end - first).days
    keys, (crews, sizes) = system_keys(machines, settings), crews_of(machines["department"], settings.crew)
    tasks, earlier = list_tasks(history, decisions, parts, effort, keys.notna().to_numpy())
    tasks = tasks.assign(system=keys.to_numpy()[tasks["machine"]], crew=crews.to_numpy()[tasks["machine"]])
    working = [(day - first).days for day in workdays.between(first, last)]
    shutdowns = Shutdowns.of(machines, tasks, earlier, settings, first)
    coming = coming_shutdowns(shutdowns, working, horizon)
    tasks = _by_risk(with_stoppages(tasks, shutdowns, coming, first, horizon))
    booking = Booking({name: size * settings.crew.hours_per_day for name, size in sizes.items()})
    leveller = Leveller(_numbered(tasks, first, announced), [*working, _NEVER], horizon, booking)
    placed = _in_order(tasks, np.fromiter(leveller.visits(), _PLACED))
    work = ShutdownWork.of(tasks, placed, usual_parts(earlier), shutdowns, coming, crews.to_numpy(), booking)
    visits = _dated(tasks, placed, first, work.inside >= 0)
    notes = [
        Finding("plan.standby_clash", {"group": name}, severity="warning")
        for name in sorted(leveller.clashes)
    ]
    if unknown := int(tasks["last_unknown"].eq(True).sum()):
        notes.append(Finding("plan.last_unknown", {"count": unknown}))
    # A PM that falls due after the plan's twelve months has no visit in it.
    beyond = decisions["due"].where(is_watched(history) & (decisions["due"] >= pd.Timestamp(first)))
    decisions["next_visit"] = visits.groupby("machine")["date"].min().reindex(decisions.index).fillna(beyond)
    return Timetable(visits, decisions, parts, first, workdays, effort, work, (*workdays.notes, *notes))


def _in_order(tasks: pd.DataFrame, placed: np.ndarray) -> np.ndarray:
    by_place = (
        tasks.reset_index(drop=True).groupby(["department", "machine"], dropna=False).ngroup().to_numpy()
    )
    return placed[np.argsort(placed["day"] * len(tasks) + by_place[placed["task"]], kind="stable")]


def _dated(tasks: pd.DataFrame, placed: np.ndarray, first: date, in_shutdown: np.ndarray) -> pd.DataFrame:
    tasks = tasks.assign(interval_days=tasks["days"], date=tasks["due"], why=None, in_shutdown=False)
    visits = conform(tasks[list(YEAR_VISITS)], YEAR_VISITS).take(placed["task"])
    day, due = (np.datetime64(first, "us") + placed[name].astype("timedelta64[D]") for name in ("day", "due"))
    reason, reasons = pd.factorize(placed["why"])
    why = pd.Categorical.from_codes(reason, pd.Index(reasons, dtype="str"))
    return conform(visits.assign(date=day, due=due, why=why, in_shutdown=in_shutdown), YEAR_VISITS)


def _by_risk(tasks: pd.DataFrame) -> pd.DataFrame:
    """Locked tasks, then critical ones. Among those, the overdue, and then the ones with the least slack.

    Work that needs a shutdown goes before all, the longest first. What may be pulled into one goes last, so
    that it takes only the hours that are left.
    """
    soonest = tasks["due"].where(tasks["overdue"])
    order = tasks.assign(soonest=soonest, rated=tasks["criticality"] == "critical", trails=~tasks["leads"])
    order["needed_hours"] = tasks["hours"].where(tasks["needs_shutdown"].notna())
    ascending = {"needed_hours": False, "saves_stop": True}
    ascending |= {"trails": True, "locked": False, "critical": False, "rated": False, "soonest": True}
    ascending |= {"days": True, "due": True}
    return order.sort_values(list(ascending), ascending=list(ascending.values()), kind="stable")


def _numbered(tasks: pd.DataFrame, first: date, announced: pd.DataFrame | None) -> list[Task]:
    def numbers(times: pd.Series) -> list[int]:
        return (times - pd.Timestamp(first)).dt.days.fillna(_NEVER).astype(int).tolist()

    kept: list[Sequence[int]] = [()] * len(tasks)
    if announced is not None and len(announced):
        names = pd.concat([each[_TASK_KEY].astype("str").fillna("") for each in (tasks, announced)])
        own, theirs = np.split(names.groupby(_TASK_KEY, sort=False).ngroup().to_numpy(), [len(tasks)])
        days = (announced["date"] - pd.Timestamp(first)).dt.days.to_numpy()
        # A date that was announced for another interval, such as one since declined, binds nobody.
        now = tasks.groupby(own)[["days", "decided"]].first().reindex(theirs).set_axis(announced.index)
        then = announced["interval_days"]
        theirs = np.where(is_same(now["days"], then) | (then.isna() & now["decided"].eq(False)), theirs, -1)
        order = np.lexsort((days, theirs))
        starts, ends = (np.searchsorted(theirs[order], own, side=side) for side in ("left", "right"))
        kept = [days[order[start:end]].tolist() for start, end in zip(starts, ends, strict=True)]
    # Travel and paperwork make a short visit take more of a day than its hours say.
    size = (1 + tasks["hours"] / tasks["hours"].mean()) / 2
    columns = (
        *(tasks[name].tolist() for name in ("machine", "days")),
        *(numbers(tasks[name]) for name in ("due", "owed")),
        *(
            each.tolist()
            for each in (size, tasks["cost"], tasks["locked"], tasks["locked"] | tasks["guarded"])
        ),
        tasks["overdue"].tolist(),
        [fold(name) if isinstance(name, str) else None for name in tasks["standby_group"].tolist()],
        kept,
        [_in_months(first, months) for months in tasks["months"].tolist()],
        *(tasks[name].tolist() for name in ("hours", "crew", "stoppage")),
    )
    return [Task(*values) for values in zip(*columns, strict=True)]


def _in_months(first: date, months: float) -> Callable[[int], int] | None:
    return partial(_months_later, first, int(months)) if months >= 1 and months % 1 == 0 else None


def _months_later(first: date, months: int, day: int) -> int:
    then = first + timedelta(day)
    year, month = divmod(12 * then.year + then.month - 1 + months, 12)
    return (date(year, month + 1, min(then.day, calendar.monthrange(year, month + 1)[1])) - first).days


def plan_of(
    history: History,
    advice: MaintenanceAdvice,
    settings: Settings,
    timetable: Timetable,
    machines: pd.DataFrame,
    capital: CapitalPlan | None,
    last_year: Period,
) -> Plan:
    """For these REPORT_MACHINES, which are indexed by row of `history.machines`."""
    visits, end = timetable.visits, history.month.shifted(1).end
    if len(machines) < len(history.machines):
        visits = visits[visits["machine"].isin(machines.index)]
    shutdowns = tuple(shutdown_lists(timetable.shutdown_work, visits, timetable.first_day, settings.parts))
    visits = visits.reset_index(drop=True)
    coming, failures = (
        conform(visits[visits["date"] < end], VISITS),
        coming_failures(advice, machines),
    )
    into_week = (coming["date"].dt.day_of_week - timetable.workdays.week_start) % 7
    listed = coming.assign(week=coming["date"] - pd.to_timedelta(into_week, unit="D")).head(WORK_LIST_ROWS)
    listed = listed.sort_values(["week", "department", "date"], kind="stable")
    load, drops, load_notes = workload(
        history, advice, settings.crew, timetable.workdays, timetable.effort, visits, failures
    )
    if assumed := int(visits.loc[visits["hours_source"] == "assumed", "machine"].nunique()):
        load_notes.append(Finding("plan.assumed_hours", {"count": assumed, "hours": ASSUMED_PM_HOURS}))
    money, money_notes = budget(history, advice.job_costs, visits, failures, machines, capital, last_year)
    holidays = (day for day in timetable.workdays.holidays if timetable.first_day <= day < end.date())
    return Plan(
        visits=visits,
        coming=coming,
        work_list=Listing(listed, len(coming)),
        days_off=tuple(sorted(day for day in holidays if day.weekday() not in timetable.workdays.weekend)),
        workload=load,
        drops=drops,
        budget=money,
        shutdowns=shutdowns,
        notes=(*shutdown_notes(visits, shutdowns), *_basis_notes(machines, visits), *timetable.notes),
        workload_notes=tuple(load_notes),
        budget_notes=tuple(money_notes),
    )


def _basis_notes(machines: pd.DataFrame, visits: pd.DataFrame) -> list[Finding]:
    basis = machines["plan_basis"]
    unplanned = machines["active"] & ~machines["gone_silent"] & ~machines.index.isin(visits["machine"])
    counts = {
        "proposals": (basis == "proposal").sum(),
        "decisions": (basis == "decision").sum(),
        "irregular": (unplanned & basis.isna() & (machines["today_days"] > 0)).sum(),
        "awaiting": machines["awaits_decision"].sum(),
    }
    return [Finding(f"plan.{name}", {"count": int(count)}) for name, count in counts.items() if count]
