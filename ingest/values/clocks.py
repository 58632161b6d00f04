"""The time of day in a cell: where it stands, how it is marked, and in which zone it is."""

import math
import re
from datetime import datetime
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pyarrow as pa

from ...domain.text import fold
from ..texts import TEXT_TYPE, Texts, content, matches, pc
from ..vocabulary import meaning

HALF_DAY = r"[ap]\.? ?m\.?|ص|م|صباحا?|مساءا?|ظهرا|ö[ös]"
_AFTER_NOON = ("p", "م", "ظ", "ös")
_TAIL = re.compile(
    rf"([0-5]?\d)(?::([0-5]?\d)(?:[.,:](\d+))?)? ?(?:({HALF_DAY})(?![a-z]+/)|h|hs|hrs?|uhr)?\.? ?"
    r"(z|utc|gmt)? ?(?:([-+])(\d\d?):?([0-5]\d)?)? ?"
    r"(?:[(\[].*[)\]]|([a-z]+/[\w/ +-]+)|(utc|[a-z]{2,3}t|msk))?"
)
_UNIX_TIME = r"^(?:/Date\()?(1[0-8]\d{8}|9\d{8})(?:\d{3}){0,3}(?:\.\d+)?(?:[-+]\d{4})?(?:\)/)?$"
_CLOCK_FIRST = r"^(\pN\pN?:\pN\pN(?::\pN\pN)?(?: ?(?:[AaPp][Mm]|ص|م))?)[ ,،\x{200e}\x{200f}]+(\pN.{5,})$"
# Each turns one way of writing into "date hh:mm...". The first of each three is a quick test for it.
_REWRITES = (
    (
        r"^\pN\pN?:",
        _CLOCK_FIRST,
        r"\2 \1",
    ),
    (r" \d{4}$", r"^(.+) (\d\d?:\d\d(?::\d\d)?(?: [A-Z]{3,4}| (?:GMT)?[-+][\d:]+)?) (\d{4})$", r"\1 \3 \2"),
    (r"/\d{4}:", r"^(\d+/\w+/\d{4}):", r"\1 "),
    (r"^\d{8}T", r"^(\d{8})T(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"),
    (r"\d ?[hH]", r"^([^:]{6,} \d\d?) ?[hH] ?(\d\d)(?:min|m)?$", r"\1:\2"),
    (r"\d ?[hH]$", r"^([^:]{6,} \d\d?) ?[hH]$", r"\1:00"),
    (r"[mM]\.?$", r"^([^:]{6,} \d\d?) ?([AaPp]\.?[Mm]\.?)$", r"\1:00 \2"),
)
_WITHOUT_COLONS = (
    (r"^(\S{6,}[ -]\d\d?)\.(\d\d)\.(\d\d)", r"\1:\2:\3"),
    (r"^(\S{6,} \d\d?)\.(\d\d(?: ?\pL+)?)$", r"\1:\2"),
    (r"^(\d+[-/.]\d+[-/.]\d{2,4} [0-2]\d)([0-5]\d)$", r"\1:\2"),
)
_CELLS_TRIED = 2000


class Tail(NamedTuple):
    """What follows the hour. Each number is NaN where the cell does not give it."""

    seconds: float  # past the hour
    after_noon: float = math.nan
    offset: float = math.nan  # seconds east of UTC
    zone: str = ""


def in_usual_form(cells: Texts) -> Texts:
    tried = cells.take(np.arange(0, len(cells), len(cells) // _CELLS_TRIED + 1))
    if matches(tried, _UNIX_TIME).any():
        cells = _from_unix_time(cells)
    for sign, pattern, rewritten in _REWRITES:
        if matches(tried, sign).any():
            cells = pc.replace_substring_regex(cells, pattern, rewritten)
    if b":" not in content(cells):
        for pattern, rewritten in _WITHOUT_COLONS:
            cells = pc.replace_substring_regex(cells, pattern, rewritten)
    return cells


def _from_unix_time(cells: Texts) -> Texts:
    is_unix = matches(cells, _UNIX_TIME)
    digits = pc.replace_substring_regex(cells.filter(is_unix), _UNIX_TIME, r"\1")
    # Arrow's own strftime needs a database of time zones, which Windows lacks.
    moments = digits.cast(pa.int64()).to_numpy().astype("datetime64[s]")
    written = pa.array(np.datetime_as_string(moments, timezone="UTC"), TEXT_TYPE)
    return pc.replace_with_mask(cells, is_unix, written)


def read_tail(tail: str, site_zone: str | None) -> Tail:
    parts = _TAIL.fullmatch(tail.lower() if tail.isascii() else fold(tail))
    if not parts:
        return Tail(math.nan)
    minutes, seconds, fraction, half_day, utc, sign, offset_hours, offset_minutes, place, letters = (
        parts.groups()
    )
    offset, zone = math.nan, ""
    if sign:
        offset = (int(offset_hours) * 3600 + int(offset_minutes or 0) * 60) * (-1 if sign == "-" else 1)
    elif utc or letters == "utc":
        offset = 0.0
    elif place:
        zone = _zones().get(place, "")
    elif letters and site_zone and letters not in _letters_of(site_zone):
        # Letters that several zones share, such as CST, are taken for the site's own clock.
        offset = float(meaning("zone", letters) or math.nan) * 3600
    if abs(offset) > 14 * 3600 or (place and not sign and not utc and not zone):
        return Tail(math.nan)
    past_the_hour = int(minutes) * 60 + float(f"{seconds or 0}.{(fraction or '0')[:6]}")
    return Tail(past_the_hour, after_noon(half_day), offset, zone)


def after_noon(half_day: str | None) -> float:
    return float(half_day.startswith(_AFTER_NOON)) if half_day else math.nan


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


@cache
def _letters_of(zone: str) -> set[str]:
    return {(datetime(2024, month, 1, tzinfo=ZoneInfo(zone)).tzname() or "").lower() for month in (1, 7)}
