"""How often a service is due, as people write it: 90, 6M, quarterly, twice a year, 6 months or 500 hours."""

import math
from itertools import groupby
from typing import NamedTuple

from ...domain.schema.columns import DAYS_IN_MONTH
from .numbers import split_number
from .units import HOURS_IN, duration_unit, tokens_of

_MONTHS_IN = {"months": 1, "years": 12}


class Interval(NamedTuple):
    """NaN where it is not given. With days and running hours, whichever comes first applies."""

    days: float = math.nan
    months: float = math.nan  # the same as `days`, where that is a whole number of calendar months
    running_hours: float = math.nan


def read_interval(cell: str, unit_of_column: str) -> Interval:
    amount, beside = split_number(cell)
    if not beside and not math.isnan(number := _number(amount[:2])):
        return _interval(number, unit_of_column)
    tokens = tokens_of(cell.replace("(", " or "))
    if tokens.count("/") == 1 and (at := tokens.index("/")):  # 2/year, or 500 h / 6 months
        tokens[at] = "per" if tokens[at - 1][0].isdigit() or tokens[at - 1] == "times" else "or"
    choices = (list(words) for is_or, words in groupby(tokens, lambda token: token == "or") if not is_or)
    found = [_choice(words) for words in choices]
    by_date = min((each for each in found if each.days > 0), default=Interval())
    hours = min((each.running_hours for each in found if each.running_hours > 0), default=math.nan)
    return by_date._replace(running_hours=hours)


def _number(readings: tuple[float, ...]) -> float:
    """No interval has three decimals, so 1.000 and 1,000 are both a thousand."""
    return max((each for each in readings if not math.isnan(each)), default=math.nan)


def _choice(words: list[str]) -> Interval:
    is_rate = "per" in words or "times" in words
    *numbers, last = [word for word in words if word not in ("per", "times")] or [""]
    if last[:1].isdigit() and is_rate and numbers:  # Turkish puts the number last
        *numbers, last = last, *numbers
    unit = "months" if last == "m" else duration_unit(last)
    sizes = [
        {"half": 0.5, "quarter": 0.25}.get(word) or _number(split_number(word)[0][:2]) for word in numbers
    ]
    # "2 yearly" comes as 2, 1, years, and "twice yearly" as a rate of the same.
    if not unit or len(sizes) > 2 or (len(sizes) == 2 and sizes[1] != 1 and not is_rate) or 0 in sizes:
        return Interval()
    if is_rate and sizes:
        return _interval(math.prod(sizes[1:]) / sizes[0], unit)
    return _interval(math.prod(sizes), unit)


def _interval(count: float, unit: str) -> Interval:
    if unit == "hours":
        return Interval(running_hours=count)
    if unit not in _MONTHS_IN:
        return Interval(count * HOURS_IN[unit] / 24) if HOURS_IN[unit] >= 24 else Interval()
    months = round(count * _MONTHS_IN[unit], 9)
    return Interval(months * DAYS_IN_MONTH, months if months % 1 == 0 else math.nan)
