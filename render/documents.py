"""Templates to files: a PDF by WeasyPrint, else by a browser, and printable HTML where there is neither."""

import sys
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from ..domain.findings import Finding
from ..domain.i18n.language import Language
from ..domain.settings import Settings
from .browser import print_to_pdf
from .fonts import with_fonts
from .logo import read_logo
from .templating import fill
from .typesetter import typeset_all


def write_document(
    template: str, context: Mapping[str, Any], language: Language, settings: Settings, target: Path
) -> Path:
    """Writes `target`, which ends .pdf, or the .html beside it; returns the file that it wrote."""
    return write_pages({target: fill(template, context, language, settings, read_logo(settings))})[0]


def write_pages(pages: Mapping[Path, str]) -> list[Path]:
    """Several filled templates side by side, each under its PDF's name."""
    pdfs = typeset_all(list(pages.values())) or _printed(list(pages.values()))
    if pdfs is None:
        contents = {target.with_suffix(".html"): with_fonts(page).encode() for target, page in pages.items()}
    else:
        contents = dict(zip(pages, pdfs, strict=True))
    for file, content in contents.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    return list(contents)


def _printed(pages: list[str]) -> list[bytes] | None:
    with ThreadPoolExecutor(2) as pool:
        pdfs = [pdf for pdf in pool.map(print_to_pdf, pages) if pdf]
    return pdfs if len(pdfs) == len(pages) else None


def no_pango(files: list[Path]) -> Finding:
    """Says that these HTML files stand in for PDFs, and how to get PDFs on this system."""
    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")
    return Finding(
        f"document.no_pango.{system}", {"files": [file.name for file in files]}, severity="warning"
    )
