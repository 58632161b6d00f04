"""Whether the user has a Prefect server, found without the seconds that importing Prefect takes."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

_SETTING = "PREFECT_API_URL"


def configured_api_url() -> str | None:
    """Looks where Prefect does, in its order."""
    if _SETTING in os.environ:
        return os.environ[_SETTING] or None
    return (
        _from_dotenv()
        or _lookup(Path("prefect.toml"), "api", "url")
        or _lookup(Path("pyproject.toml"), "tool", "prefect", "api", "url")
        or _from_profile()
    )


def _from_dotenv() -> str | None:
    line = re.search(rf"^[ \t]*(?:export +)?{_SETTING} *= *[\"']?([^\s\"'#]+)", _text(Path(".env")), re.M)
    return line[1] if line else None


def _from_profile() -> str | None:
    home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect")
    profiles = Path(os.environ.get("PREFECT_PROFILES_PATH") or home / "profiles.toml").expanduser()
    active = os.environ.get("PREFECT_PROFILE") or _lookup(profiles, "active")
    return _lookup(profiles, "profiles", active, _SETTING) if active else None


def _lookup(file: Path, *keys: str) -> str | None:
    try:
        value: Any = tomllib.loads(_text(file))
    except tomllib.TOMLDecodeError:
        return None
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, str) and value else None


def _text(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8", errors="replace") if file.is_file() else ""
    except OSError:
        return ""
