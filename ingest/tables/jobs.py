"""The failure log or work orders."""

from typing import Any

import numpy as np

from ...domain.findings import Finding
from ..texts import Texts, first_filled, flags, is_empty, pc, repeated
from ..values.days import TO_THE_DAY
from ..values.times import CLOCK_ONLY, SECOND, Times
from .cells import is_ticked, list_unknown_codes, read_codes, read_ids, read_machines, read_text
from .measures import read_currencies, read_measures, set_aside_faulty
from .moments import DAY, Moments, far_ahead, on_site_clock, read_moments, set_aside_far_dates
from .rows import Rows

_EARLIEST = "1971-01-01"  # 1970-01-01 is what many programs write for a missing date


def read_jobs(rows: Rows) -> dict[str, Any]:
    columns: dict[str, Any] = read_machines(rows)
    status, unknown_status = _statuses(rows)
    is_plan = flags(pc.is_in(status, pc.cast(["not_started", "cancelled"], status.type)))
    columns |= _times(rows, is_plan)
    columns |= _measures(rows)
    columns["work_order"] = read_ids(rows, "work_order")
    columns |= {name: read_text(rows, name) for name in ("component", "description", "asset_type")}
    kind, unknown_kind = _kinds(rows)
    for name, unknown in (("kind", unknown_kind), ("status", unknown_status)):
        list_unknown_codes(rows, name, unknown)
        rows.set_aside(~is_empty(unknown), "unknown_code", name, unknown)
    rows.set_aside(is_empty(kind), "no_kind")
    return {**columns, "kind": kind, "status": status}


def _kinds(rows: Rows) -> tuple[Texts, Texts]:
    kinds, unknown = read_codes(rows, "kind")
    profile = rows.binding.profile
    default = rows.source.kind or (profile and profile.kind)
    if not default and profile and "kind" in rows.binding.picks:
        default = profile.blank_kind
    if not default and is_empty(kinds).all() and is_empty(unknown).all():
        default = "corrective"
        rows.findings.append(Finding("reading.all_failures", {"file": rows.file}))
    return first_filled([kinds, repeated(default or "", len(rows))]), unknown


def _statuses(rows: Rows) -> tuple[Texts, Texts]:
    status, unknown = read_codes(rows, "status")
    if "actual_start" in rows.binding.picks:
        only_planned = is_empty(pc.utf8_trim(read_text(rows, "actual_start"), "0./-"))
        status = pc.if_else(only_planned & flags(pc.equal(status, "open")), "not_started", status)
    if "cancelled" in rows.binding.picks:
        status = pc.if_else(is_ticked(rows, "cancelled"), "cancelled", status)
    return status, unknown


def _times(rows: Rows, is_plan: np.ndarray) -> dict[str, np.ndarray]:
    written = read_moments(rows, ("start", "end"))
    first, last = written["start"], written["end"]
    rows.set_aside(is_empty(first.cells), "missing", "start")
    for name, each in written.items():
        rows.set_aside(each.unreadable, "not_a_date", name, each.cells)
        precision = each.times.precision
        no_day = (precision < TO_THE_DAY) | ((precision == CLOCK_ONLY) & (name == "start"))
        rows.set_aside(no_day & ~is_empty(each.cells), "no_day", name, each.cells)
    start, end = first.times, _with_start_day(rows, first.times, last)
    if start.all_at_midnight and end.all_at_midnight:  # dates, from a system that pads them with 00:00
        start, end = start.as_days(), end.as_days()
    elif end.all_at_midnight and _ends_as_its_day_began(start, end):
        end = end.as_days()
    begun, ended = _on_one_clock(rows, start, end)
    set_aside_far_dates(rows, "start", begun, first.cells, _EARLIEST, is_plan)
    rows.set_aside(far_ahead(rows, ended) & ~is_plan, "far_future", "end", last.cells)
    earliest_end = np.where(end.has_time, begun, begun.astype("datetime64[D]"))
    rows.set_aside(ended < earliest_end, "end_before_start", "end", last.cells)
    return {"start": begun, "start_has_time": start.has_time, "end": ended, "end_has_time": end.has_time}


def _ends_as_its_day_began(start: Times, end: Times) -> bool:
    return bool(
        ((end.moments == start.moments.astype("datetime64[D]")) & (end.moments < start.moments)).any()
    )


def _with_start_day(rows: Rows, start: Times, written: Moments) -> Times:
    """An end that is only a time of day falls on the start's day, or the next if it is earlier."""
    end = written.times
    clock_only = end.precision == CLOCK_ONLY
    if not clock_only.any():
        return end
    same_day = start.moments.astype("datetime64[D]") + (end.moments - np.datetime64(0, "us"))
    overnight = clock_only & (same_day < start.moments)
    rows.remark(overnight, "reading.overnight", written.cells)
    moments = np.where(clock_only, same_day + overnight * DAY, end.moments)
    return Times(
        moments, end.precision, np.where(clock_only & np.isnan(end.offsets), start.offsets, end.offsets)
    )


def _on_one_clock(rows: Rows, start: Times, end: Times) -> tuple[np.ndarray, np.ndarray]:
    """A job across a change of summer time keeps its true length, so its end is on its start's clock."""
    begun, ended = on_site_clock(rows, start).moments, on_site_clock(rows, end).moments.copy()
    both = ~np.isnan(start.offsets + end.offsets)
    change = (end.offsets[both] - start.offsets[both]).astype(np.int64) * SECOND
    ended[both] = begun[both] + (end.moments[both] - start.moments[both] - change)
    return begun, ended


def _measures(rows: Rows) -> dict[str, Any]:
    measures = read_measures(rows)
    for name, measure in measures.items():
        if name == "meter_hours":  # the job is sound without it
            faulty = measure.unreadable | measure.out_of_range
            rows.remark(faulty, "reading.left_unknown", measure.cells, "warning", column=name)
        else:
            set_aside_faulty(rows, name, measure)
    columns = {name: measure.values for name, measure in measures.items()}
    profile = rows.binding.profile
    if profile and profile.zero_downtime_is_unknown and "downtime_hours" in columns:
        columns["downtime_hours"][columns["downtime_hours"] == 0] = np.nan
    return {**columns, "currency": read_currencies(rows, measures.get("cost"))}
