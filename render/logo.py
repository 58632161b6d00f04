"""The site's logo: the one file that a document takes in."""

import base64
import io
import warnings
from dataclasses import dataclass
from xml.etree import ElementTree

from ..domain.findings import Finding
from ..domain.settings import Settings

MAX_LOGO_MEGABYTES = 20
_LARGEST_PIXELS = (1200, 480)  # sharp in print at the size that it is shown


@dataclass(frozen=True)
class Logo:
    uri: str | None = None
    findings: tuple[Finding, ...] = ()


def read_logo(settings: Settings) -> Logo:
    """A logo that cannot be used is left out with a warning, since the month's figures matter more."""
    name = settings.site.logo
    if not name:
        return Logo()
    file = settings.path(name)
    try:
        if not file.is_file():
            return _left_out("document.logo_missing", name)
        if file.stat().st_size > MAX_LOGO_MEGABYTES * 10**6:
            return _left_out("document.logo_unusable", name)
        data = file.read_bytes()
    except (OSError, ValueError):
        return _left_out("document.logo_missing", name)
    if _is_svg(data):
        return Logo(_data_uri("image/svg+xml", data))
    picture = _as_png(data)
    return Logo(_data_uri("image/png", picture)) if picture else _left_out("document.logo_unusable", name)


def _left_out(code: str, name: str) -> Logo:
    return Logo(None, (Finding(code, {"file": name, "megabytes": MAX_LOGO_MEGABYTES}, severity="warning"),))


def _is_svg(data: bytes) -> bool:
    try:
        return ElementTree.fromstring(data).tag.rpartition("}")[2] == "svg"
    except (ElementTree.ParseError, ValueError, LookupError):
        return False


def _as_png(data: bytes) -> bytes | None:
    from PIL import Image, ImageOps

    png = io.BytesIO()
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF"))
            picture = ImageOps.exif_transpose(picture).convert("RGBA")
            picture.thumbnail(_LARGEST_PIXELS)
            picture.save(png, "PNG")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return png.getvalue()


def _data_uri(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"
