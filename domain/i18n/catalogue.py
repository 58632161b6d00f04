"""Message catalogues: a folder of TOML files for each language."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

BUNDLED = Path(__file__).resolve().parents[2] / "templates" / "locales"
PLURAL_FORMS = frozenset({"zero", "one", "two", "few", "many", "other"})
PLACEHOLDER = re.compile(r"\{(\w+)(?::([\w.]+))?\}")
NUMBER_FORMATS = (
    "number",
    "quantity",
    "rounded",
    "amount",
    "fine_amount",
    "fine_money",
    "money",
    "percent",
    "share",
    "hours",
)
INTERVAL_FORMATS = ("interval", "every")
# Keys that English does without, and a translation may add.
OPTIONAL_GROUPS = ("currency.", "month_levantine.", "month_maghrebi.")

Message = str | Mapping[str, str]


def languages_in(folder: Path) -> list[str]:
    return sorted({file.parent.name for file in folder.glob("*/*.toml")})


@cache
def bundled_catalogue(language: str) -> dict[str, Message]:
    files = sorted((BUNDLED / language).glob("*.toml"))
    return {key: message for file in files for key, message in bundled_file(file).items()}


@cache
def bundled_file(file: Path) -> dict[str, Message]:
    return dict(flatten(tomllib.loads(file.read_text(encoding="utf-8"))))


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
