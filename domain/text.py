"""When two spellings mean the same thing."""

import re
import unicodedata
from functools import lru_cache
from typing import TypeVar

_Name = TypeVar("_Name")

DIRECTION_MARKS = "\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufeff"
_PLAIN_DIGITS = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹", "0123456789" * 2, DIRECTION_MARKS)
NO_MARKS = str.maketrans("", "", DIRECTION_MARKS)
_PLAIN_LETTERS = str.maketrans("أإآٱةىیک", "ااااهييك")
_DECORATION = re.compile("[\u0640\u064b-\u0652\u0670]")
_ARTICLE = re.compile(r"(?<!\w)ال(?=\w\w)")


def plain_digits(text: str) -> str:
    """Western digits, and no invisible direction marks."""
    return text if text.isascii() else text.translate(_PLAIN_DIGITS)


def id_key(text: str) -> str:
    """Equal for ids that differ only in case, outer spaces or digit script."""
    return plain_digits(unicodedata.normalize("NFC", text)).strip().casefold()


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """Equal for headers, type names and everyday words that differ only in spelling."""
    if text.isascii():
        return " ".join(text.replace("_", " ").lower().split())
    bare = _DECORATION.sub("", plain_digits(unicodedata.normalize("NFKC", text))).replace("_", " ")
    return " ".join(_ARTICLE.sub("", bare).translate(_PLAIN_LETTERS).casefold().split())


def names_in_order(language: str, name: _Name, name_ar: _Name) -> tuple[_Name, _Name]:
    """The name in the reader's script, then the one to fall back on."""
    return (name_ar, name) if language.startswith("ar") else (name, name_ar)


def name_for(language: str, name: object, name_ar: object) -> str | None:
    """The first of `names_in_order` that is known."""
    return next(
        (each for each in names_in_order(language, name, name_ar) if isinstance(each, str) and each), None
    )
