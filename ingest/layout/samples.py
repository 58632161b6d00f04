"""A look at a column's first cells, for headers whose words alone do not settle what they hold."""

import re
from collections.abc import Callable, Sequence

from ...domain.settings.sources import Source
from ...domain.text import fold
from ..values.codes import code_meaning
from ..values.days import TO_THE_DAY, Era, read_day
from ..vocabulary import NOTHING, meaning

Sample = Sequence[str]

_TIME_OF_DAY = re.compile(r"t?(?<!\d)\d\d?:\d\d[\d:.]* ?([ap]\.?m\.?|ص|م)? ?(z|utc|[-+]\d\d:?\d*)?")
_CLOCK = re.compile(
    r"(1899-12-3[01][ t])?\d\d?(:\d\d:\d\d(\.\d+)?|[:.]\d\d) ?([ap]\.?m\.?|ص|م)?|\d\d? ?[ap]m|0\.\d+|\d{3,4}"
)
_SITE_KIND_CODE = re.compile(r"z?(pm|cm)\d+")
_ANY_ERA = Era(2050)


def is_date(cell: str) -> bool:
    if len(cell) > 60:
        return False
    text = _TIME_OF_DAY.sub(" ", fold(cell)).strip()
    days = (read_day(text, order, _ANY_ERA) for order in ("dmy", "mdy"))
    return any(day and day.precision >= TO_THE_DAY for day in days)


def is_written_date(cell: str) -> bool:
    """Not a number that could be a date's serial."""
    return not re.fullmatch(r"[\d.,]{1,7}|\d+[.,]\d+", cell) and is_date(cell)


def _mostly(sample: Sample, test: Callable[[str], object]) -> bool:
    filled = [cell for cell in sample if cell and cell.lower() not in NOTHING]
    return sum(bool(test(cell)) for cell in filled) * 2 > len(filled)


def holds_dates(sample: Sample) -> bool:
    return _mostly(sample, is_date)


def holds_written_dates(sample: Sample) -> bool:
    return _mostly(sample, is_written_date)


def holds_clocks(sample: Sample) -> bool:
    return _mostly(sample, lambda cell: _CLOCK.fullmatch(fold(cell)))


def holds_clocks_with_colons(sample: Sample) -> bool:
    return _mostly(sample, lambda cell: ":" in cell and _CLOCK.fullmatch(fold(cell)))


def holds_numbers(sample: Sample) -> bool:
    return _mostly(sample, lambda cell: re.fullmatch(r"\d+(\.0)?", cell))


def holds_yes_or_no(sample: Sample) -> bool:
    return _mostly(sample, lambda cell: cell.isalpha() and meaning("flag", cell))


def holds_kinds(sample: Sample, source: Source) -> bool:
    return _mostly(
        sample,
        lambda cell: code_meaning(cell, "kind", [source.kinds]) or _SITE_KIND_CODE.fullmatch(fold(cell)),
    )
