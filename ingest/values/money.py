"""Currency signs and words, and the thousands or millions that an amount may be counted in."""

import re
from functools import lru_cache

from ..vocabulary import meaning, word_key
from . import cldr

# IQD has three decimals too, but no one uses them, and its amounts run to many thousands.
THREE_DECIMAL_CURRENCIES = frozenset({"JOD", "KWD", "BHD", "OMR", "TND", "LYD"})
_WORD_BREAK = re.compile(r"[\s'’]+|(?<=[$€£])(?=0)|(?<=\bk)(?=[$€£])|(?<=[$€£])(?=k\b)", re.IGNORECASE)
_LONGEST_SIGN = 4


@lru_cache(maxsize=4096)
def currency_code(word: str, site_currency: str | None = None, *, is_sign: bool = False) -> str | None:
    """A word that several currencies share means the site's own, if that is one of them.

    `is_sign` says that the word stands beside an amount, where even a local sign such as zł is looked for.
    """
    key, own = word_key(word), (site_currency or "").upper()
    if not key:
        return None
    if key.upper() in cldr.currency_homes() or key == word_key(own):
        return own if key == word_key(own) else key.upper()
    codes = (meaning("currency", word) or "").split()
    if own in codes or (
        own and (len(key) > 1 or is_sign or not key.isalpha()) and key in cldr.words_for_currency(own)
    ):
        return own
    if known := next(iter(codes), None) or cldr.currencies().get(key):
        return known
    if not is_sign or len(key) > _LONGEST_SIGN or (len(key) == 1 and key.isascii() and key != "r"):
        return None
    local = [code for code in cldr.currency_homes() if key in cldr.home_signs(code)]
    # Several countries write "kr". It stays as written, and so is never converted at another's rate.
    return local[0] if len(local) == 1 else key.upper() if local else None


@lru_cache(maxsize=4096)
def money_unit(
    text: str, site_currency: str | None = None, *, is_sign: bool = False
) -> tuple[float, str] | None:
    """The multiplier and currency ("" if none is named) in words such as "thousand IQD"."""
    multiplier, rest = 1.0, []
    for word in _WORD_BREAK.split(text):
        word = word.removeprefix("ب") if word.startswith("بال") or word == "بآلاف" else word
        if scale := meaning("scale", word) or cldr.scales().get(word_key(word)):
            multiplier *= float(scale)
        elif word_key(word) and (rest or not meaning("money_filler", word)):
            rest.append(word)
    code = currency_code(" ".join(rest), site_currency, is_sign=is_sign) if rest else ""
    return None if code is None else (multiplier, code)
