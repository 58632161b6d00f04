"""Answers to questions, written into siyana.toml beside whatever the user has put there."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Array

from ..domain.questions import Answer, sources_of
from ..domain.settings import Settings
from ..domain.settings.editing import editing_settings
from ..domain.settings.sources import CODE_SETTINGS, Source
from ..domain.validation import validate
from .formats.database import query_name

_CODE_LISTS = {setting for setting, _ in CODE_SETTINGS.values()}


def save_answers(settings_file: Path | str, answers: Iterable[Answer]) -> None:
    """An answer is a question with the choice made. The file keeps its comments, or is created."""
    with editing_settings(Path(settings_file)) as document:
        earlier = validate(Settings, document.unwrap(), str(settings_file)).source
        sources: Any = document.get("source")
        for keys in sources_of(answers):
            place = next((at for at, source in enumerate(earlier) if _is_for(source, keys)), None)
            if place is None:
                _append(document, keys)
            else:
                _update(sources[place], {key: keys[key] for key in keys if key != "name"})


def _is_for(source: Source, keys: Mapping[str, Any]) -> bool:
    if source.url:
        return query_name(source) == keys.get("name")
    wanted = keys.get("files", ""), keys.get("sheet"), keys.get("other_sheets", False)
    return (source.files, source.sheet, source.other_sheets) == wanted


def _append(document: Any, keys: Mapping[str, Any]) -> None:
    sources = document.get("source")
    table = tomlkit.inline_table() if isinstance(sources, Array) else tomlkit.table()
    _update(table, keys)
    if sources is None:
        sources = tomlkit.aot()
        sources.append(table)
        document["source"] = sources
    else:
        sources.append(table)


def _update(table: Any, keys: Mapping[str, Any]) -> None:
    for key, value in keys.items():
        if not isinstance(value, Mapping):
            table[key] = value
            continue
        if key not in table:
            table[key] = tomlkit.inline_table()
        for name, each in value.items():
            listed = table[key].get(name, []) if key in _CODE_LISTS else None
            if isinstance(listed, list) and listed:
                listed.extend(code for code in each if code not in listed)
            else:
                table[key][name] = [listed, *each] if listed else each
