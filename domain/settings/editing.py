"""Changes to siyana.toml that keep its comments, and never leave it broken or half written."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import tomlkit
from filelock import FileLock

from ..errors import InputError
from ..validation import read_toml, toml_text, validate
from . import Settings

_LONGEST_WAIT_SECONDS = 30


@contextmanager
def editing_settings(file: Path) -> Iterator[tomlkit.TOMLDocument]:
    """The file's document, saved on leaving if it is still valid. Two editors take turns."""
    try:
        with FileLock(file.parent / ".siyana" / "settings.lock", timeout=_LONGEST_WAIT_SECONDS):
            if file.exists():
                read_toml(file)  # for its clear errors
            document = tomlkit.parse(toml_text(file) if file.exists() else "")
            yield document
            text = tomlkit.dumps(document)
            validate(Settings, tomlkit.parse(text).unwrap(), str(file))
            draft = file.with_name(f".{file.name}.partial")
            draft.write_text(text, encoding="utf-8")
            if file.exists():
                shutil.copymode(file, draft)
            draft.replace(file.resolve())
    except OSError as error:
        raise InputError("settings.cannot_save", file=str(file), cause=error.strerror or str(error)) from None
