"""Currency signs and words, and the thousands or millions that an amount may be counted in."""

import re
from functools import cache, lru_cache

from ..vocabulary import meaning, word_key

# IQD has three decimals too, but no one uses them, and its amounts run to many thousands.
THREE_DECIMAL_CURRENCIES = frozenset({"JOD", "KWD", "BHD", "OMR", "TND", "LYD"})


@cache
def _iso_codes() -> frozenset[str]:
    from babel.core import get_global

    in_use = get_global("territory_currencies").values()
    return frozenset(code for history in in_use for code, _, ended, tender in history if tender and not ended)


def currency_code(word: str, site_currency: str | None = None) -> str | None:
    if site_currency and word_key(word) == word_key(site_currency):
        return site_currency.upper()
    if known := meaning("currency", word):
        codes = known.split()
        return site_currency.upper() if site_currency and site_currency.upper() in codes else codes[0]
    code = word_key(word).upper()
    return code if len(code) == 3 and code in _iso_codes() else None


@lru_cache(maxsize=4096)
def money_unit(text: str, site_currency: str | None = None) -> tuple[float, str] | None:
    """The multiplier and currency ("" if none is named) in words such as "thousand IQD"."""
    multiplier, rest = 1.0, []
    for word in re.split(r"[\s'’]+|(?<=[$€£])(?=0)", text):
        word = word.removeprefix("ب") if word.startswith("بال") or word == "بآلاف" else word
        if scale := meaning("scale", word):
            multiplier *= float(scale)
        elif word_key(word) not in ("", "in"):
            rest.append(word)
    code = currency_code(" ".join(rest), site_currency) if rest else ""
    return None if code is None else (multiplier, code)
