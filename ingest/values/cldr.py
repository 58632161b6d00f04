"""Month names, unit words and currency signs from the Unicode locale data (CLDR) that Babel carries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from ..vocabulary import word_key

# An earlier language wins where two spell different things alike.
LANGUAGES = ("en", "ar", "fr", "es", "pt", "tr", "de")
# Each takes time to load, so these are opened only for a month name that the others lack.
_MORE_MONTHS = """ar_IQ ar_SY ar_DZ ar_MA ar_MR en_GB fr_CA fr_MA es_MX es_PE de_AT it nl id ms sw ru uk pl cs
    ro hu sv da nb el fa ur ku"""
_UNITS = ("second", "minute", "hour", "day", "week", "month", "year")


@cache
def _loaded(locale: str) -> Any:
    # Not through Locale, which resolves aliases into tables that all languages share.
    from babel.localedata import load

    return load(locale)


def _data(locale: str, *path: str) -> Any:
    node = _loaded(locale)
    for key in path:
        node = _own(node).get(key, {})
    return node


def _own(node: Any) -> Mapping[Any, Any]:
    """A table's own entries. It may also be an alias of another, or an alias with additions."""
    node = node[1] if isinstance(node, tuple) else node
    return node if isinstance(node, dict) else {}


def _leaves(node: Any) -> Iterator[tuple[Any, str]]:
    for key, value in _own(node).items():
        if isinstance(text := getattr(value, "pattern", value), str):
            yield key, text
        else:
            yield from _leaves(value)


def _first_wins(entries: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    return {key: meaning for word, meaning in reversed(list(entries)) if (key := word_key(word))}


def _month_names(locales: Iterable[str]) -> Iterator[tuple[str, int]]:
    for locale in locales:
        for use in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                yield from ((name, month) for month, name in _leaves(_data(locale, "months", use, width)))


@cache
def months() -> dict[str, int]:
    names = list(_month_names(LANGUAGES))
    # Programs cut names to three letters, which is clear except for the likes of juin and juillet.
    short = _unambiguous((word_key(name)[:3], month) for name, month in names if word_key(name).isascii())
    return short | _first_wins(names)


@cache
def more_months() -> dict[str, int]:
    return _unambiguous((word_key(name), month) for name, month in _month_names(_MORE_MONTHS.split()))


def _unambiguous(entries: Iterable[tuple[str, int]]) -> dict[str, int]:
    found: dict[str, set[int]] = defaultdict(set)
    for key, month in entries:
        found[key].add(month)
    return {key: each.pop() for key, each in found.items() if len(each) == 1}


@cache
def weekdays() -> frozenset[str]:
    widths = ("wide", "abbreviated")
    tables = (_data(locale, "days", "format", width) for locale in LANGUAGES for width in widths)
    return frozenset(word_key(name.partition("-")[0]) for table in tables for _, name in _leaves(table))


def _unit_patterns() -> Iterator[tuple[str, str, str]]:
    """Each pattern, such as "{0} heures", with its unit and its plural form."""
    for locale in LANGUAGES:
        for unit in _UNITS:
            # German's short forms, such as "Wo", are English words and initials too.
            for width in ("long",) if locale == "de" else ("long", "short"):
                for form, pattern in _leaves(_data(locale, "unit_patterns", f"duration-{unit}", width)):
                    yield pattern, f"{unit}s", form


@cache
def duration_units() -> dict[str, str]:
    patterns = ((pattern.replace("{0}", ""), unit, form) for pattern, unit, form in _unit_patterns())
    return _first_wins((word, unit) for word, unit, form in patterns if form not in ("two", "per"))


@cache
def counted_units() -> dict[str, tuple[int, str]]:
    """Words that hold their own number, as Arabic's singular and dual do."""
    counts = {"one": 1, "two": 2}
    patterns = _unit_patterns()
    return _first_wins(
        (word, (counts[form], unit)) for word, unit, form in patterns if form in counts and "{0}" not in word
    )


@cache
def scales() -> dict[str, float]:
    return _first_wins(
        (pattern.replace("0", ""), float(size))
        for locale in LANGUAGES
        for size, pattern in _leaves(_data(locale, "compact_decimal_formats", "long"))
        if size in ("1000", "1000000")
    )


@cache
def currency_homes() -> dict[str, list[str]]:
    """The territories of each currency in use."""
    from babel.core import get_global

    homes: dict[str, list[str]] = defaultdict(list)
    for territory, history in get_global("territory_currencies").items():
        for code, _, ended, is_tender in history:
            if is_tender and not ended:
                homes[code].append(territory)
    return dict(homes)


def _currency_words(*tables: str) -> Iterator[tuple[str, str]]:
    for locale in LANGUAGES:
        for table in tables:
            for code, entry in _own(_data(locale, table)).items():
                if code in currency_homes():
                    yield from ((word, code) for _, word in _leaves({code: entry}))


@cache
def currencies() -> dict[str, str]:
    """The signs and names by which each currency is known abroad."""
    return _first_wins(_currency_words("currency_symbols", "currency_names", "currency_names_plural"))


@cache
def words_for_currency(code: str) -> frozenset[str]:
    """What may stand for a currency at home: its sign there, or one word of its name, such as dinar."""
    tables = ("currency_names", "currency_names_plural")
    names = (_leaves({code: _data(locale, table, code)}) for locale in LANGUAGES for table in tables)
    words = {word_key(word) for leaves in names for _, name in leaves for word in name.split()}
    return frozenset(word for word in words if len(word) > 3) | home_signs(code)


@cache
def home_signs(code: str) -> frozenset[str]:
    from babel.core import get_global
    from babel.localedata import exists

    locales = set()
    for territory in currency_homes().get(code, [])[:1]:
        language = str(get_global("likely_subtags").get(f"und_{territory}", "en")).partition("_")[0]
        locales |= {f"en_{territory}", next(filter(exists, (f"{language}_{territory}", language)), "en")}
    signs = (_data(locale, "currency_symbols", code) for locale in locales if exists(locale))
    return frozenset(word_key(sign) for sign in signs if isinstance(sign, str))
