"""A column of dates and times.

Plain ISO columns are read by Arrow. Any other is cut at its first colon: a million timestamps have only
thousands of different halves, and each half is parsed once.
"""

import math
import re
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pyarrow as pa

from ...domain.text import fold
from ..texts import (
    STORED_NUMBER,
    TEXT_TYPE,
    Texts,
    distinct,
    emptied,
    pc,
    repeated,
    with_nulls,
)
from .clocks import HALF_DAY, after_noon, in_usual_form, read_tail
from .days import TO_THE_DAY, TO_THE_SECOND, Day, Era, read_day

TIME = "datetime64[us]"
NO_TIME = np.datetime64("NaT", "us")
SECOND = np.timedelta64(1_000_000, "us")
CLOCK_ONLY = TO_THE_SECOND + 1  # a time of day with no date, held as that time on 1970-01-01
_YEARS_WITH_ZONES = np.datetime64("1800-01-01"), np.datetime64("2200-01-01")

# What systems write where a date is missing.
NO_DATE = (
    r"^(0+[-./]0+[-./]0+|0+$|1899-12-3[01]|1900-01-0[01]|0?[01]/0?[01]/1900|0001-01-01|9999-12-31|31.12.9999)"
)
_NEW_YEARS = (f"{year}-01-01" for year in (1601, 1753, 1900, 1901, 1904, 1970))
_PLACEHOLDERS = np.array(
    [*_NEW_YEARS, "1899-12-30", "1899-12-31", "1969-12-31", "2099-12-31"], "datetime64[D]"
)
_HEAD = re.compile(rf"(?:(.*?)(?:[ ,،@_-]+|t))??(?:({HALF_DAY}) )?(\d\d?)")
_BARE_CLOCK = re.compile(rf"(\d\d?)(?:(?:\.| ?h ?)?(\d\d)(\d\d)?| ?h)? ?({HALF_DAY})?")


@dataclass(frozen=True)
class Times:
    moments: np.ndarray  # as written; NaT where the cell is empty or unreadable
    precision: np.ndarray
    offsets: np.ndarray  # seconds east of UTC; NaN where none is given

    @classmethod
    def without_offsets(cls, moments: np.ndarray, precision: np.ndarray) -> "Times":
        return cls(moments, precision.astype(np.int8), np.broadcast_to(np.nan, len(moments)))

    @property
    def has_time(self) -> np.ndarray:
        return (self.precision >= TO_THE_SECOND) & ~np.isnat(self.moments)

    @property
    def is_placeholder(self) -> np.ndarray:
        """The day from which some system counts, or the last that it can hold, stands for no date."""
        days = self.moments.astype("datetime64[D]")
        is_dated = (self.precision >= TO_THE_DAY) & (self.precision != CLOCK_ONLY)
        return is_dated & (np.isin(days, _PLACEHOLDERS) | (days >= np.datetime64("2999-01-01")))

    def without(self, rows: np.ndarray) -> "Times":
        if not rows.any():
            return self
        return replace(self, moments=np.where(rows, NO_TIME, self.moments))

    def filled_from(self, other: "Times", rows: np.ndarray) -> "Times":
        if not rows.any():
            return self
        pairs = zip(vars(other).values(), vars(self).values(), strict=True)
        return Times(*(np.where(rows, theirs, ours) for theirs, ours in pairs))

    @property
    def all_at_midnight(self) -> bool:
        known = self.moments[self.has_time]
        return bool((known == known.astype("datetime64[D]")).all())

    def as_days(self) -> "Times":
        return Times.without_offsets(self.moments, np.minimum(self.precision, TO_THE_DAY))

    def in_zone(self, zone: str | None) -> "Times":
        """Moves times that have an offset to the zone's wall clock, or without one to UTC."""
        given = ~np.isnan(self.offsets)
        if not given.any():
            return self
        moved = self.moments[given] - self.offsets[given].astype(np.int64) * SECOND
        if zone:
            import pandas as pd

            usable = np.clip(moved, *_YEARS_WITH_ZONES)
            moved = pd.DatetimeIndex(usable, tz="UTC").tz_convert(zone).tz_localize(None).to_numpy()
        moments = self.moments.copy()
        moments[given] = moved
        return replace(self, moments=moments)


