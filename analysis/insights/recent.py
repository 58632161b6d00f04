"""Cuts the `Period` out of a history."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...domain.parts import is_one_part
from ...domain.schema.history import DAYS_PER_YEAR, History
from ..models.life.groups import Flags, Floats, Indices
from .failures import DAY, of_jobs, stop_ends
from .period import Period

LEAST_YEARS, WANTED_FAILURES = 3, 200

_Timeline = Callable[
    [Indices], pd.DataFrame
]  # from rows of `History.stops` to machine, peers, day and end_day


def recent_period(history: History, repairs: pd.DataFrame, chosen: Flags) -> Period | None:
    """The log's last three years, or as many more as hold 200 failures. None if nothing failed."""
    if repairs.empty:
        return None
    stops = history.stops
    opens, closes = _trusted_windows(history)
    last_day = pd.Timestamp(history.stale_since or stops["start"].max()).normalize() + pd.Timedelta(days=1)
    until = min(pd.Timestamp(history.as_of), last_day)
    failed = stops["start"].to_numpy()[repairs["stop"][_opens_a_stop(repairs)]]
    place = max(len(failed) - WANTED_FAILURES, 0)
    needed = (until - pd.Timestamp(np.partition(failed, place)[place])) / DAY / DAYS_PER_YEAR
    since = until - pd.DateOffset(years=max(LEAST_YEARS, int(np.ceil(needed))))
    since = max(since, opens[chosen].min()) if len(failed) >= WANTED_FAILURES else opens[chosen].min()
    if not since < until:
        return None

    def day(times: ArrayLike) -> Floats:
        return (np.asarray(times) - since.to_datetime64()) / DAY

    length = (until - since) / DAY
    first, last = (np.nan_to_num(np.clip(day(times), 0, length)) * chosen for times in (opens, closes))
    machines = history.machines.assign(
        peers=pd.factorize(history.machines["asset_type"], use_na_sentinel=False)[0],
        opens=first,
        closes=np.maximum(first, last),
        current=history.machines["active"] & (last > first) & (last > length - DAYS_PER_YEAR / 2),
    )
    began, machine = day(stops["start"]), stops["machine"].to_numpy()
    inside = (began >= first[machine]) & (began <= last[machine]) & (last > first)[machine]

    def timeline(rows: Indices) -> pd.DataFrame:
        times = {"day": began[rows], "end_day": day(stop_ends(stops, rows))}
        owners = {"machine": machine[rows], "peers": machines["peers"].to_numpy()[machine[rows]]}
        return pd.DataFrame(owners | times, copy=False)

    recent = np.flatnonzero(inside[repairs["stop"].to_numpy()])
    if not len(recent):
        return None
    events, parts = _events(history, repairs, recent, timeline, machines)
    pms = timeline(np.flatnonzero(inside & (stops["kind"] == "preventive").to_numpy()))
    return Period(
        since, until, machines, _failures(events, stops), events, parts, pms, _silences(history, timeline)
    )


def _opens_a_stop(jobs: pd.DataFrame) -> Flags:
    return np.diff(jobs["stop"].to_numpy(), prepend=-1) != 0


def _totals(group: Indices, values: Floats) -> Floats:
    """Unknown for a group of which no value is known."""
    return np.where(
        np.bincount(group, ~np.isnan(values)) > 0, np.bincount(group, np.nan_to_num(values)), np.nan
    )


