"""What a person types into a form, as the value that a setting or a study takes."""

import re
from datetime import date

from ..domain.errors import InputError
from ..domain.text import plain_digits

_ARABIC_MARKS = str.maketrans("٫٬،؛−", ".,,;-")
_NUMBER = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}(,\d{3})+|(?=\.\d))(\.\d+)?([eE][-+]?\d{1,2})?")


def typed_number(text: str, label: str) -> float:
    """A comma can only stand between thousands, so 1,5 is refused and not guessed at."""
    plain = _plain(text).strip()
    if not _NUMBER.fullmatch(plain) or len(plain) > 40:
        raise InputError("app.not_a_number", label=label, value=text[:40])
    value = float(plain.replace(",", ""))
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def typed_numbers(text: str, label: str) -> list[float]:
    """Here 100,200 could be one number or two, so it is refused."""
    items = [item for item in re.split(r",?[\s;]+|,$", _plain(text)) if item]
    if doubtful := next((item for item in items if "," in item), None):
        raise InputError("app.comma_in_list", label=label, value=doubtful[:40])
    return [typed_number(item, label) for item in items]


def typed_day(text: str, label: str) -> date | int:
    """A date, or just a year."""
    plain = _plain(text).strip()
    try:
        return int(plain) if re.fullmatch(r"(19|20)\d\d", plain) else date.fromisoformat(plain)
    except ValueError:
        raise InputError("app.not_a_date", label=label, value=text[:40]) from None


def as_typed(value: object) -> str:
    """The text from which the functions above would read this value."""
    if value is None or value != value:
        return ""
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.6g}"
    return str(value)


def _plain(text: str) -> str:
    return plain_digits(text).translate(_ARABIC_MARKS)
