"""Answers to questions, written into siyana.toml beside whatever the user has put there."""

import os
import shutil
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import tomlkit

from ..domain.errors import InputError
from ..domain.questions import Answer, sources_of
from ..domain.settings import Settings
from ..domain.settings.sources import CODE_SETTINGS, Source
from ..domain.validation import read_text, read_toml, validate
from .formats.database import query_name

_CODE_LISTS = {setting for setting, _ in CODE_SETTINGS.values()}


def save_answers(settings_file: Path | str, answers: Iterable[Answer]) -> None:
    """An answer is a question with the choice made. The file keeps its comments, or is created."""
    file = Path(settings_file)
    earlier: tuple[Source, ...] = ()
    text = ""
    if file.exists():
        earlier, text = validate(Settings, read_toml(file), str(file)).source, read_text(file)
    document: Any = tomlkit.parse(text.replace("\r\n", "\n"))
    for keys in sources_of(answers):
        place = next((at for at, source in enumerate(earlier) if _is_for(source, keys)), None)
        if place is None:
            _append(document, keys)
        else:
            _update(document["source"][place], {key: keys[key] for key in keys if key != "name"})
    saved = tomlkit.dumps(document)
    validate(Settings, tomllib.loads(saved), str(file))
    _replace(file, saved, "\r\n" if "\r\n" in text else "\n")


def _is_for(source: Source, keys: Mapping[str, Any]) -> bool:
    if source.url:
        return query_name(source) == keys.get("name")
    wanted = keys.get("files", ""), keys.get("sheet"), keys.get("other_sheets", False)
    return (source.files, source.sheet, source.other_sheets) == wanted


def _append(document: Any, keys: Mapping[str, Any]) -> None:
    sources = document.get("source")
    table = tomlkit.inline_table() if isinstance(sources, tomlkit.items.Array) else tomlkit.table()  # pyright: ignore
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


def _replace(file: Path, text: str, newline: str) -> None:
    """Whole or not at all."""
    file = file.resolve()
    draft = file.with_name(f".{file.name}.{os.getpid()}")
    try:
        draft.touch()
        if file.exists():
            shutil.copymode(file, draft)
        draft.write_text(text, encoding="utf-8", newline=newline)
        draft.replace(file)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError("question.cannot_save", file=str(file), cause=error.strerror) from None
