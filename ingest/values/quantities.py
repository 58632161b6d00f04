"""One cell of money, time span or share."""

import re
from datetime import datetime

from ...domain.text import fold
from .money import money_unit
from .numbers import UNREADABLE, Amount, scaled, split_number
from .units import HOURS_IN as HOURS_IN
from .units import duration_unit, tokens_of

_CLOCK = re.compile(
    r"(-)?(?:(\d{1,5})(?: ?([^\W\d]+),? ?|[. ](?=\d\d:\d\d:)))?"
    r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(\D*)"
)
_ISO_PERIOD = re.compile(r"p(\d+[dw])?(?:t((?:[\d.]+[hms])+))?")
_WORKBOOK_MOMENT = re.compile(r"(1899|1900|1904)-\d\d-\d\d([ t][\d:.]+)?")
_FRACTIONS = {"half": 0.5, "quarter": 0.25}


def read_money(cell: str, multiplier: float, site_currency: str | None) -> Amount:
    amount, beside = split_number(cell)
    beside = "PEN" if beside == "S/" else beside
    if amount is UNREADABLE or set(beside) & set("<>~≈%=?*/"):
        return UNREADABLE
    unit = money_unit(beside, site_currency, is_sign=True)
    if unit is None:
        return UNREADABLE
    return scaled(amount, multiplier if unit[0] == 1 else unit[0], unit[1])


def read_share(cell: str) -> Amount:
    amount, beside = split_number(cell)
    return {"": amount, "%": scaled(amount, 0.01), "٪": scaled(amount, 0.01)}.get(beside, UNREADABLE)


def read_hours(cell: str, hours_in_unit: float) -> Amount:
    """A span as 1.5, 1:30, 90 min, 2h30 or "an hour and a half". A bare number is in the column's unit."""
    text = fold(cell)
    if clock := _CLOCK.fullmatch(text):
        return _clock_hours(clock, hours_in_unit)
    if _WORKBOOK_MOMENT.fullmatch(text):
        return _workbook_hours(text)
    if period := _ISO_PERIOD.fullmatch(text):
        cell = (period[1] or "") + (period[2] or "")
    amount, beside = split_number(cell)
    if amount is not UNREADABLE and not beside:
        return scaled(amount, hours_in_unit)
    if amount is not UNREADABLE and beside[0].isalpha() and (unit := duration_unit(beside)):
        return scaled(amount, HOURS_IN[unit])
    return _sum_of_terms(tokens_of(cell), hours_in_unit)


def _sum_of_terms(tokens: list[str], hours_in_unit: float) -> Amount:
    """Numbers, each before a unit smaller than the last."""
    terms: list[Amount] = []
    number, fraction, last_unit = None, 0.0, None
    for token in tokens:
        if token in _FRACTIONS:
            fraction = _FRACTIONS[token]
        elif token[0].isdigit() and number is None:
            number = None if fraction and token == "1" else split_number(token)[0]  # half an hour
        elif (unit := duration_unit(token)) and (number or fraction):
            if last_unit and HOURS_IN[unit] >= HOURS_IN[last_unit]:
                return UNREADABLE
            terms.append(scaled(_plus(number, fraction), HOURS_IN[unit]))
            number, fraction, last_unit = None, 0.0, unit
        else:
            return UNREADABLE
    if fraction:  # an hour and a half
        whole = None if last_unit else number
        terms.append(scaled(_plus(whole, fraction), HOURS_IN[last_unit] if last_unit else hours_in_unit))
    elif number:  # 2h30
        if last_unit not in ("hours", "minutes") or not number.with_point < 60:
            return UNREADABLE
        terms.append(scaled(number, HOURS_IN[last_unit] / 60))
    if not terms:
        return UNREADABLE
    return Amount(sum(term.with_point for term in terms), sum(term.with_comma for term in terms))


def _plus(number: Amount | None, fraction: float) -> Amount:
    whole = number or Amount(0, 0)
    return Amount(whole.with_point + fraction, whole.with_comma + fraction)


def _clock_hours(clock: re.Match[str], hours_in_unit: float) -> Amount:
    minus, days, day_word, hours, minutes, seconds, beside = clock.groups()
    if (day_word and duration_unit(day_word) != "days") or (beside and duration_unit(beside) != "hours"):
        return UNREADABLE
    # Under a header that says minutes, 1:30 could be ninety seconds or ninety minutes.
    if hours_in_unit < 1 and not (seconds or beside or days):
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
