"""What an XLSX shows its user but the fast reader drops: errors, padding zeros, midnights, currency signs."""

import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import lxml.etree as etree

from ..limits import require_within
from .xlsx_formats import Repair, style_repairs
from .xlsx_xml import blocks_of, column_number

Repairs = dict[int, list[tuple[int, Repair]]]  # by row: a column, and what to make of its text

_OWN_CATEGORY = b"category>Siyana results<"
_REFERENCE = re.compile(rb'<c r="([A-Z]+)(\d+)"')
_FAR_COLUMN = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')
_FORMULA = rb"(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)"
_ERROR = re.compile(rb' t="e"[^>]*>%s?<v>([^<]*)' % _FORMULA)
_FORMULA_END = rb"(?:</f>|<f [^>]*/>)"
_NO_RESULT = re.compile(_FORMULA_END + rb"(?:<v ?/>|<v></v>)?</c>")
_ZERO_RESULT = re.compile(_FORMULA_END + rb"<v>0</v></c>")


@dataclass(frozen=True)
class Details:
    counts_from_1904: bool = False
    repairs: dict[str, Repairs] = field(default_factory=dict)
    is_own_result: bool = False


def xlsx_details(archive: zipfile.ZipFile, file: str) -> Details:
    """Also refuses a sheet whose cells lie so far apart that its rectangle would not fit in memory."""
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "xl/workbook.xml" not in parts:
        return Details()
    is_own = "docprops/core.xml" in parts and _OWN_CATEGORY in archive.read(parts["docprops/core.xml"])
    book, links = (_xml(archive, parts[name]) for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target") for link in links}
    styles = style_repairs(_xml(archive, parts["xl/styles.xml"])) if "xl/styles.xml" in parts else {}
    # Libraries that cannot calculate save 0 for each formula, and ask Excel to work them out on opening.
    is_uncalculated = _is_set(book, "calcPr", "fullCalcOnLoad")
    repairs = {}
    for sheet in book.iter("{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        part = posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lstrip("/").lower()
        if part in parts:
            repairs[sheet.get("name")] = _scan(blocks_of(archive, parts[part]), styles, is_uncalculated, file)
    return Details(_is_set(book, "workbookPr", "date1904"), repairs, is_own)


def _xml(archive: zipfile.ZipFile, part: str) -> Any:
    return etree.fromstring(archive.read(part), etree.XMLParser(resolve_entities=False, no_network=True))


def _is_set(book: Any, element: str, attribute: str) -> bool:
    return any(each.get(attribute) in ("1", "true") for each in book.iter("{*}" + element))


def _always(text: str) -> Repair:
    return lambda _: text


def _scan(blocks: Iterator[bytes], styles: dict[bytes, Repair], is_uncalculated: bool, file: str) -> Repairs:
    repairs: Repairs = defaultdict(list)
    styled = re.compile(rb'"(?: t="n")? s="(%s)"(?: t="n")?>%s?<v>' % (b"|".join(styles), _FORMULA))
    width, no_result = 26, _always("#FORMULA")
    for block in blocks:
        found = [(match.start(), styles[match[1]]) for match in (styled.finditer(block) if styles else ())]
        found += [(match.start(), _always(match[1].decode())) for match in _ERROR.finditer(block)]
        if b"<f" in block:
            found += [(position, no_result) for position in _without_result(block, is_uncalculated)]
        for position, repair in found:
            if cell := _cell_at(block, position):
                repairs[cell[0]].append((cell[1], repair))
        width = max([width, *(column_number(letters) + 1 for letters in set(_FAR_COLUMN.findall(block)))])
        if last := _cell_at(block, block.rfind(b"</c>")):
            require_within("sheet_cells", (last[0] + 1) * width, file)
    return repairs


def _without_result(block: bytes, is_uncalculated: bool) -> Iterator[int]:
    """Formulas saved without a result. One whose result is empty text says t="str"."""
    for match in _NO_RESULT.finditer(block):
        if b't="str"' not in block[block.rfind(b"<c ", 0, match.start()) : match.start()]:
            yield match.start()
    if is_uncalculated:
        yield from (match.start() for match in _ZERO_RESULT.finditer(block))


def _cell_at(block: bytes, position: int) -> tuple[int, int] | None:
    start = block.rfind(b"<c ", 0, max(position, 0) + 1)
    reference = _REFERENCE.match(block, start) if start >= 0 else None
    return (int(reference[2]) - 1, column_number(reference[1])) if reference else None
