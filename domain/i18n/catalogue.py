"""Message catalogues: a folder of TOML files for each language."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from ..errors import InputError

BUNDLED = Path(__file__).resolve().parents[2] / "templates" / "locales"
_BUNDLED_LANGUAGES = ("en", "ar")
PLURAL_FORMS = frozenset({"zero", "one", "two", "few", "many", "other"})
PLACEHOLDER = re.compile(r"\{(\w+)(?::([\w.]+))?\}")
NUMBER_FORMATS = ("number", "quantity", "rounded", "amount", "money", "percent", "share", "hours")
# Keys that English does without, and a translation may add.
OPTIONAL_GROUPS = ("currency.", "month_levantine.", "month_maghrebi.")

Message = str | Mapping[str, str]


def languages_in(folder: Path) -> list[str]:
    return sorted({file.parent.name for file in folder.glob("*/*.toml")})


@cache
def bundled_catalogue(language: str) -> dict[str, Message]:
    messages: dict[str, Message] = {}
    for file in sorted((BUNDLED / language).glob("*.toml")):
        messages.update(flatten(tomllib.loads(file.read_text(encoding="utf-8"))))
    return messages


def flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Message]]:
    """Dotted keys. A table that holds `other` and only plural forms is one message."""
    for name, value in table.items():
        if isinstance(value, dict) and not ("other" in value and value.keys() <= PLURAL_FORMS):
            yield from flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def placeholders(message: Message) -> set[tuple[str, str]]:
    """Each name with its format. Plural forms need a count even where they spell it out."""
    if isinstance(message, str):
        return set(PLACEHOLDER.findall(message))
    return {("count", "")}.union(*map(placeholders, message.values()))


def check_own_message(key: str, message: Any, file: str) -> None:
    """Refuses a site's message now, rather than in whichever month first needs it."""
    forms = message.values() if isinstance(message, dict) else [message]
    if not all(isinstance(form, str) for form in forms):
        raise InputError("catalogue.not_text", file=file, key=key)
    plain, english = key.partition("@")[0], bundled_catalogue("en")
    if plain not in english and not plain.startswith(OPTIONAL_GROUPS):
        nearest = difflib.get_close_matches(plain, english, n=1, cutoff=0)[0]
        raise InputError("catalogue.unknown_key", file=file, key=key, nearest=nearest)
    catalogues = map(bundled_catalogue, _BUNDLED_LANGUAGES)
    offered = {_usage(*found) for catalogue in catalogues for found in placeholders(catalogue.get(plain, ""))}
    for name, style in placeholders(message):
        if _usage(name, style) not in offered and (style or name not in dict(offered)):
            value = f"{{{name}:{style}}}" if style else f"{{{name}}}"
            raise InputError("catalogue.unknown_placeholder", file=file, key=key, value=value)


def _usage(name: str, style: str) -> tuple[str, str]:
    """Any format of a number can stand for any other."""
    counted = style.startswith("count.") and style in bundled_catalogue("en")
    return name, "number" if counted or style in NUMBER_FORMATS else style
