"""What a cell's number format adds to its number."""

import locale
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ..texts import SHOWN_UNIT, STORED_NUMBER
from ..values import cldr
from ..values.money import currency_code
from ..values.units import duration_unit

Repair = Callable[[str], str]

# A file need not spell these out.
_BUILT_IN = {"22": "m/d/yy h:mm", **dict.fromkeys(("5", "6", "7", "8", "42", "44"), "$0")}
_CURRENCY = re.compile(r"\[\$([^\]-]+)(?:-([0-9A-Fa-f]+))?[^\]]*\]")
_LITERAL = re.compile(r'\[[^\]]*\]|[_*].|"([^"]*)"|\\(.)|([$€£¥₹₺])')
_NUMBER = re.compile(rf"{STORED_NUMBER}?-?[\d.]+")


def style_repairs(styles: Any) -> dict[bytes, Repair]:
    """By the number of each style that needs one."""
    own = {
        each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = [style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    repairs = {number: _repair((_BUILT_IN | own).get(number, "")) for number in set(used)}
    return {b"%d" % index: repair for index, number in enumerate(used) if (repair := repairs[number])}


def _repair(code: str) -> Repair | None:
    for_positives = code.partition(";")[0]
    bare = _LITERAL.sub("", for_positives).lower()
    if re.fullmatch("0{2,30}", code):
        return partial(_padded, len(code))
    if "y" in bare and "h:" in bare:
        return _at_midnight
    # A comma after the digits shows the number in thousands, though the cell holds all of it.
    if re.search(r"[dymhs%@]|[0#],(?![0#])", bare.replace("general", "")):
        return None
    unit = _shown_unit(for_positives)
    return partial(_with_unit, unit) if unit else None


def _shown_unit(code: str) -> str | None:
    if named := _CURRENCY.search(code):
        # The format names a country too, which tells one dollar from another.
        territory = locale.windows_locale.get(int(named[2] or "0", 16) & 0xFFFF, "").partition("_")[2]
        local = [each for each, homes in cldr.currency_homes().items() if territory in homes]
        return currency_code(named[1], next(iter(local), None), is_sign=True) or named[1]
    shown = "".join(map("".join, _LITERAL.findall(code))).strip(" ()-+")
    return shown if shown and (duration_unit(shown) or currency_code(shown, is_sign=True)) else None


def _padded(digits: int, text: str) -> str:
    return text.zfill(digits) if text.isdigit() else text


def _at_midnight(text: str) -> str:
    return f"{text} 00:00:00" if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else text


def _with_unit(unit: str, text: str) -> str:
    return f"{text}{SHOWN_UNIT}{unit}" if _NUMBER.fullmatch(text) else text
