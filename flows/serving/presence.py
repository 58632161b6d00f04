"""What a running `siyana serve` leaves in the site's folder for `siyana status` to read."""

from contextlib import suppress

from ...domain.settings import Settings
from ..run.site import is_served, working_file

_FILE = "serving.txt"
_PAUSED = "paused"


def announce_address(settings: Settings, url: str) -> None:
    with suppress(OSError):
        working_file(settings, _FILE).write_text(url, encoding="utf-8")


def note_pause(settings: Settings, is_paused: bool) -> None:
    file = working_file(settings, _PAUSED)
    with suppress(OSError):
        file.touch() if is_paused else file.unlink()


def was_paused(settings: Settings) -> bool:
    return working_file(settings, _PAUSED).exists()


def served_at(settings: Settings) -> str | None:
    """The address of Prefect's UI; empty while the server is starting, and None when nothing serves."""
    if not is_served(settings):
        return None
    try:
        return working_file(settings, _FILE).read_text(encoding="utf-8")
    except OSError:
        return ""
