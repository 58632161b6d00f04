"""Numbers with decimal commas, thousands marks, signs in any place, and a unit beside them.

Only a form like 1.250 or 1,250 can be read in two ways. It is left open until its column has been seen.
"""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...domain.text import plain_digits
from ..texts import STORED_NUMBER, Texts, distinct, is_empty, matches, matches_with, pc

_PLAIN = rf"^(?:-?\d{{1,15}}(?:[.,]\d+)?|{STORED_NUMBER}-?\d{{1,15}}\.\d+)$"
_PLAIN_IN_DOUBT = r"^-?[1-9]\d{0,2}[.,]\d{3}$"
_AROUND = re.compile(r"(\D*?)((?:(?<!\w)[.,٫])?\d(?:[\d.,'’ ٫٬]*\d)?(?:[eE][-+]?\d{1,3})?)(\D*)")
_WHOLE = r"\d*|[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+|[1-9]\d?(?:[{0}]\d\d)+[{0}]\d{{3}}"
_STYLES = {
    ".": re.compile(rf"({_WHOLE.format(',٬ ’')})(?:[.٫](\d+))?(e[-+]?\d+)?"),
    ",": re.compile(rf"({_WHOLE.format('.٬ ’')})(?:[,٫](\d+))?(e[-+]?\d+)?"),
}
_MINUS_SIGNS = str.maketrans("−–—‐'،", "----’,")


class Amount(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma. NaN where it cannot be."""

    with_point: float
    with_comma: float
    currency: str = ""


UNREADABLE = Amount(math.nan, math.nan)


@dataclass(frozen=True)
class Numbers:
    with_point: np.ndarray
    with_comma: np.ndarray
    currencies: Texts | None = None

    @property
    def in_doubt(self) -> np.ndarray:
        return np.abs(self.with_point - self.with_comma) > 0

    @property
    def marks_shown(self) -> set[str]:
        """The decimal marks that some cell leaves no doubt about."""
        no_point, no_comma = np.isnan(self.with_point), np.isnan(self.with_comma)
        shown = {".": no_comma & ~no_point, ",": no_point & ~no_comma}
        return {mark for mark, rows in shown.items() if rows.any()}

    def values(self, mark: str, *, strictly: bool = False) -> np.ndarray:
        first, second = (self.with_point, self.with_comma)[:: 1 if mark == "." else -1]
        return first if strictly else np.where(np.isnan(first), second, first)


def split_number(cell: str) -> tuple[Amount, str]:
    """The number in a cell, and the words or signs beside it."""
    is_stored = cell.startswith(STORED_NUMBER)
    text = cell if cell.isascii() else plain_digits(unicodedata.normalize("NFKC", cell.lstrip(STORED_NUMBER)))
    parts = _AROUND.fullmatch(text.removeprefix("'").translate(_MINUS_SIGNS))
    if not parts:
        return UNREADABLE, ""
    before, digits, after = parts.groups()
    beside = f"{before} {after.removesuffix(',-').removesuffix('.-').removesuffix('/-')}"
    in_brackets = "(" in before and ")" in after
    if beside.count("-") + in_brackets > 1:
        return UNREADABLE, ""
    sign = -1 if in_brackets or "-" in beside else 1
    with_point = sign * _value(digits.lower(), ".")
    with_comma = with_point if is_stored else sign * _value(digits.lower(), ",")
    return Amount(with_point, with_comma), re.sub(r"[-+()]", " ", beside).strip(" .")


def _value(digits: str, mark: str) -> float:
    parts = _STYLES[mark].fullmatch(digits)
    if not parts:
        return math.nan
    value = float(f"{re.sub('[^0-9]', '', parts[1]) or 0}.{parts[2] or 0}{parts[3] or ''}")
    return value if value < 1e15 else math.nan


def read_numbers(column: Texts, read_cell: Callable[[str], Amount], unit: float = 1) -> Numbers:
    """Plain numbers, which are counted in `unit`, are read at once; `read_cell` gets each other cell once."""
    with_point, with_comma = np.full(len(column), np.nan), np.full(len(column), np.nan)
    plain = matches(column, _PLAIN) & ~matches(column, _PLAIN_IN_DOUBT)
    cells = column.filter(plain)
    digits = pc.replace_substring(pc.utf8_ltrim(cells, STORED_NUMBER), ",", ".")
    values = digits.cast(pa.float64()).to_numpy() * unit
    with_point[plain] = np.where(matches_with(cells, ",", ","), np.nan, values)
    with_comma[plain] = np.where(matches_with(cells, ".", rf"^[^{STORED_NUMBER}]*\."), np.nan, values)
    others = ~plain & ~is_empty(column)
    if not others.any():
        return Numbers(with_point, with_comma)
    spellings, places = distinct(column.filter(others))
    points, commas, currencies = zip(*map(read_cell, spellings), strict=True)
    with_point[others], with_comma[others] = np.array(points)[places], np.array(commas)[places]
    currency_places = np.zeros(len(column), dtype=np.int64)
    currency_places[others] = places + 1
    return Numbers(with_point, with_comma, pa.array(["", *currencies], column.type).take(currency_places))


def scaled(amount: Amount, factor: float, currency: str = "") -> Amount:
    return Amount(amount.with_point * factor, amount.with_comma * factor, currency)
