"""The recent stretch of the log on which every search works. Times are in days since it began."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...domain.parts import is_one_part
from ...domain.schema.frames import LongFrame
from ...domain.schema.history import DAYS_PER_YEAR, EXPOSURE, History
from ..judgement import FINDING_FAILURES, FINDING_YEARS, LEVEL_COUNTS_AS
from ..models.life.groups import Flags, Floats, Indices
from ..results.insights import Measure
from .chance import dispersion_from
from .failures import DAY, of_jobs, stop_ends

_SLICES = 4  # of each machine's watch, whose counts show how its failures scatter

# From rows of `History.stops` to machine, peers, day and end_day.
_Timeline = Callable[[Indices], pd.DataFrame]


@dataclass(frozen=True)
class Period:
    until: pd.Timestamp
    bin_starts: pd.DatetimeIndex  # its first moment, and then each month's
    watched: Floats  # days, by machine and month
    # History.machines with `peers` (a number for each type), `closes` and `current` (still at work).
    machines: pd.DataFrame
    # A row for each failure: machine, peers, day, days_since_pm, cost, downtime_hours and failures (1).
    # Only one that `is_evidence` came in the time watched, and may be set against it.
    failures: pd.DataFrame
    # Likewise for each part in each failure, with `part` a row of `parts` or -1, and more job columns.
    events: pd.DataFrame
    parts: pd.DataFrame  # peers, asset_type, part, and whether it `is_one` part
    pms: pd.DataFrame  # machine, peers, day and end_day of each PM stop

    @property
    def since(self) -> pd.Timestamp:
        return self.bin_starts[0]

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
    def edges(self) -> Floats:
        return np.append((self.bin_starts - self.since).to_numpy() / DAY, self.days)

    def bin_of(self, days: ArrayLike) -> Indices:
        return np.clip(np.searchsorted(self.edges, days, side="right") - 1, 0, len(self.edges) - 2)

    def counts(self, row: Indices, days: Floats, rows: int) -> Floats:
        """Events by row and bin. Those of row -1 are left out."""
        bins = len(self.edges) - 1
        cells = row[row >= 0] * bins + self.bin_of(days[row >= 0])
        return np.bincount(cells, minlength=rows * bins).reshape(rows, bins).astype(float)

    @cached_property
    def watched_by_type(self) -> Floats:
        return pd.DataFrame(self.watched).groupby(self.machines["peers"].to_numpy()).sum().to_numpy()

    @cached_property
    def evidence(self) -> pd.DataFrame:
        return self.failures[self.failures["is_evidence"]]

    @cached_property
    def _by_month(self) -> Floats:
        machine, day = (self.evidence[name].to_numpy() for name in ("machine", "day"))
        return self.counts(machine, day, len(self.machines))

    @cached_property
    def level(self) -> Floats:
        """How busy the whole log is in each month, around 1. Seasons and lapses in logging show here."""
        rates = self._by_month.sum(axis=1) / np.maximum(self.watched.sum(axis=1), 1e-9)
        return (self._by_month.sum(axis=0) + LEVEL_COUNTS_AS) / (rates @ self.watched + LEVEL_COUNTS_AS)

    @cached_property
    def exposure(self) -> Floats:
        """Each machine's days, on a clock that runs at the log's `level`."""
        return self.watched @ self.level

    @cached_property
    def scatter(self) -> tuple[Floats, Floats]:
        """Pearson's statistic of each machine's failures over its own watch, and its degrees of freedom."""
        share = self.watched * self.level / np.maximum(self.exposure, 1e-9)[:, None]
        piece = np.minimum(_SLICES * (np.cumsum(share, axis=1) - share / 2), _SLICES - 1).astype(int)
        cells = (np.arange(len(share))[:, None] * _SLICES + piece).ravel()
        counts, share = (
            np.bincount(cells, each.ravel(), len(share) * _SLICES).reshape(-1, _SLICES)
            for each in (self._by_month, share)
        )
        total = counts.sum(axis=1)
        due = total[:, None] * share
        squares = ((counts - due) ** 2 / np.maximum(due, 1e-9)).sum(axis=1)
        return squares * (total > 1), ((share > 0).sum(axis=1) - 1.0) * (total > 1)

    @cached_property
    def dispersion(self) -> Floats:
        """For each type, how much more its counts scatter than independent failures would."""
        squares, freedom = self.scatter
        peers = self.machines["peers"].to_numpy()
        site = dispersion_from(squares.sum(), freedom.sum())
        return dispersion_from(np.bincount(peers, squares), np.bincount(peers, freedom), site)


def recent_period(history: History, repairs: pd.DataFrame, chosen: Flags) -> Period | None:
    """The log's last few years, or as many more as hold enough failures. None if nothing failed."""
    stops, exposure = history.stops, history.exposure[list(EXPOSURE)]
    exposure = exposure[chosen[exposure["machine"].to_numpy()] & (exposure["watched"] > 0)]
    if repairs.empty or exposure.empty:
        return None
    last_day = pd.Timestamp(history.stale_since or stops["start"].max()).normalize() + pd.Timedelta(days=1)
    until = min(pd.Timestamp(history.as_of), last_day)
    months = _months(exposure, until)
    if months.empty:
        return None
    since = max(months[0], history.machines["window_start"][chosen].min())
    if not since < until:
        return None

    def day(times: ArrayLike) -> Floats:
        return (np.asarray(times) - since.to_datetime64()) / DAY

    exposure = exposure[exposure["month"].between(months[0], months[-1])]
    cell = exposure["machine"].to_numpy(), months.searchsorted(exposure["month"].to_numpy())
    watched, failed = np.zeros((2, len(chosen), len(months)))
    watched[cell], failed[cell] = exposure["watched"], exposure["failures"]
    watched *= months.days_in_month.to_numpy()

    machines = history.machines
    machines = machines.assign(
        peers=pd.factorize(machines["asset_type"], use_na_sentinel=False)[0],
        closes=np.minimum(day(machines["window_end"]), (until - since) / DAY),
        current=machines["active"] & (machines["present_chance"] > 0.5) & (watched[:, -6:].sum(axis=1) > 0),
    )
    start, machine = stops["start"].to_numpy(), stops["machine"].to_numpy()
    inside = chosen[machine] & (start >= since.to_datetime64()) & (start <= until.to_datetime64())

    def timeline(rows: Indices) -> pd.DataFrame:
        times = {"day": day(start[rows]), "end_day": day(stop_ends(stops, rows))}
        owners = {"machine": machine[rows], "peers": machines["peers"].to_numpy()[machine[rows]]}
        return pd.DataFrame(owners | times, copy=False)

    recent = np.flatnonzero(inside[repairs["stop"].to_numpy()])
    if not len(recent):
        return None
    events, parts = _events(history, repairs, recent, timeline, machines)
    own, began = events["machine"].to_numpy(), start[events["stop"].to_numpy()]
    leads_in = machines["lead_in"].to_numpy(bool)[own] & (began <= machines["watched_from"].to_numpy()[own])
    events["is_evidence"] = (failed[own, months.searchsorted(began, side="right") - 1] > 0) & ~leads_in
    pms = timeline(np.flatnonzero(inside & (stops["kind"] == "preventive").to_numpy()))
    bin_starts = months[1:].insert(0, since)
    return Period(until, bin_starts, watched, machines, _failures(events, stops), events, parts, pms)


