"""Cuts the `Period` out of a history."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...domain.parts import is_one_part
from ...domain.schema.history import DAYS_PER_YEAR, History
from .chance import Floats
from .failures import DAY
from .period import Period

LEAST_YEARS, WANTED_FAILURES = 3, 200


def recent_period(history: History, repairs: pd.DataFrame, chosen: NDArray[np.bool_]) -> Period | None:
    """The log's last three years, or as many more as hold 200 failures. None if nothing failed."""
    if repairs.empty:
        return None
    stops = history.stops
    opens, closes = _trusted_windows(history)
    last_day = pd.Timestamp(history.stale_since or stops["start"].max()).normalize() + pd.Timedelta(days=1)
    until = min(pd.Timestamp(history.as_of), last_day)
    failed = np.sort(stops["start"].to_numpy()[repairs["stop"].unique()])
    needed = (until - pd.Timestamp(failed[-min(WANTED_FAILURES, len(failed))])) / DAY / DAYS_PER_YEAR
    since = until - pd.DateOffset(years=max(LEAST_YEARS, int(np.ceil(needed))))
    since = max(since, opens[chosen].min()) if len(failed) >= WANTED_FAILURES else opens[chosen].min()
    if not since < until:
        return None

    def day(times: pd.Series) -> Floats:
        return (times - since).to_numpy() / DAY

    length = (until - since) / DAY
    first, last = (np.nan_to_num(np.clip(day(times), 0, length)) * chosen for times in (opens, closes))
    machines = history.machines.assign(
        peers=pd.factorize(history.machines["asset_type"], use_na_sentinel=False)[0],
        opens=first,
        closes=np.maximum(first, last),
        current=history.machines["active"] & (last > first) & (last > length - DAYS_PER_YEAR / 2),
    )
    began, ended = day(stops["start"]), day(stops["end"].fillna(stops["start"]))
    machine = stops["machine"].to_numpy()
    inside = (began >= first[machine]) & (began <= last[machine]) & (last > first)[machine]
    timeline = pd.DataFrame(
        {"machine": machine, "peers": machines["peers"].to_numpy()[machine], "day": began, "end_day": ended}
    )
    repairs = repairs[inside[repairs["stop"].to_numpy()]]
    if repairs.empty:
        return None
    events, parts = _events(repairs, timeline, stops, machines)
    by_stop = events.groupby("stop")
    failures = by_stop[["cost"]].sum(min_count=1).assign(days_since_pm=by_stop["days_since_pm"].first())
    failures = failures.join(timeline).assign(downtime_hours=stops["downtime_hours"], failures=1.0)
    pms = timeline[inside & (stops["kind"] == "preventive").to_numpy()]
    return Period(
        since,
        until,
        machines,
        failures.reset_index(drop=True),
        events,
        parts,
        pms,
        _silences(history, timeline),
    )


def _trusted_windows(history: History) -> tuple[pd.Series, pd.Series]:
    """Each machine's window, less a silence at either end that is too long to believe."""
    machines, stops = history.machines, history.stops
    machine, hours = stops["machine"].to_numpy(), stops["at_hours"].to_numpy()
    low, high = (machines[name].to_numpy()[machine] for name in ("trusted_from_hours", "trusted_to_hours"))
    starts = stops["start"][~((hours < low - 1e-6) | (hours > high + 1e-6))].groupby(stops["machine"])
    first, last = (each.reindex(machines.index) for each in (starts.min(), starts.max()))
    return (
        machines["window_start"].mask((machines["trusted_from_hours"] > 0) & first.notna(), first),
        machines["window_end"].mask(machines["gone_silent"], last),
    )


def _silences(history: History, timeline: pd.DataFrame) -> pd.DataFrame:
    """The gaps between stops that no life covers, since lives tile the operating clock less its silences."""
    stops, lives = history.stops, history.lives
    machine = stops["machine"].to_numpy()
    gaps = np.flatnonzero(
        (np.diff(machine) == 0) & (history.machines["silent_hours"].to_numpy()[machine[1:]] > 0)
    )
    if len(gaps):
        hours = stops["at_hours"].to_numpy()
        middles = pd.DataFrame(
            {"machine": machine[gaps], "hours": (hours[gaps] + hours[gaps + 1]) / 2, "gap": gaps}
        )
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
    begins, ends = timeline["end_day"].to_numpy()[gaps], timeline["day"].to_numpy()[gaps + 1]
    return pd.DataFrame({"machine": machine[gaps], "day": begins, "end_day": np.maximum(begins, ends)})


def _events(
    repairs: pd.DataFrame, timeline: pd.DataFrame, stops: pd.DataFrame, machines: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    number, stop = repairs["part_number"].to_numpy(), repairs["stop"].to_numpy()
    size, first = number.max() + 2, repairs["first"].to_numpy()
    same = repairs[["cost", "downtime_hours", "work_hours"]].groupby(stop * size + number + 1, sort=False)
    sums, stop, number = same.sum(min_count=1), stop[first], number[first]
    kept = ["stop", "symptom", "description", "repeat", "days_since_repair", "days_since_pm"]
    events = pd.concat(
        [repairs.loc[first, kept].reset_index(drop=True), timeline.iloc[stop].reset_index(drop=True)], axis=1
    )
    # Jobs of one stop overlap, so a part's downtime is at most the stop's.
    downtime = np.minimum(sums["downtime_hours"].to_numpy(), stops["downtime_hours"].to_numpy()[stop])
    timed = np.minimum(downtime, stops["repair_hours"].to_numpy()[stop])
    named = np.flatnonzero(number >= 0)
    _, example, place = np.unique(
        events["peers"].to_numpy()[named] * size + number[named], return_index=True, return_inverse=True
    )
    part = np.full(len(events), -1)
    part[named], example = place, named[example]
    names = repairs["part"].array.take(np.flatnonzero(first)[example])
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
        from_text=(repairs["part_source"] != "recorded").to_numpy()[first],
        cost=sums["cost"].to_numpy(),
        downtime_hours=downtime,
        repair_hours=np.where(np.isnan(timed), sums["work_hours"].to_numpy(), timed),
        failures=1.0,
    ), parts
