"""One cell of money, time span or share."""

import re
from datetime import datetime

from ...domain.text import fold
from ..vocabulary import meaning
from .money import money_unit
from .numbers import UNREADABLE, Amount, scaled, split_number

HOURS_IN = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1.0,
    "days": 24.0,
    "weeks": 24 * 7.0,
    "months": 24 * 30.4375,
    "years": 24 * 365.25,
}
_CLOCK = re.compile(r"(-)?(?:(\d{1,5}) ?(?:days?|d),? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(\D*)")
_TERM = re.compile(r"(\d[\d.,٫]*) ?([^\d\s,]+?)(?:,? and |,? ?و ?(?=\d)|,? |(?=\d)|$)")
_ISO_PERIOD = re.compile(r"p(\d+d)?t((?:[\d.]+[hms])+)")
_WORKBOOK_MOMENT = re.compile(r"(1899|1900|1904)-\d\d-\d\d([ t][\d:.]+)?")


def read_money(cell: str, multiplier: float, site_currency: str | None) -> Amount:
    amount, beside = split_number(cell)
    unit = money_unit(beside, site_currency) if not set(beside) & set("<>~≈%=?*/") else None
    if unit is None:
        return UNREADABLE
    return scaled(amount, multiplier if unit[0] == 1 else unit[0], unit[1])


def read_share(cell: str) -> Amount:
    amount, beside = split_number(cell)
    return {"": amount, "%": scaled(amount, 0.01), "٪": scaled(amount, 0.01)}.get(beside, UNREADABLE)


def read_hours(cell: str, hours_in_unit: float) -> Amount:
    """A span as 1.5, 1:30, 90 min, 1h 30m or "quarterly". A bare number is in the column's unit."""
    text = meaning("span", cell) or fold(cell).removeprefix("every ").removeprefix("كل ")
    if clock := _CLOCK.fullmatch(text):
        return _clock_hours(clock, hours_in_unit)
    if _WORKBOOK_MOMENT.fullmatch(text):
        return _workbook_hours(text)
    if period := _ISO_PERIOD.fullmatch(text):
        text = (period[1] or "") + period[2]
    amount, beside = split_number(text)
    if amount is not UNREADABLE:
        unit = meaning("duration_unit", beside) if beside[:1].isalpha() else None
        if beside and not unit:
            return UNREADABLE
        return scaled(amount, HOURS_IN[unit] if unit else hours_in_unit)
    if _TERM.sub("", text) or not text:
        return UNREADABLE
    terms = [read_hours(f"{number} {unit}", hours_in_unit) for number, unit in _TERM.findall(text)]
    return Amount(sum(term.with_point for term in terms), sum(term.with_comma for term in terms))


def _clock_hours(clock: re.Match[str], hours_in_unit: float) -> Amount:
    minus, days, hours, minutes, seconds, beside = clock.groups()
    # Under a header that says minutes, 1:30 could be ninety seconds or ninety minutes.
    if (beside and meaning("duration_unit", beside) != "hours") or (hours_in_unit < 1 and not seconds):
        return UNREADABLE
    total = int(days or 0) * 24 + int(hours) + int(minutes) / 60 + float(seconds or 0) / 3600
    return scaled(Amount(total, total), -1 if minus else 1)


def _workbook_hours(text: str) -> Amount:
    """A workbook hands over 30 hours, formatted as a time of day, as 06:00 on its calendar's first day."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return UNREADABLE
    if moment.year == 1904:
        zero = datetime(1904, 1, 1)
    else:
        # Excel counts a 29 February 1900 that never was.
        zero = datetime(1899, 12, 31 if datetime(1899, 12, 31) <= moment < datetime(1900, 3, 1) else 30)
    hours = (moment - zero).total_seconds() / 3600
    return Amount(hours, hours)
