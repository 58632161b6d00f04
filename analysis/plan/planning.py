"""Dates every visit of the site, and puts a report's share of them together as its `Plan`."""

import calendar
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import numpy as np
import pandas as pd

from ...domain.findings import Finding
from ...domain.schema.frames import conform
from ...domain.schema.history import History
from ...domain.schema.plan import VISITS
from ...domain.settings import Settings
from ...domain.text import fold
from ..results.investment import CapitalPlan
from ..results.maintenance import MaintenanceAdvice
from ..results.pages import Listing
from ..results.plan import Plan
from ..results.report import Period
from .budget import budget
from .effort import ASSUMED_PM_HOURS, Effort
from .evidence import interval_changes
from .levelling import Leveller, Task
from .tasks import list_tasks
from .workdays import Workdays
from .workload import coming_failures, workload

WORK_LIST_ROWS = 400
_DAYS_BEYOND = 60  # a visit that falls due in the plan's last days may be put after them
_NEVER = 100_000
_TASK_KEY = ["asset_id", "task_name"]


@dataclass(frozen=True)
class Schedule:
    """Of the whole site."""

    visits: pd.DataFrame  # VISITS
    first_day: date
    workdays: Workdays
    effort: Effort
    notes: tuple[Finding, ...]


def schedule_visits(
    history: History,
    advice: MaintenanceAdvice,
    machines: pd.DataFrame,
    settings: Settings,
    announced: pd.DataFrame | None = None,
) -> Schedule:
    """`machines` has the history, the advice and the lateness of every machine.

    The `announced` visits of an earlier plan keep their dates wherever those still suit.
    """
    first, end = history.as_of.date(), history.month.shifted(12).end.date()
    last = end + timedelta(_DAYS_BEYOND)
    workdays, effort = Workdays.of(settings, first, last), Effort.of(history)
    tasks = _by_risk(list_tasks(history, advice, machines, effort))
    working = [(day - first).days for day in workdays.between(first, last)]
    leveller = Leveller(_numbered(tasks, first, announced), [*working, _NEVER], (end - first).days)
    placed = pd.DataFrame(leveller.visits(), columns=["task", "day", "due", "why"])
    visits = tasks.iloc[placed["task"].to_numpy(dtype=int)].reset_index(drop=True)
    day, due = (
        np.datetime64(first) + placed[name].to_numpy(dtype="timedelta64[D]") for name in ("day", "due")
    )
    visits = visits.assign(date=day, due=due, why=placed["why"], interval_days=visits["days"])
    visits = visits.sort_values(["date", "department", "machine"], kind="stable")
    notes = [
        Finding("plan.standby_clash", {"group": name}, severity="warning")
        for name in sorted(leveller.clashes)
    ]
    if unknown := int(tasks["last_unknown"].eq(True).sum()):
        notes.append(Finding("plan.last_unknown", {"count": unknown}))
    return Schedule(conform(visits[list(VISITS)], VISITS), first, workdays, effort, (*workdays.notes, *notes))


def _by_risk(tasks: pd.DataFrame) -> pd.DataFrame:
    """Locked tasks, then critical ones. Among those, the overdue, and then the ones with the least slack."""
    soonest = tasks["due"].where(tasks["overdue"])
    order = tasks.assign(soonest=soonest, rated=tasks["criticality"] == "critical", trails=~tasks["leads"])
    ascending = {"trails": True, "locked": False, "critical": False, "rated": False, "soonest": True}
    ascending |= {"days": True, "due": True}
    return order.sort_values(list(ascending), ascending=list(ascending.values()), kind="stable")


def _numbered(tasks: pd.DataFrame, first: date, announced: pd.DataFrame | None) -> list[Task]:
    def numbers(times: pd.Series) -> list[int]:
        return (times - pd.Timestamp(first)).dt.days.fillna(_NEVER).astype(int).tolist()

    def keys(table: pd.DataFrame) -> list[tuple[str, str]]:
        return list(zip(*(table[name].fillna("").tolist() for name in _TASK_KEY), strict=True))

    kept: dict[tuple[str, str], list[int]] = {}
    if announced is not None:
        for key, day in zip(keys(announced), numbers(announced["date"]), strict=True):
            kept.setdefault(key, []).append(day)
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
        [kept.get(key, ()) for key in keys(tasks)],
        [_in_months(first, months) for months in tasks["months"].tolist()],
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
    schedule: Schedule,
    machines: pd.DataFrame,
    capital: CapitalPlan | None,
    last_year: Period,
) -> Plan:
    """For these REPORT_MACHINES, which are indexed by row of `history.machines`."""
    visits = schedule.visits[schedule.visits["machine"].isin(machines.index)].reset_index(drop=True)
    end = history.month.shifted(1).end
    coming, failures = visits[visits["date"] < end], coming_failures(history, advice, machines)
    into_week = (coming["date"].dt.day_of_week - schedule.workdays.week_start) % 7
    listed = coming.assign(week=coming["date"] - pd.to_timedelta(into_week, unit="D")).head(WORK_LIST_ROWS)
    listed = listed.sort_values(["week", "department", "date"], kind="stable")
    load, drops, load_notes = workload(
        history, advice, settings.crew, schedule.workdays, schedule.effort, visits, failures
    )
    if assumed := int(visits.loc[visits["hours_source"] == "assumed", "machine"].nunique()):
        load_notes.append(Finding("plan.assumed_hours", {"count": assumed, "hours": ASSUMED_PM_HOURS}))
    money, money_notes = budget(history, schedule.effort, visits, failures, machines, capital, last_year)
    changes, omitted = interval_changes(machines, advice.types, settings)
    holidays = (day for day in schedule.workdays.holidays if schedule.first_day <= day < end.date())
    return Plan(
        visits=visits,
        coming=coming,
        work_list=Listing(listed, len(coming)),
        days_off=tuple(sorted(day for day in holidays if day.weekday() not in schedule.workdays.weekend)),
        workload=load,
        drops=drops,
        budget=money,
        notes=(*_basis_notes(machines, visits), *schedule.notes),
        workload_notes=tuple(load_notes),
        budget_notes=tuple(money_notes),
        changes=changes,
        changes_omitted=omitted,
    )


def _basis_notes(machines: pd.DataFrame, visits: pd.DataFrame) -> list[Finding]:
    basis = machines["pm_plan_basis"]
    unplanned = machines["active"] & ~machines["gone_silent"] & ~machines.index.isin(visits["machine"])
    counts = {
        "proposals": (basis == "proposal").sum(),
        "decisions": (basis == "decision").sum(),
        "irregular": (unplanned & basis.isna() & (machines["pm_current_days"] > 0)).sum(),
        "awaiting": machines["pm_awaits_decision"].sum(),
    }
    return [Finding(f"plan.{name}", {"count": int(count)}) for name, count in counts.items() if count]
