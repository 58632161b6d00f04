"""The recurring tasks of each machine, and the days between which each one's first visit may fall."""

import numpy as np
import pandas as pd

from ...domain.schema.history import History
from ...domain.text import fold
from ..advice.pm.schedule import days_after, months_after
from ..results.maintenance import MaintenanceAdvice
from .effort import Effort

_MACHINE_FACTS = [
    "asset_id",
    "name",
    "name_ar",
    "department",
    "critical",
    "criticality",
    "standby_group",
    "reliability_floor",
]


def list_tasks(
    history: History, advice: MaintenanceAdvice, machines: pd.DataFrame, effort: Effort
) -> pd.DataFrame:
    """`machines` has the history, the advice and the lateness of every machine.

    A task is `due` when its planned interval runs out, and `owed` when today's does.
    """
    watched = machines["active"] & ~machines["gone_silent"]
    watched &= machines["window_end"] >= pd.Timestamp(history.as_of).normalize()
    parts = _part_tasks(history, advice.components, machines)
    # Where today's PMs are the renewals of parts, those are the plan.
    by_parts = (machines["pm_reason"] == "by_component") & machines.index.isin(parts["machine"])
    by_parts &= ~machines["pm_locked"] & (machines["pm_plan_basis"] != "decision")
    leading = _leading_tasks(history, machines[~by_parts])
    tasks = pd.concat([leading, _further_tasks(history, machines), parts], ignore_index=True)
    tasks = tasks[watched.to_numpy()[tasks["machine"]] & (tasks["days"] > 0) & tasks["due"].notna()]
    rows = tasks["machine"].to_numpy()
    facts = machines[_MACHINE_FACTS].iloc[rows].set_axis(tasks.index)
    return pd.concat([tasks, facts], axis=1).assign(
        hours=tasks["hours"].fillna(pd.Series(effort.pm_hours[rows], tasks.index)),
        hours_source=np.where(tasks["hours"].notna(), "register", effort.pm_hours_source[rows]),
        cost=tasks["cost"].fillna(pd.Series(effort.pm_cost[rows], tasks.index)),
        leads=tasks.index < len(leading),
        guarded=facts["critical"] | facts["reliability_floor"].notna(),
    )


def _leading_tasks(history: History, machines: pd.DataFrame) -> pd.DataFrame:
    named = history.pm_tasks.drop_duplicates("machine").set_index("machine").reindex(machines.index)
    stands = machines["pm_plan_basis"] == "today"
    return pd.DataFrame(
        {
            "machine": machines.index,
            "task": machines["pm_visit"].fillna("service"),
            "task_name": named["task"],
            "days": machines["pm_plan_days"],
            "months": machines["pm_interval_months"].where(stands),
            "basis": machines["pm_plan_basis"],
            "locked": machines["pm_locked"],
            "due": machines["pm_plan_due"],
            "owed": machines["pm_owed"],
            "overdue": machines["pm_overdue_since"].notna(),
            "hours": machines["pm_hours"],
            "cost": np.nan,
        }
    )


def _further_tasks(history: History, machines: pd.DataFrame) -> pd.DataFrame:
    """The register's other services. One that no job names is counted from when watching began."""
    tasks = history.pm_tasks[history.pm_tasks["machine"].duplicated()]
    start, days = pd.Timestamp(history.as_of).normalize(), tasks["days"].to_numpy()
    last = _last_named(history.jobs, tasks)
    opened = machines["window_start"].iloc[tasks["machine"]].set_axis(tasks.index)
    cycles = np.floor(((start - opened) / pd.Timedelta(days=1)).to_numpy(dtype=float) / days) + 1
    months = tasks["months"].to_numpy()
    whole = last.notna() & (months % 1 == 0)
    due = days_after(last, days).mask(whole, months_after(last, np.where(whole, months, 0)))
    # A locked task cannot be left to a guess, so it is taken to be due.
    guess = days_after(opened, days * np.where(tasks["locked"], 1, cycles))
    return tasks.rename(columns={"task": "task_name"}).assign(
        task="service",
        basis="today",
        due=due.fillna(guess),
        owed=due.fillna(guess),
        overdue=due < start,
        last_unknown=last.isna(),
    )


def _last_named(jobs: pd.DataFrame, tasks: pd.DataFrame) -> pd.Series:
    """The latest PM whose description holds the task's name."""
    named = tasks[["machine", "task"]].dropna().reset_index(names="row")
    jobs = jobs.loc[jobs["machine"].isin(named["machine"]), ["machine", "kind", "start", "description"]]
    pairs = named.merge(jobs[jobs["kind"] == "preventive"].dropna(), on="machine")
    texts = list(zip(pairs["task"], pairs["description"], strict=True))
    holds = {(task, text): fold(task) in fold(text) for task, text in set(texts)}
    found = pairs[np.array([holds[pair] for pair in texts], dtype=bool)]
    return found.groupby("row")["start"].max().reindex(tasks.index).astype("datetime64[us]")


def _part_tasks(history: History, parts: pd.DataFrame, machines: pd.DataFrame) -> pd.DataFrame:
    """Parts with an interval of their own, on each machine of their type."""
    parts = parts.assign(named=history.components["preventive_jobs"] > 0)
    lives = history.component_lives.drop_duplicates(["machine", "component"], keep="last")
    facts = ["asset_type", "window_end", "running_hours_per_day", "critical", "pm_locked"]
    units = lives.join(
        machines[[*facts, "pm_reason", "pm_plan_days"]].rename(columns={"pm_reason": "whole"}), "machine"
    )
    # A part without a date of its own follows its machine.
    units = units.merge(parts[parts["pm_next_due"].notna()], on=["asset_type", "component"])
    own = units["whole"] == "by_component"
    units = units[own | ~(units["named"] & units["pm_plan_days"].notna())]
    today, proposed = units["pm_routine_days"], units["pm_proposed_days"]
    proposes = proposed.notna() & (proposed != today) & ~(units["critical"] & (proposed > today))
    days = proposed.where(proposes, today)
    age_days = (
        units["age_hours"].mask(units["failed"] | units["ended_by_pm"], 0) / units["running_hours_per_day"]
    )
    return pd.DataFrame(
        {
            "machine": units["machine"],
            "task": "renew_part",
            "task_name": units["component"],
            "days": days,
            "basis": np.where(proposes, "proposal", "today"),
            "locked": units["pm_locked"] & today.notna(),
            "due": days_after(units["window_end"], (days - age_days).to_numpy()),
            "owed": days_after(units["window_end"], (today - age_days).to_numpy()),
            "overdue": False,
        }
    )
