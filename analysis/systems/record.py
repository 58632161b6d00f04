"""Each system's stops of the last two years, on its own clock."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...domain.month import Month
from ...domain.schema.history import DAYS_PER_YEAR, History
from ...domain.settings import Settings
from ..arithmetic import ratio
from ..models.blocks import Floats
from .layout import Layout, lay_out
from .sweep import Spans, Sweep


@dataclass(frozen=True)
class SystemRecord:
    """A unit is a place in `layout.machines`."""

    layout: Layout
    stops: Spans
    stop_rows: np.ndarray  # in `History.stops`
    is_failure: np.ndarray
    is_pm: np.ndarray
    is_timed: np.ndarray
    began: np.ndarray  # by the wall clock
    arrived: Floats  # for each unit, as is `left`
    left: Floats
    in_use: np.ndarray
    watched: tuple[float, float]
    last_year: tuple[float, float]
    has_times: bool  # or else the log cannot show which stops overlapped
    hours_per_year: float

    def within_watch(self, first: Month, last: Month) -> tuple[float, float]:
        start, end = np.clip(self.layout.hours_at([first.start, last.end]), *self.watched)
        return float(start), float(end)

    @cached_property
    def sweep(self) -> Sweep:
        units, (opens, closes) = np.arange(len(self.arrived)), self.watched
        starts, ends = np.full(len(units), opens), np.full(len(units), closes)
        absences = Spans(np.tile(units, 2), np.append(starts, self.left), np.append(self.arrived, ends))
        return Sweep.of(self.layout.diagram, self.stops, absences)

    def lengths(self, start: float, end: float) -> Floats:
        return np.clip(self.stops.end, start, end) - np.clip(self.stops.start, start, end)

    def by_unit(self, of_stops: np.ndarray) -> Floats:
        return np.bincount(self.stops.unit, of_stops, len(self.arrived)).astype(float)

    def present_hours(self, start: float, end: float) -> Floats:
        return np.clip(self.left, start, end) - np.clip(self.arrived, start, end)

    def unit_availabilities(self, start: float, end: float) -> Floats:
        """A unit that was absent is no spare in its group, and stops nothing on its own."""
        down = np.nan_to_num(ratio(self.by_unit(self.lengths(start, end)), self.present_hours(start, end)))
        return np.where(self.is_grouped & ~(self.present_hours(start, end) > 0), 0, 1 - np.minimum(down, 1))

    @cached_property
    def is_grouped(self) -> np.ndarray:
        block = self.layout.diagram.block
        return np.bincount(block)[block] > 1

    def charges(self, start: float, end: float) -> Floats:
        """Each stop's share of the system's downtime. Without times, the stops are taken as independent."""
        if self.has_times:
            return self.sweep.charges(start, end)
        up, diagram = self.unit_availabilities(start, end), self.layout.diagram
        weights = self.lengths(start, end) * diagram.importances(np.maximum(up, 1e-9))[self.stops.unit]
        lost = (end - start) * (1 - diagram.availability(up))
        return weights * lost / weights.sum() if weights.any() else weights

    @cached_property
    def usual_availabilities(self) -> Floats:
        """Of the units in use, over the last year. A group's units share the two years' failures."""
        block, lengths = self.layout.diagram.block, self.lengths(*self.watched) * self.is_failure
        failed, present = self.by_unit(lengths), self.present_hours(*self.watched)
        # A group's PMs are kept apart, but a failure can come during one.
        stood = failed + self.by_unit(self.lengths(*self.watched) * ~self.is_failure)
        pooled = np.nan_to_num(ratio(np.bincount(block, stood), np.bincount(block, present)))[block]
        up = np.where(self.is_grouped, 1 - np.minimum(pooled, 1), self.unit_availabilities(*self.last_year))
        return np.where(self.in_use, up, ~self.is_grouped)


def system_records(history: History, settings: Settings) -> list[SystemRecord]:
    machines = history.machines
    if machines["system"].isna().all():
        return []
    year_opens = history.records_month.shifted(-11).start
    opens = np.datetime64(history.recent_since, "us")
    closes = np.datetime64(history.as_of, "us")
    stops = history.stops[["machine", "start", "end", "kind", "downtime_hours"]]
    stops = stops[machines["system"].notna().to_numpy()[stops["machine"]] & ~(stops["end"] <= opens)]
    machine, began = stops["machine"].to_numpy(), stops["start"].to_numpy()
    ended, hours = stops["end"].fillna(stops["start"]).to_numpy(), stops["downtime_hours"].to_numpy()
    is_failure, is_pm = ((stops["kind"] == kind).to_numpy() for kind in ("corrective", "preventive"))
    firsts = np.searchsorted(machine, np.arange(len(machines) + 1))
    column = {
        name: machines[name].to_numpy() for name in ("window_start", "window_end", "active", "date_only")
    }
    came = machines["in_service"].fillna(pd.Timestamp(opens)).to_numpy()
    went = machines["retired"].fillna(pd.Timestamp(closes)).to_numpy()
    records = []
    for layout in lay_out(machines, settings):
        rows = layout.machines
        starts, ends = (column[name][rows[layout.is_own]] for name in ("window_start", "window_end"))
        if np.isnat(starts).all():
            continue
        window = np.array([max(np.nanmin(starts), opens), np.nanmax(ends), year_opens], dtype=opens.dtype)
        first, final, year = layout.hours_at(window)
        final, counts = max(final, first), firsts[rows + 1] - firsts[rows]
        ours = np.repeat(firsts[rows] - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
        start = layout.hours_at(began[ours])
        end = np.minimum(layout.hours_at(ended[ours]), start + np.nan_to_num(hours[ours]))
        unit = np.repeat(np.arange(len(rows)), counts)
        arrived, left = (np.clip(layout.hours_at(each[rows]), first, final) for each in (came, went))
        a_year = layout.hours_at([closes - np.timedelta64(round(DAYS_PER_YEAR), "D"), closes])
        records.append(
            SystemRecord(
                layout=layout,
                stops=Spans(unit, np.clip(start, first, final), np.clip(end, first, final)),
                stop_rows=stops.index.to_numpy()[ours],
                is_failure=is_failure[ours],
                is_pm=is_pm[ours],
                is_timed=np.isfinite(hours[ours]),
                began=began[ours],
                arrived=arrived,
                left=np.maximum(left, arrived),
                in_use=column["active"][rows],
                watched=(first, final),
                last_year=(float(np.clip(year, first, final)), final),
                has_times=not (column["date_only"][rows][unit] & (end > start)).any(),
                hours_per_year=float(a_year[1] - a_year[0]),
            )
        )
    return records
