"""When each planned PM falls due, and from when it is overdue."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...domain.schema.history import COMPONENT_LIVES, DAYS_PER_YEAR, History
from ..results.maintenance import MaintenanceAdvice
from .levelling import PHASE_IN_DAYS

_FURTHEST_DAYS = 100 * 365


def is_watched(history: History) -> pd.Series:
    """The machines whose records reach the end of the report, so that their dates can be told."""
    machines = history.machines
    return machines["active"] & (machines["window_end"] >= pd.Timestamp(history.as_of).normalize())


def due_dates(history: History, decisions: pd.DataFrame) -> pd.DataFrame:
    """`due`, `owed` and `days_overdue` of each machine's leading task.

    Nobody is late for a mere proposal, so a PM is owed when today's interval runs out. An interval that the
    site decided on takes its place, once there has been time to phase it in.
    """
    machines, today = history.machines, pd.Timestamp(history.as_of).normalize()
    due = _runs_out(machines, decisions, "plan")
    routine = _runs_out(machines, decisions, "today").where(decisions["today_is_routine"] & due.notna())
    phased_in = np.fmin(routine, decisions["decided_on"] + pd.Timedelta(days=PHASE_IN_DAYS))
    owed = routine.mask(decisions["plan_basis"] == "decision", np.fmax(due, phased_in))
    # A log that has stopped, or that holds no PM at all, cannot show that one was missed.
    shown_until = pd.Timestamp(history.stale_since or history.as_of).normalize()
    overdue = is_watched(history) & (owed < shown_until) & bool(machines["preventive_jobs"].any())
    return pd.DataFrame({"due": due, "owed": owed, "days_overdue": (today - owed).dt.days.where(overdue)})


def _runs_out(machines: pd.DataFrame, decisions: pd.DataFrame, option: str) -> pd.Series:
    # With no PM on record, a repair is the best guess at one, unless safety or an overhaul rides on it.
    guessed = ~machines["pm_locked"] & ~machines["critical"] & (decisions["task"] != "overhaul")
    last_pm = machines["last_pm"].fillna(machines["last_renewal"].where(guessed))
    since = machines["last_renewal"].where(decisions[f"{option}_clock"] == "age", last_pm)
    days = decisions[f"{option}_days"]
    return interval_after(since.fillna(machines["window_start"]), days, stated_months(machines, days))


def stated_months(machines: pd.DataFrame, days: pd.Series) -> pd.Series:
    """The months of the register's interval, where `days` are that interval."""
    months = machines["pm_interval_months"]
    return months.where(np.isclose(days, months * DAYS_PER_YEAR / 12))


def part_due_dates(history: History, advice: MaintenanceAdvice) -> pd.DataFrame:
    """`advice.part_plans`, with the part's name and its `due` and `owed` on that machine."""
    parts = advice.part_decisions.assign(
        today_days=lambda part: part["today_days"].where(part["today_is_routine"])
    )
    plans = advice.part_plans.join(parts[["component", "today_days", "today_clock", "decision"]], on="part")
    machines = history.machines[["window_start", "window_end", "running_hours_per_day"]]
    plans = plans.join(machines, on="machine").join(_part_ages(history, plans), on=["machine", "component"])

    def runs_out(option: str) -> pd.Series:
        hours = plans["since_job"].where(plans[f"{option}_clock"] == "age", plans["since_pm"])
        days = plans[f"{option}_days"]
        counted = days_after(plans["window_end"], days - hours / plans["running_hours_per_day"])
        return counted.fillna(days_after(plans["window_start"], days))

    return plans.assign(due=runs_out("plan"), owed=runs_out("today"))


def _part_ages(history: History, plans: pd.DataFrame) -> pd.DataFrame:
    """The operating hours since each part's latest job, and since its latest PM."""
    key, lives = ["machine", "component"], history.component_lives[list(COMPONENT_LIVES)]
    lives = lives[lives["machine"].isin(plans["machine"]) & lives["component"].isin(plans["component"])]
    ends = lives["from_hours"] + lives["age_hours"] - lives["entry_age_hours"]
    lives = lives.assign(end=ends, serviced=ends.where(lives["ended_by_pm"]))
    last = lives.drop_duplicates(key, keep="last").set_index(key)
    since_job = last["age_hours"].mask(last["failed"] | last["ended_by_pm"], 0)
    since_pm = last["end"] - lives.groupby(key)["serviced"].max().reindex(last.index)
    return pd.DataFrame({"since_job": since_job, "since_pm": since_pm.fillna(since_job)})


def interval_after(times: pd.Series, days: pd.Series, months: pd.Series) -> pd.Series:
    """Whole `months` end on the same day of the month, or on the last day of one that is too short."""
    whole = (months % 1 == 0) & (days < _FURTHEST_DAYS)
    day = times.to_numpy().astype("datetime64[D]")
    month, one_day = day.astype("datetime64[M]"), np.timedelta64(1, "D")
    then = month + months.where(whole, 0).to_numpy(dtype=int).astype("timedelta64[M]")
    last_day = (then + np.timedelta64(1, "M")).astype("datetime64[D]") - one_day
    by_months = np.minimum(then + (day - month), last_day).astype("datetime64[us]")
    return days_after(times, days).mask(whole, by_months)


def days_after(times: pd.Series, days: ArrayLike) -> pd.Series:
    days = np.asarray(days, dtype=float)
    seconds = np.round(np.where(np.abs(days) < _FURTHEST_DAYS, days, np.nan) * 86400)
    return (times + seconds.astype("timedelta64[s]")).dt.floor("D")
