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
    content,
    distinct,
    emptied,
    is_empty,
    matches,
    pc,
    repeated,
)
from .days import TO_THE_DAY, TO_THE_SECOND, Day, Era, read_day

TIME = "datetime64[us]"
SECOND = np.timedelta64(1_000_000, "us")
CLOCK_ONLY = TO_THE_SECOND + 1  # a time of day with no date, held as that time on 1970-01-01

# What systems write where a date is missing.
NO_DATE = (
    r"^(0+[-./]0+[-./]0+|0+$|1899-12-3[01]|1900-01-0[01]|0?[01]/0?[01]/1900|0001-01-01|9999-12-31|31.12.9999)"
)
_HALF_DAY = r"[ap]\.? ?m\.?|ص|م|صباحا?|مساءا?"
_HEAD = re.compile(rf"(?:(.*?)(?:[ ,،-]+|t))??(?:({_HALF_DAY}) )?(\d\d?)")
_TAIL = re.compile(
    rf"([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)? ?({_HALF_DAY})? ?(z|utc|gmt)? ?(?:([-+])(\d\d?):?([0-5]\d)?)?"
)
_CLOCK_FIRST = r"^(\pN\pN?:\pN\pN(?::\pN\pN)?(?: ?(?:[AaPp][Mm]|ص|م))?)[ ,،\x{200e}\x{200f}]+(\pN.{5,})$"
_DOTTED_CLOCK = r"^(\S{6,} \d\d?)\.(\d\d)\.(\d\d)"
_DOTTED_SHORT_CLOCK = r"^(\S{6,} \d\d?)\.(\d\d(?: ?\pL+)?)$"
_BARE_CLOCK = re.compile(rf"(\d\d?)(?:[.h]?(\d\d)(\d\d)?)? ?({_HALF_DAY})?")


@dataclass(frozen=True)
class Times:
    moments: np.ndarray  # as written; NaT where the cell is empty or unreadable
    precision: np.ndarray
    offsets: np.ndarray  # seconds east of UTC; NaN where none is given

    @property
    def has_time(self) -> np.ndarray:
        return (self.precision >= TO_THE_SECOND) & ~np.isnat(self.moments)

    @property
    def all_at_midnight(self) -> bool:
        known = self.moments[self.has_time]
        return bool((known == known.astype("datetime64[D]")).all())

    def as_days(self) -> "Times":
        return Times(self.moments, np.minimum(self.precision, TO_THE_DAY), np.full(len(self.moments), np.nan))

    def in_zone(self, zone: str | None) -> "Times":
        """Moves times that have an offset to the zone's wall clock, or without one to UTC."""
        given = ~np.isnan(self.offsets)
        if not given.any():
            return self
        moved = self.moments[given] - self.offsets[given].astype(np.int64) * SECOND
        if zone:
            import pandas as pd

            usable = np.clip(moved, np.datetime64("1800-01-01"), np.datetime64("2200-01-01"))
            moved = pd.DatetimeIndex(usable, tz="UTC").tz_convert(zone).tz_localize(None).to_numpy()
        moments = self.moments.copy()
        moments[given] = moved
        return replace(self, moments=moments)


class TimeColumn:
    """A column whose order of day and month may not be settled yet."""

    def __init__(self, cells: Texts, era: Era) -> None:
        self._iso = _plain_iso(cells)
        self._read_day = cache(lambda text, order: read_day(text, order, era))
        self.days: list[str] = []  # the different dates, without their times
        if self._iso is None:
            self._split(cells)

    def _split(self, cells: Texts) -> None:
        if matches(cells, r"^\pN\pN?:").any():
            cells = pc.replace_substring_regex(cells, _CLOCK_FIRST, r"\2 \1")
        if b":" not in content(cells):
            cells = pc.replace_substring_regex(cells, _DOTTED_CLOCK, r"\1:\2:\3")
            cells = pc.replace_substring_regex(cells, _DOTTED_SHORT_CLOCK, r"\1:\2")
        # The added colon gives every cell two halves; the second is empty where there is no time.
        closed = pc.binary_join_element_wise(cells, repeated("", len(cells)), pa.scalar(":", TEXT_TYPE))
        halves = pc.split_pattern(closed, ":", max_splits=1)
        tails, tail_places = distinct(pc.list_element(halves, 1))
        self._timed = np.array([bool(tail) for tail in tails], dtype=bool)[tail_places]
        marks = emptied(repeated(":", len(cells)), ~self._timed)
        marked = pc.binary_join_element_wise(pc.list_element(halves, 0), marks, pa.scalar("", TEXT_TYPE))
        heads, head_places = distinct(marked)
        days, hours, head_halves = zip(*map(_read_head, heads), strict=True)
        seconds, tail_halves, offsets = np.array([_read_tail(tail[:-1]) for tail in tails])[tail_places].T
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
        moments[self._timed & ~sound] = np.datetime64("NaT")
        precision[sound] = np.where(clock_only[sound], CLOCK_ONLY, TO_THE_SECOND)
        return Times(moments, precision, np.where(sound, self._offsets, np.nan))


def _plain_iso(cells: Texts) -> Times | None:
    lengths = pc.binary_length(cells).to_numpy()
    try:
        filled = pc.if_else(is_empty(cells), pa.scalar(None, TEXT_TYPE), cells)
        # A failing cast is slow, so it is tried on a few cells first.
        filled[:100].cast(pa.timestamp("us"))
        moments = filled.cast(pa.timestamp("us")).to_numpy(zero_copy_only=False, writable=True)
    except pa.ArrowInvalid:
        return None
    if (moments < np.datetime64("1600-01-01")).any():  # Hijri
        return None
    return Times(moments, np.where(lengths > 10, TO_THE_SECOND, TO_THE_DAY), np.full(len(cells), np.nan))


def _read_head(head: str) -> tuple[str, float, float]:
    """The date, the hour, and whether it is after noon."""
    if not head.endswith(":"):
        return head, math.nan, math.nan
    parts = _HEAD.fullmatch(head[:-1].lower() if head.isascii() else fold(head[:-1]))
    if not parts:
        return "?", math.nan, math.nan
    return parts[1] or "", float(parts[3]), _after_noon(parts[2])


def _read_tail(tail: str) -> tuple[float, float, float]:
    """Seconds past the hour, whether it is after noon, and the offset."""
    parts = _TAIL.fullmatch(tail.lower() if tail.isascii() else fold(tail))
    if not parts:
        return math.nan, math.nan, math.nan
    minutes, seconds, fraction, half_day, utc, sign, offset_hours, offset_minutes = parts.groups()
    offset = 0.0 if utc else math.nan
    if sign:
        offset = (int(offset_hours) * 3600 + int(offset_minutes or 0) * 60) * (-1 if sign == "-" else 1)
    past_the_hour = int(minutes) * 60 + float(f"{seconds or 0}.{(fraction or '0')[:6]}")
    return math.nan if abs(offset) > 14 * 3600 else past_the_hour, _after_noon(half_day), offset


def _after_noon(half_day: str | None) -> float:
    return float(half_day[0] in "pم") if half_day else math.nan


def _seconds_of_day(hours: np.ndarray, seconds: np.ndarray, after_noon: np.ndarray) -> np.ndarray:
    twelve_hour = ~np.isnan(after_noon) & (hours <= 12)
    total = np.where(twelve_hour, hours % 12 + 12 * after_noon, hours) * 3600 + seconds
    return np.where((total > 86400) | ((after_noon == 0) & (hours > 12)), np.nan, total)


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
