"""Everyday words and what they mean, from vocabulary.toml."""

import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from ..domain.schema.columns import listed
from ..domain.text import fold

# What people and programs write for "nothing here". Spreadsheet errors such as #N/A are not among them.
NOTHING = frozenset(
    {"-", "--", "---", "–", "—", "_", "?", "؟", "n/a", "n.a.", "na", "nan", "nat", "null", "none", "nil"}
    | {"unknown", "tbd", "tba", "\\n", "<na>", "(blank)", "لا يوجد", "غير معروف", "غير متوفر", "غير محدد"}
)


@lru_cache(maxsize=65536)
def word_key(text: str) -> str:
    """Equal for words that differ only in spelling, spaces or punctuation."""
    return "".join(each for each in fold(text) if each.isalnum() or unicodedata.category(each) == "Sc")


@cache
def _vocabulary() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def words(group: str) -> dict[str, str]:
    """The meaning of each `word_key`."""
    entries = _vocabulary()[group].items()
    return {word_key(word): meaning for meaning, spellings in entries for word in listed(spellings)}


def meaning(group: str, text: str) -> str | None:
    return words(group).get(word_key(text))


def by_script(text: str) -> list[str]:
    """The Latin and the Arabic half of a bilingual label, such as "Repair / إصلاح"; else nothing."""
    if text.isascii():
        return []
    arabic = [index for index, letter in enumerate(text) if unicodedata.bidirectional(letter) == "AL"]
    if not arabic:
        return []
    first, last = arabic[0], arabic[-1] + 1
    latin = text[:first] + " " + text[last:]
    return [latin, text[first:last]] if any(map(str.isalpha, latin)) else []