def _failures(events: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    opens = _opens_a_stop(events)
    return (
        events.loc[opens, ["days_since_pm", "machine", "peers", "day", "end_day", "failures"]]
        .reset_index(drop=True)
        .assign(
            cost=_totals(np.cumsum(opens) - 1, events["cost"].to_numpy()),
            downtime_hours=stops["downtime_hours"].to_numpy()[events["stop"].to_numpy()[opens]],
        )
    )


def _trusted_windows(history: History) -> tuple[pd.Series, pd.Series]:
    """Each machine's window, less a silence at either end that is too long to believe."""
    machines, stops = history.machines, history.stops
    is_cut = ((machines["trusted_from_hours"] > 0) | machines["gone_silent"]).to_numpy()
    stops = stops.loc[is_cut[stops["machine"].to_numpy()], ["machine", "start", "at_hours"]]
    machine, hours = stops["machine"].to_numpy(), stops["at_hours"].to_numpy()
    low, high = (machines[name].to_numpy()[machine] for name in ("trusted_from_hours", "trusted_to_hours"))
    starts = stops["start"][~((hours < low - 1e-6) | (hours > high + 1e-6))].groupby(stops["machine"])
    first, last = (each.reindex(machines.index) for each in (starts.min(), starts.max()))
    return (
        machines["window_start"].mask((machines["trusted_from_hours"] > 0) & first.notna(), first),
        machines["window_end"].mask(machines["gone_silent"], last),
    )


def _silences(history: History, timeline: _Timeline) -> pd.DataFrame:
    """The gaps between stops that no life covers, since lives tile the operating clock less its silences."""
    stops, lives = history.stops, history.lives
    machine = stops["machine"].to_numpy()
    has_silences = (history.machines["silent_hours"] > 0).to_numpy()
    gaps = np.flatnonzero((machine[1:] == machine[:-1]) & has_silences[machine[1:]])
    if len(gaps):
        hours = stops["at_hours"].to_numpy()
        middles = pd.DataFrame(
            {"machine": machine[gaps], "hours": (hours[gaps] + hours[gaps + 1]) / 2, "gap": gaps}
        )
        lives = lives[has_silences[lives["machine"].to_numpy()]]
        spans = lives[["machine", "from_hours"]].assign(
            to_hours=lives["from_hours"] + lives["age_hours"] - lives["entry_age_hours"]
        )
        found = pd.merge_asof(
            middles.dropna().sort_values("hours"),
            spans.sort_values(["from_hours", "to_hours"]),
            left_on="hours",
            right_on="from_hours",
            by="machine",
        )
        gaps = found["gap"][found["hours"] > found["to_hours"] + 1e-3].to_numpy()
    begins, ends = timeline(gaps)["end_day"].to_numpy(), timeline(gaps + 1)["day"].to_numpy()
    return pd.DataFrame({"machine": machine[gaps], "day": begins, "end_day": np.maximum(begins, ends)})


def _events(
    history: History, repairs: pd.DataFrame, recent: Indices, timeline: _Timeline, machines: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """From the `recent` rows of `repairs`."""
    stops = history.stops
    job, number, stop, first = (
        repairs[name].to_numpy()[recent] for name in ("job", "part_number", "stop", "first")
    )
    size = number.max() + 2
    event = pd.factorize(stop * size + number + 1)[0]
    sums = {
        name: _totals(event, of_jobs(history, name, job)) for name in ("cost", "downtime_hours", "work_hours")
    }
    job, number, stop, recent = job[first], number[first], stop[first], recent[first]
    events = timeline(stop).assign(
        stop=stop,
        repeat=repairs["repeats"].to_numpy()[recent] >= 0,
        **{name: repairs[name].to_numpy()[recent] for name in ("days_since_repair", "days_since_pm")},
        **{name: of_jobs(history, name, job) for name in ("symptom", "description")},
    )
    # Jobs of one stop overlap, so a part's downtime is at most the stop's.
    downtime = np.minimum(sums["downtime_hours"], stops["downtime_hours"].to_numpy()[stop])
    timed = np.minimum(downtime, stops["repair_hours"].to_numpy()[stop])
    named = np.flatnonzero(number >= 0)
    _, example, place = np.unique(
        events["peers"].to_numpy()[named] * size + number[named], return_index=True, return_inverse=True
    )
    part = np.full(len(events), -1)
    part[named], example = place, named[example]
    names = of_jobs(history, "part", job[example]).astype("str")
    parts = pd.DataFrame(
        {
            "peers": events["peers"].to_numpy()[example],
            "asset_type": machines["asset_type"].array.take(events["machine"].to_numpy()[example]),
            "part": names,
        }
    )
    parts["is_one"] = (
        parts["part"].map({name: is_one_part(name) for name in parts["part"].unique()}).astype(bool)
    )
    return events.assign(
        part=part,
        from_text=np.asarray(of_jobs(history, "part_source", job) != "recorded"),
        cost=sums["cost"],
        downtime_hours=downtime,
        repair_hours=np.where(np.isnan(timed), sums["work_hours"], timed),
        failures=1.0,
    ), parts
