"""The recent stretch of the log on which every search works. Times are in days since it began."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ...domain.parts import is_one_part
from ...domain.schema.history import DAYS_PER_YEAR, History
from ..results.insights import Measure
from .chance import Floats, dispersion_from
from .failures import DAY

LEAST_YEARS, WANTED_FAILURES = 3, 200
_SLICES = 4  # of each machine's watch, whose counts show how its failures scatter
_LEVEL_PRIOR_FAILURES = 10


@dataclass(frozen=True)
class Period:
    since: pd.Timestamp
    until: pd.Timestamp
    # History.machines with `peers` (a number for each type), `opens`, `closes` and `current` (still at work).
    machines: pd.DataFrame
    # A row for each failure: machine, peers, day, days_since_pm, cost, downtime_hours and failures (1).
    failures: pd.DataFrame
    # Likewise for each part in each failure, with `part` a row of `parts` or -1, and more job columns.
    events: pd.DataFrame
    parts: pd.DataFrame  # peers, asset_type, part, and whether it `is_one` part
    pms: pd.DataFrame  # machine, day and end_day of each PM stop

    @property
    def days(self) -> float:
        return (self.until - self.since) / DAY

    @property
    def years(self) -> float:
        return self.days / DAYS_PER_YEAR

    @cached_property
    def measures(self) -> tuple[Measure, ...]:
        """Those that most failures have, the most telling first."""
        amounts: tuple[Measure, ...] = ("cost", "downtime_hours", "failures")
        return tuple(
            name
            for name in amounts
            if self.failures[name].notna().mean() >= 0.5 and self.failures[name].sum() > 0
        )

    @cached_property
    def bin_starts(self) -> pd.DatetimeIndex:
        """Calendar months, or the weeks of a short log."""
        later = pd.date_range(self.since.normalize(), self.until, freq="MS" if self.years >= 1 else "7D")
        return later[(later > self.since) & (later < self.until)].insert(0, self.since)

    @cached_property
    def edges(self) -> Floats:
        return np.append((self.bin_starts - self.since).to_numpy() / DAY, self.days)

    def bin_of(self, days: ArrayLike) -> NDArray[np.intp]:
        return np.clip(np.searchsorted(self.edges, days, side="right") - 1, 0, len(self.edges) - 2)

    def counts(self, row: NDArray[np.intp], days: Floats, rows: int) -> Floats:
        """Events by row and bin. Those of row -1 are left out."""
        bins = len(self.edges) - 1
        cells = row[row >= 0] * bins + self.bin_of(days[row >= 0])
        return np.bincount(cells, minlength=rows * bins).reshape(rows, bins).astype(float)

    @cached_property
    def watched(self) -> Floats:
        """Days watched, by machine and bin."""
        opens, closes = (self.machines[name].to_numpy()[:, None] for name in ("opens", "closes"))
        return np.diff(np.clip(self.edges, opens, closes), axis=1)

    @cached_property
    def watched_by_type(self) -> Floats:
        return pd.DataFrame(self.watched).groupby(self.machines["peers"].to_numpy()).sum().to_numpy()

    @cached_property
    def level(self) -> Floats:
        """How busy the whole log is in each bin, around 1. Seasons and lapses in logging show here."""
        days = self.watched.sum(axis=1)
        rates = np.bincount(self.failures["machine"], minlength=len(days)) / np.maximum(days, 1e-9)
        seen = np.bincount(self.bin_of(self.failures["day"]), minlength=len(self.edges) - 1)
        return (seen + _LEVEL_PRIOR_FAILURES) / (rates @ self.watched + _LEVEL_PRIOR_FAILURES)

    def activity(self, days: ArrayLike) -> Floats:
        """A clock that runs at the log's `level`."""
        return np.interp(days, self.edges, np.append(0, np.cumsum(np.diff(self.edges) * self.level)))

    @cached_property
    def exposure(self) -> Floats:
        """Each machine's days on that clock."""
        return self.watched @ self.level

    @cached_property
    def scatter(self) -> tuple[Floats, Floats]:
        """Pearson's statistic of each machine's failures over its own watch, and its degrees of freedom."""
        machine, size = self.failures["machine"].to_numpy(), len(self.machines)
        gone = self.activity(self.failures["day"]) - self.activity(self.machines["opens"])[machine]
        piece = np.clip(_SLICES * gone / np.maximum(self.exposure[machine], 1e-9), 0, _SLICES - 1).astype(int)
        counts = np.bincount(machine * _SLICES + piece, minlength=size * _SLICES).reshape(size, _SLICES)
        mean = counts.mean(axis=1)
        telling = counts.sum(axis=1) > 1
        squares = ((counts - mean[:, None]) ** 2).sum(axis=1) / np.maximum(mean, 1e-9)
        return np.where(telling, squares, 0), telling * (_SLICES - 1.0)

    @cached_property
    def dispersion(self) -> Floats:
        """For each type, how much more its counts scatter than independent failures would."""
        squares, freedom = self.scatter
        peers = self.machines["peers"].to_numpy()
        site = dispersion_from(squares.sum(), freedom.sum())
        return dispersion_from(np.bincount(peers, squares), np.bincount(peers, freedom), site)


def recent_period(history: History, repairs: pd.DataFrame, chosen: NDArray[np.bool_]) -> Period | None:
    """The log's last three years, or as many more as hold 200 failures. None if nothing failed."""
    if repairs.empty:
        return None
    stops = history.stops
    opens, closes = _trusted_windows(history)
    last_day = pd.Timestamp(stops["start"].max()).normalize() + pd.Timedelta(days=1)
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
    return Period(since, until, machines, failures.reset_index(drop=True), events, parts, pms)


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
