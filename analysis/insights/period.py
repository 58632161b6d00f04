"""The recent stretch of the log on which every search works. Times are in days since it began."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ...domain.schema.history import DAYS_PER_YEAR
from ..results.insights import Measure
from .chance import Floats, dispersion_from
from .failures import DAY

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
    silences: pd.DataFrame  # likewise, of each stretch between two stops that is too long to believe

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
        days = np.diff(np.clip(self.edges, opens, closes), axis=1)
        begins, ends = (self.silences[name].to_numpy()[:, None] for name in ("day", "end_day"))
        np.subtract.at(
            days, self.silences["machine"].to_numpy(), np.diff(np.clip(self.edges, begins, ends), axis=1)
        )
        return np.maximum(days, 0)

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
        return np.interp(
            np.asarray(days, dtype=float),
            self.edges,
            np.append(0, np.cumsum(np.diff(self.edges) * self.level)),
        )

    @cached_property
    def exposure(self) -> Floats:
        """Each machine's days on that clock."""
        return self.watched @ self.level

    @cached_property
    def scatter(self) -> tuple[Floats, Floats]:
        """Pearson's statistic of each machine's failures over its own watch, and its degrees of freedom."""
        machine, size = self.failures["machine"].to_numpy(), len(self.machines)
        opens, closes = (self.activity(self.machines[name])[machine] for name in ("opens", "closes"))
        gone = (self.activity(self.failures["day"]) - opens) / np.maximum(closes - opens, 1e-9)
        piece = np.clip(_SLICES * gone, 0, _SLICES - 1).astype(int)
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
