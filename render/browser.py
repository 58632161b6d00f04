"""HTML to PDF through the Edge, Chrome or Chromium that is on the machine, for where Pango is not."""

import html
import io
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from .fonts import with_fonts

BROWSER_VARIABLE = "SIYANA_BROWSER"
_LONGEST_PRINT_SECONDS = 600
_ON_THE_PATH = (
    *("msedge", "microsoft-edge", "microsoft-edge-stable"),
    *("chrome", "google-chrome", "google-chrome-stable", "chromium", "chromium-browser"),
)
_WINDOWS_FOLDERS = ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA")
_WINDOWS_PROGRAMS = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe")
_MAC_PROGRAMS = ("Microsoft Edge", "Google Chrome", "Chromium")
_FLAGS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--no-default-browser-check", "--disable-extensions"),
    *("--no-pdf-header-footer", "--generate-pdf-document-outline"),
    # Nothing is fetched, by the page or by the browser for itself.
    *("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"),
    *("--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--disable-breakpad"),
    # A keyring would ask the user for a password.
    *("--password-store=basic", "--use-mock-keychain"),
)
# A site's own template need not extend ours, so the rule is repeated ahead of whatever it holds.
_FETCH_NOTHING = (
    '<!doctype html><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'\">"
)
_RUNNING_TITLE = re.compile(r'<div class="running-title">(.*?)</div>', re.DOTALL)


def print_to_pdf(page: str) -> bytes | None:
    """None where no browser can print it."""
    page = _FETCH_NOTHING + with_fonts(_with_running_title(page))
    for browser in installed_browsers():
        if pdf := _print(browser, page):
            rules = _page_number_rules(pdf)
            return _print(browser, f"{page}<style>{rules}</style>") or pdf if rules else pdf
    return None


def installed_browsers() -> Iterator[str]:
    if chosen := os.environ.get(BROWSER_VARIABLE):
        candidates = [chosen]
    else:
        folders = filter(None, map(os.environ.get, _WINDOWS_FOLDERS))
        candidates = [
            *_ON_THE_PATH,
            *(str(Path(folder, program)) for folder in folders for program in _WINDOWS_PROGRAMS),
            *(f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _MAC_PROGRAMS),
        ]
    return iter(dict.fromkeys(filter(None, map(shutil.which, candidates))))


def _print(browser: str, page: str) -> bytes | None:
    with TemporaryDirectory(prefix="siyana-", ignore_cleanup_errors=True) as folder:
        source, target = Path(folder, "page.html"), Path(folder, "page.pdf")
        source.write_text(page, encoding="utf-8")
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        places = [f"--user-data-dir={Path(folder, 'profile')}", f"--print-to-pdf={target}", source.as_uri()]
        try:
            subprocess.run(
                [browser, *_FLAGS, *as_root, *places],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                timeout=_LONGEST_PRINT_SECONDS,
            )
            pdf = target.read_bytes()
        except (OSError, subprocess.TimeoutExpired):
            return None
    return pdf if pdf.startswith(b"%PDF") and b"%%EOF" in pdf[-32:] else None


def _with_running_title(page: str) -> str:
    """Browsers lack CSS's `string()`, so the footer gets the title itself."""
    found = _RUNNING_TITLE.search(page)
    title = " ".join(html.unescape(found[1]).split()) if found else ""
    return page.replace("string(running-title)", _css_text(title), 1)


def _page_number_rules(pdf: bytes) -> str:
    """Browsers lack `target-counter()` too, so the contents take their pages from a first printing."""
    from pypdf import PdfReader

    reader = PdfReader(io.BytesIO(pdf))
    rules = [
        f"nav a[href={_css_text('#' + name.removeprefix('/'))}] {{ counter-reset: target {page + 1}; }}"
        for name, place in reader.named_destinations.items()
        if (page := reader.get_destination_page_number(place)) is not None
    ]
    shown = (
        "nav a::after { content: counter(target); }"
        ".arabic-digits nav a::after { content: counter(target, arabic-indic); }"
    )
    return "".join(rules) + shown if rules else ""


def _css_text(text: str) -> str:
    return '"' + "".join(f"\\{ord(character):06x}" for character in text) + '"'
