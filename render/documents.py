"""Templates to files: PDF where Pango is present, and printable HTML where it is not."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..domain.findings import Finding
from ..domain.i18n.language import Language
from ..domain.settings import Settings
from .fonts import font_faces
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
    pdfs = typeset_all(list(pages.values()))
    if pdfs is None:
        contents = {target.with_suffix(".html"): _with_fonts(page).encode() for target, page in pages.items()}
    else:
        contents = dict(zip(pages, pdfs, strict=True))
    for file, content in contents.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    return list(contents)


def _with_fonts(page: str) -> str:
    start, head_end, body = page.partition("</head>")
    return f"{start}<style>{font_faces()}</style>{head_end}{body}"


def no_pango(files: list[Path]) -> Finding:
    """Says that these HTML files stand in for PDFs, and how to get PDFs on this system."""
    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")
    return Finding(
        f"document.no_pango.{system}", {"files": [file.name for file in files]}, severity="warning"
    )
