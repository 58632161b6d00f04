"""A site's own message catalogues, which reword a bundled language or add another."""

import difflib
from functools import cache
from pathlib import Path
from typing import Any

from babel import Locale, UnknownLocaleError

from ..errors import InputError
from ..i18n.catalogue import (
    BUNDLED,
    INTERVAL_FORMATS,
    NUMBER_FORMATS,
    OPTIONAL_GROUPS,
    Message,
    bundled_catalogue,
    flatten,
    languages_in,
    placeholders,
)
from ..validation import read_toml

_BUNDLED_LANGUAGES = ("en", "ar")


def own_messages(folder: Path, language: str) -> dict[str, Message]:
    known = sorted({*languages_in(BUNDLED), *languages_in(folder)})
    if language not in known or not _is_a_locale(language):
        raise InputError("error.unknown_language", value=language, known=known)
    messages: dict[str, Message] = {}
    for file in sorted((folder / language).glob("*.toml")) if folder.resolve() != BUNDLED else ():
        for key, message in flatten(read_toml(file)):
            try:
                check_own_message(key, message, str(file))
                messages[key] = message
            except InputError:
                if key.partition("@")[0] not in _retired_keys():
                    raise
    return messages


@cache
def _retired_keys() -> frozenset[str]:
    return frozenset(read_toml(BUNDLED.parent / "retired-messages.toml")["keys"])


def _is_a_locale(language: str) -> bool:
    try:
        return bool(Locale.parse(language))
    except (UnknownLocaleError, ValueError):
        return False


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
    """Any format of a number can stand for any other, and so can those of an interval."""
    if style in INTERVAL_FORMATS:
        return name, "interval"
    counted = style.startswith("count.") and style in bundled_catalogue("en")
    return name, "number" if counted or style in NUMBER_FORMATS else style
