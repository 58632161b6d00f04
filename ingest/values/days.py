"""One date, in any of the ways that people write it."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

from ...domain.text import fold
from ..texts import STORED_NUMBER
from ..vocabulary import meaning

TO_THE_YEAR, TO_THE_MONTH, TO_THE_DAY, TO_THE_SECOND = range(4)

_SERIAL = re.compile(r"[1-9]\d{4}(?:[.,٫]\d+)?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0|[ t]?(\d\d)(\d\d)(\d\d)?)?")
_YEAR = re.compile(r"(?:fy ?)?(\d{4})(?:\.0+| ?م)?")
_TOKEN = re.compile(r"[0-9]+|[^\W\d]+")
_FOREIGN = re.compile(r"[^\w\s/.,،'\\–-]")
_HIJRI_YEARS = range(1343, 1501)  # those of the Umm al-Qura tables


class Day(NamedTuple):
    moment: datetime
    precision: int = TO_THE_DAY


class Era(NamedTuple):
    """What a date's own digits leave unsaid."""

    this_year: int
    counts_from_1904: bool = False


def read_day(cell: str, order: str, era: Era) -> Day | None:
    """`order` is used only where the cell itself does not show it."""
    text = fold(cell.removeprefix(STORED_NUMBER)).removeprefix("'")
    try:
        if _SERIAL.fullmatch(text):
            return _from_serial(float(re.sub("[,٫]", ".", text)), era)
        if compact := _COMPACT.fullmatch(text):
            year, month, day, hour, minute, second = (int(part or 0) for part in compact.groups())
            moment = _gregorian(year, month, day).replace(hour=hour, minute=minute, second=second)
            return Day(moment, TO_THE_SECOND if compact[4] else TO_THE_DAY)
        if year := _YEAR.fullmatch(text):
            return None if int(year[1]) in _HIJRI_YEARS else Day(datetime(int(year[1]), 1, 1), TO_THE_YEAR)
        return None if _FOREIGN.search(text) else _from_parts(_TOKEN.findall(text), order, era)
    except (ValueError, OverflowError):
        return None


def _from_serial(days: float, era: Era) -> Day:
    zero = datetime(1904, 1, 1) if era.counts_from_1904 else datetime(1899, 12, 30)
    return Day(zero + timedelta(seconds=round(days * 86400)), TO_THE_DAY if days % 1 == 0 else TO_THE_SECOND)


def _from_parts(tokens: list[str], order: str, era: Era) -> Day | None:
    numbers = [token for token in tokens if token.isdigit()]
    name = "".join(each for each in tokens if not each.isdigit() and not meaning("date_filler", each))
    if name:
        return _with_month_name(name, numbers, order, era)
    if len(numbers) == 2 and sorted(map(len, numbers)) in ([1, 4], [2, 4]):
        month, year = sorted(numbers, key=len)
        return Day(_gregorian(int(year), int(month), 1), TO_THE_MONTH)
    if len(numbers) != 3:
        return None
    parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
    return Day(_gregorian(_full_year(parts["y"], era), int(parts["m"]), int(parts["d"])))


def _with_month_name(name: str, numbers: list[str], order: str, era: Era) -> Day | None:
    hijri_month = meaning("hijri_month", name)
    month = hijri_month or meaning("month", name)
    if not month or len(numbers) not in (1, 2) or (len(numbers) == 1 and len(numbers[0]) != 4):
        return None
    year_first = len(numbers[0]) == 4 or (order == "ymd" and len(numbers[-1]) != 4)
    year, *day = numbers if year_first else numbers[::-1]
    if bool(hijri_month) != (int(year) in _HIJRI_YEARS):
        return None
    moment = _gregorian(_full_year(year, era), int(month), int(day[0]) if day else 1)
    return Day(moment, TO_THE_DAY if day else TO_THE_MONTH)


def _full_year(digits: str, era: Era) -> int:
    if len(digits) == 4:
        return int(digits)
    if len(digits) != 2:
        raise ValueError(digits)
    year = 2000 + int(digits)
    return year if year <= era.this_year + 10 else year - 100


def _gregorian(year: int, month: int, day: int) -> datetime:
    if year not in _HIJRI_YEARS:
        return datetime(year, month, day)
    from hijridate import Hijri

    return datetime(*Hijri(year, month, day).to_gregorian().datetuple())