class TimeColumn:
    """A column whose order of day and month may not be settled yet."""

    def __init__(self, cells: Texts, era: Era) -> None:
        self._iso = _plain_iso(cells)
        self.days: list[str] = []  # the different dates, without their times
        if self._iso is None:
            self._split(in_usual_form(cells), era)
        self.is_hijri = _has_short_hijri_years(self.days, era)
        era = era._replace(is_hijri=self.is_hijri)
        self._read_day = cache(lambda text, order: read_day(text, order, era))

    def _split(self, cells: Texts, era: Era) -> None:
        # The added colon gives every cell two halves; the second is empty where there is no time.
        closed = pc.binary_join_element_wise(cells, repeated("", len(cells)), pa.scalar(":", TEXT_TYPE))
        halves = pc.split_pattern(closed, ":", max_splits=1)
        tails, tail_places = distinct(pc.list_element(halves, 1))
        self._timed = np.array([bool(tail) for tail in tails], dtype=bool)[tail_places]
        marks = emptied(repeated(":", len(cells)), ~self._timed)
        marked = pc.binary_join_element_wise(pc.list_element(halves, 0), marks, pa.scalar("", TEXT_TYPE))
        heads, head_places = distinct(marked)
        days, hours, head_halves = zip(*map(_read_head, heads), strict=True)
        read = [read_tail(tail[:-1], era.zone) for tail in tails]
        seconds, tail_halves, offsets = np.array([each[:3] for each in read])[tail_places].T
        zones = [each.zone for each in read]
        self._in_zone = {zone: (np.array(zones) == zone)[tail_places] for zone in set(zones) - {""}}
        half_days = np.fmax(tail_halves, np.array(head_halves)[head_places])
        self._seconds = _seconds_of_day(np.array(hours)[head_places], seconds, half_days)
        self._offsets = offsets
        self.days, day_places = distinct(pa.array(days, TEXT_TYPE))
        self.places = day_places[head_places]

    def readings(self, order: str) -> list[Day | None]:
        return [self._read_day(day, order) for day in self.days]

    def rows_per_day(self) -> np.ndarray:
        return np.bincount(self.places, minlength=len(self.days)) if self.days else np.empty(0, dtype=int)

    def times(self, order: str) -> Times:
        if self._iso is not None:
            return self._iso
        readings = self.readings(order)
        moments = np.array([day.moment if day else "NaT" for day in readings], dtype=TIME)[self.places]
        precision = np.array([day.precision if day else -1 for day in readings])[self.places]
        if (precision == TO_THE_SECOND).sum() > (~self._timed & (precision == TO_THE_DAY)).sum():
            # Among serial numbers that have fractions, a whole one is midnight.
            precision[~self._timed & (precision == TO_THE_DAY)] = TO_THE_SECOND
        clock_only = self._timed & np.array([not day for day in self.days], dtype=bool)[self.places]
        moments[clock_only] = np.datetime64(0, "us")
        sound = self._timed & ~np.isnan(self._seconds) & (clock_only | (precision == TO_THE_DAY))
        moments[sound] += np.rint(self._seconds[sound] * 1e6).astype("timedelta64[us]")
        moments[self._timed & ~sound] = NO_TIME
        precision[sound] = np.where(clock_only[sound], CLOCK_ONLY, TO_THE_SECOND)
        offsets = np.where(sound, self._offsets, np.nan)
        for zone, rows in self._in_zone.items():
            offsets[rows & sound] = _offsets_in(zone, moments[rows & sound])
        return Times(moments, precision, offsets)


def _has_short_hijri_years(days: list[str], era: Era) -> bool:
    """A column of dates in 46 and 47 is of these years of the Hijra, and not of the 1940s or 2040s."""
    short = (re.fullmatch(r"(\d\d?)\D\d\d?\D(\d\d?)\D*", day) for day in days)
    years = [max(int(parts[1]), int(parts[2])) for parts in short if parts]
    this_hijri_year = (era.this_year - 622) * 33 // 32 % 100
    return (
        len(years) > 1
        and min(years) > max(31, era.this_year % 100 + 10)
        and max(years) <= this_hijri_year + 2
    )


def _offsets_in(zone: str, moments: np.ndarray) -> np.ndarray:
    import pandas as pd

    wall = pd.DatetimeIndex(np.clip(moments, *_YEARS_WITH_ZONES))
    placed = wall.tz_localize(zone, ambiguous=np.ones(len(wall), dtype=bool), nonexistent="shift_forward")
    return (wall.to_numpy() - placed.tz_convert(None).to_numpy()) / SECOND


def _plain_iso(cells: Texts) -> Times | None:
    lengths = pc.binary_length(cells).to_numpy()
    try:
        filled = with_nulls(cells)
        # A failing cast is slow, so it is tried on a few cells first.
        filled[:100].cast(pa.timestamp("us"))
        moments = filled.cast(pa.timestamp("us")).to_numpy(zero_copy_only=False, writable=True)
    except pa.ArrowInvalid:
        return None
    if (moments < np.datetime64("1600-01-01")).any():  # Hijri
        return None
    return Times.without_offsets(moments, np.where(lengths > 10, TO_THE_SECOND, TO_THE_DAY))


def _read_head(head: str) -> tuple[str, float, float]:
    """The date, the hour, and whether it is after noon."""
    if not head.endswith(":"):
        return head, math.nan, math.nan
    parts = _HEAD.fullmatch(head[:-1].lower() if head.isascii() else fold(head[:-1]))
    if not parts:
        return "?", math.nan, math.nan
    return parts[1] or "", float(parts[3]), after_noon(parts[2])


def _seconds_of_day(hours: np.ndarray, seconds: np.ndarray, half_days: np.ndarray) -> np.ndarray:
    twelve_hour = ~np.isnan(half_days) & (hours <= 12)
    total = np.where(twelve_hour, hours % 12 + 12 * half_days, hours) * 3600 + seconds
    return np.where((total > 86400) | ((half_days == 0) & (hours > 12)), np.nan, total)


def clock_text(cell: str) -> str:
    """A cell of a column that holds only times of day, in a form that can follow a date."""
    text = fold(cell.removeprefix(STORED_NUMBER))
    if re.fullmatch(r"0[.,]\d{3,}", text) or (cell.startswith(STORED_NUMBER) and text.startswith("0.")):
        minutes, seconds = divmod(round(float(text.replace(",", ".")) * 86400), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if bare := _BARE_CLOCK.fullmatch(text):
        return f"{bare[1]}:{bare[2] or '00'}:{bare[3] or '00'} {bare[4] or ''}".strip()
    if text in ("1900-01-01", "1904-01-02"):  # a workbook's 24:00
        return "24:00"
    return re.sub(r"^(1899|1900|1904|1970)-\d\d-\d\d[ t]", "", text)
