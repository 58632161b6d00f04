"""One date, in any of the ways that people write it."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

from ...domain.text import fold
from ..texts import STORED_NUMBER
from ..vocabulary import meaning, word_key
from . import cldr

TO_THE_YEAR, TO_THE_MONTH, TO_THE_DAY, TO_THE_SECOND = range(4)

_SERIAL = re.compile(r"[1-9]\d{4}(?:[.,٫]\d+)?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0|[ t]?(\d\d)(\d\d)(\d\d)?)?")
_YEAR = re.compile(r"(?:fy ?)?(\d{4})(?:\.0+| ?[مه]| ?a?h)?")
_FISCAL_YEAR = re.compile(r"(?:([^\W\d][^\d]*?) ?)?((?:19|20)?\d\d)(?: ?[-–/\\] ?((?:19|20)?\d\d))?(?: ?م)?")
_QUARTER = re.compile(r"[qt]([1-4])[ /-]?(\d{4})|(\d{4})[ /-]?[qt]([1-4])")
_MONTH_AND_SHORT_YEAR = re.compile(r"[^\W\d]+\.?[-'’]\d\d")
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
    zone: str | None = None  # the site's
    is_hijri: bool = False  # years of two digits are of the Hijra, marked or not


def read_day(cell: str, order: str, era: Era) -> Day | None:
    """`order` is used only where the cell itself does not show it."""
    text = fold(cell.removeprefix(STORED_NUMBER)).removeprefix("'").replace("\u0307", "")
    try:
        if _SERIAL.fullmatch(text):
            return _from_serial(float(re.sub("[,٫]", ".", text)), era)
        if compact := _COMPACT.fullmatch(text):
            year, month, day, hour, minute, second = (int(part or 0) for part in compact.groups())
            moment = _gregorian(year, month, day).replace(hour=hour, minute=minute, second=second)
            return Day(moment, TO_THE_SECOND if compact[4] else TO_THE_DAY)
        if year := _YEAR.fullmatch(text):
            if (
                int(year[1]) in _HIJRI_YEARS
            ):  # it lies across two Gregorian years, so its middle stands for it
                return Day(_gregorian(int(year[1]), 7, 1), TO_THE_MONTH)
            return Day(datetime(int(year[1]), 1, 1), TO_THE_YEAR)
        if quarter := _QUARTER.fullmatch(text):
            first_month = 3 * int(quarter[1] or quarter[4]) - 2
            return Day(datetime(int(quarter[2] or quarter[3]), first_month, 1), TO_THE_MONTH)
        if _MONTH_AND_SHORT_YEAR.fullmatch(text):  # Excel's Jan-24
            text = f"{text[:-3]} {_full_year(text[-2:], era)}"
        return None if _FOREIGN.search(text) else _from_parts(_TOKEN.findall(text), order, era)
    except (ValueError, OverflowError):
        return None


def _from_serial(days: float, era: Era) -> Day:
    zero = datetime(1904, 1, 1) if era.counts_from_1904 else datetime(1899, 12, 30)
    return Day(zero + timedelta(seconds=round(days * 86400)), TO_THE_DAY if days % 1 == 0 else TO_THE_SECOND)


def fiscal_year(label: str) -> int | None:
    """The year in which 2018-19, FY 2018/2019 or FY18/19 begins. FY19 names one year, and is 2019."""
    parts = _FISCAL_YEAR.fullmatch(fold(label))
    if not parts or not (meaning("fiscal_year", parts[1]) if parts[1] else parts[3]):
        return None
    first = int(parts[2]) + (0 if len(parts[2]) == 4 else 2000 if int(parts[2]) < 70 else 1900)
    return first if not parts[3] or str(first + 1).endswith(parts[3]) else None


def _from_parts(tokens: list[str], order: str, era: Era) -> Day | None:
    numbers = [token for token in tokens if token.isdigit()]
    if len(numbers) not in (1, 2, 3) or any(len(number) not in (1, 2, 4) for number in numbers):
        return None
    words = [token for token in tokens if not token.isdigit()]
    is_hijri = any(meaning("hijri_mark", word) for word in words)
    words = [word for word in words if not (meaning("date_filler", word) or meaning("hijri_mark", word))]
    if len(numbers) == 3:
        is_plain = all(word_key(word) in cldr.weekdays() for word in words)
        return _from_numbers(numbers, order, era, is_hijri) if is_plain else None
    if words:
        return _with_month_name(words, numbers, order, era, is_hijri)
    if sorted(map(len, numbers)) in ([1, 4], [2, 4]):
        month, year = sorted(numbers, key=len)
        return Day(_gregorian(int(year), int(month), 1), TO_THE_MONTH)
    return None


def _from_numbers(numbers: list[str], order: str, era: Era, is_hijri: bool) -> Day:
    is_hijri = is_hijri or (era.is_hijri and max(map(len, numbers)) == 2)
    if len(numbers[0]) == 4 or (is_hijri and int(numbers[0]) > 30):
        order = "ymd"
    elif order == "mdy" and (is_hijri or int(numbers[2]) in _HIJRI_YEARS):
        order = "dmy"  # no Hijri date is written with the month first
    parts = dict(zip(order, numbers, strict=True))
    year = _hijri_year(parts["y"]) if is_hijri else _full_year(parts["y"], era)
    return Day(_gregorian(year, int(parts["m"]), int(parts["d"])))


def _with_month_name(
    words: list[str], numbers: list[str], order: str, era: Era, is_hijri: bool
) -> Day | None:
    if len(numbers) == 1 and len(numbers[0]) != 4:
        return None
    year_first = len(numbers[0]) == 4 or (order == "ymd" and len(numbers[-1]) != 4)
    digits, *day = numbers if year_first else numbers[::-1]
    # "mar." is a Tuesday as well as March, so a weekday is passed over only where a month remains.
    names = ["".join(words)]
    names += ["".join(words[1:])] if word_key(words[0]) in cldr.weekdays() else []
    names += ["".join(words[:-1])] if word_key(words[-1]) in cldr.weekdays() else []
    if month := next(filter(None, (meaning("hijri_month", name) for name in names)), None):
        year = _hijri_year(digits)
    else:
        year = _full_year(digits, era)
        month = None if is_hijri or not 1900 <= year <= 2200 else _month(names)
    if not month:
        return None
    return Day(_gregorian(year, int(month), int(day[0]) if day else 1), TO_THE_DAY if day else TO_THE_MONTH)


def _month(names: list[str]) -> int | str | None:
    keys = [key for name in names if len(key := word_key(name)) > (2 if name.isascii() else 1)]
    common = (meaning("month", key) or cldr.months().get(key) for key in keys)
    return next(filter(None, common), None) or next(
        filter(None, (cldr.more_months().get(key) for key in keys)), None
    )


def _hijri_year(digits: str) -> int:
    year = int(digits) + (1400 if len(digits) == 2 else 0)
    if year not in _HIJRI_YEARS:
        raise ValueError(digits)
    return year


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

    # A month that has 29 days in the tables may have had 30 where the moon was sighted.
    extra = int(day == 30)
    return datetime(*Hijri(year, month, day - extra).to_gregorian().datetuple()) + timedelta(days=extra)