def _months(exposure: pd.DataFrame, until: pd.Timestamp) -> pd.DatetimeIndex:
    """Whole years, counted back from the last month."""
    months = pd.date_range(exposure["month"].min(), until - pd.Timedelta(microseconds=1), freq="MS")
    failures = exposure.groupby("month")["failures"].sum().reindex(months, fill_value=0).to_numpy()
    years = np.searchsorted(np.cumsum(failures[::-1]), FINDING_FAILURES) // 12 + 1
    return months[-12 * max(FINDING_YEARS, int(years)) :]


def _opens_a_stop(jobs: pd.DataFrame) -> Flags:
    return np.diff(jobs["stop"].to_numpy(), prepend=-1) != 0


def _totals(group: Indices, values: Floats) -> Floats:
    """Unknown for a group of which no value is known."""
    return np.where(
        np.bincount(group, ~np.isnan(values)) > 0, np.bincount(group, np.nan_to_num(values)), np.nan
    )


def _failures(events: pd.DataFrame, stops: LongFrame) -> pd.DataFrame:
    opens = _opens_a_stop(events)
    return (
        events.loc[opens, ["days_since_pm", "machine", "peers", "day", "failures", "is_evidence"]]
        .reset_index(drop=True)
        .assign(
            cost=_totals(np.cumsum(opens) - 1, events["cost"].to_numpy()),
            downtime_hours=stops["downtime_hours"].to_numpy()[events["stop"].to_numpy()[opens]],
        )
    )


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
