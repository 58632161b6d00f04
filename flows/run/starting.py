"""What a new site's folder needs for the app: its settings, and a file to double-click."""

import shlex
import sys
from pathlib import Path

from ...domain.errors import InputError
from ...domain.settings import SETTINGS_FILE
from ...ingest.starter import settings_template


def ensure_settings(folder: Path, language: str) -> None:
    _write_if_absent(folder / SETTINGS_FILE, settings_template(language))


def write_launcher(folder: Path) -> tuple[Path, bool]:
    """The file that opens the app on this folder, and whether it was written."""
    name, text = launcher(sys.platform, sys.executable)
    if is_new := _write_if_absent(folder / name, text):
        (folder / name).chmod(0o755)
    return folder / name, is_new


def launcher(platform: str, python: str) -> tuple[str, str]:
    """It names no folder, so that the site can be moved; if Python has moved, the PATH serves."""
    if platform == "win32":
        lines = (
            "@echo off",
            "chcp 65001 >nul",  # the next line may hold an Arabic user name
            f'set "PYTHON={python.replace("%", "%%")}"',
            'if exist "%PYTHON%" ("%PYTHON%" -P -m siyana.cli open "%~dp0.") else (siyana open "%~dp0.")',
            "if errorlevel 1 pause",
        )
        return "Open Siyana.cmd", "".join(f"{line}\r\n" for line in lines)
    own = shlex.quote(python)
    script = (
        '#!/bin/sh\nsite=$(dirname "$0")\n'
        f'[ -x {own} ] && exec {own} -P -m siyana.cli open "$site"\nexec siyana open "$site"\n'
    )
    return "Open Siyana.command" if platform == "darwin" else "Open Siyana.sh", script


def _write_if_absent(file: Path, text: str) -> bool:
    if file.exists():
        return False
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(text.encode())
    except OSError as error:
        raise InputError("init.cannot_write", folder=str(file.parent), cause=error.strerror) from None
    return True
