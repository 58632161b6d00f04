"""The typeface of every document: IBM Plex Sans Arabic, which has Latin letters too."""

import base64
from functools import cache
from pathlib import Path

import fontpkg_ibm_plex_sans_arabic as package

FONT_FAMILY = package.FAMILY
FONT_FILES: dict[int, Path] = {  # by CSS weight
    400: package.ROOT / "files" / "IBMPlexSansArabic-Regular.ttf",
    600: package.ROOT / "files" / "IBMPlexSansArabic-SemiBold.ttf",
}


@cache
def font_faces(*, embedded: bool = True) -> str:
    """CSS with the fonts inside it, so that a page needs no other file; or else pointing to their files."""

    def address(file: Path) -> str:
        return (
            f"data:font/ttf;base64,{base64.b64encode(file.read_bytes()).decode()}"
            if embedded
            else file.as_uri()
        )

    return "".join(
        f'@font-face {{ font-family: "{FONT_FAMILY}"; font-weight: {weight}; '
        f'src: url("{address(file)}"); }}\n'
        for weight, file in FONT_FILES.items()
    )


def with_fonts(page: str) -> str:
    start, head_end, body = page.partition("</head>")
    return f"{start}<style>{font_faces()}</style>{head_end}{body}"
