"""What an XLSX shows its user but the fast reader drops: formula errors, padding zeros and midnights."""

import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from operator import methodcaller
from typing import Any

import lxml.etree as etree

from ..limits import require_within

Repair = Callable[[str], str]
Repairs = dict[int, list[tuple[int, Repair]]]  # by row: a column, and what to make of its text

_BLOCK_BYTES = 1 << 22
_OWN_CATEGORY = b"category>Siyana results<"
_DATE_AND_TIME_FORMAT = "22"
_REFERENCE = re.compile(rb' r="([A-Z]+)(\d+)"')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_ERROR = re.compile(rb' t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)')
_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


@dataclass(frozen=True)
class Details:
    counts_from_1904: bool = False
    repairs: dict[str, Repairs] = field(default_factory=dict)
    is_own_result: bool = False


def xlsx_details(archive: zipfile.ZipFile, file: str) -> Details:
    """Also refuses a sheet whose cells lie so far apart that its rectangle would not fit in memory."""
    if "docProps/core.xml" in archive.namelist() and _OWN_CATEGORY in archive.read("docProps/core.xml"):
        return Details(is_own_result=True)
    book = _xml(archive, "xl/workbook.xml")
    targets = {link.get("Id"): link.get("Target") for link in _xml(archive, "xl/_rels/workbook.xml.rels")}
    styles = _style_repairs(archive)
    repairs = {}
    for sheet in book.iter("{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        part = posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lstrip("/")
        if part in archive.namelist():
            repairs[sheet.get("name")] = _scan(_blocks(archive, part), styles, file)
    from_1904 = any(each.get("date1904") in ("1", "true") for each in book.iter("{*}workbookPr"))
    return Details(from_1904, repairs)


def _xml(archive: zipfile.ZipFile, part: str) -> Any:
    return etree.fromstring(archive.read(part), etree.XMLParser(resolve_entities=False, no_network=True))


def _style_repairs(archive: zipfile.ZipFile) -> dict[bytes, Repair]:
    """For whole numbers in these styles."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _xml(archive, "xl/styles.xml")
    formats = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iter("{*}numFmt")}
    repairs: dict[bytes, Repair] = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = formats.get(style.get("numFmtId"), "").lower()
        if re.fullmatch("0{2,30}", code):
            repairs[b"%d" % index] = methodcaller("zfill", len(code))
        elif style.get("numFmtId") == _DATE_AND_TIME_FORMAT or ("y" in code and "h:" in code):
            repairs[b"%d" % index] = _at_midnight
    return repairs


def _always(text: str) -> Repair:
    return lambda _: text


def _at_midnight(text: str) -> str:
    return f"{text} 00:00:00" if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else text


def _blocks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The sheet's XML, cut between rows."""
    with archive.open(part) as stream:
        rest = b""
        while block := stream.read(_BLOCK_BYTES):
            cut = block.rfind(b"row>") + 4 if b"row>" in block else len(block)
            yield rest + block[:cut]
            rest = block[cut:]
        yield rest


def _scan(blocks: Iterator[bytes], styles: dict[bytes, Repair], file: str) -> Repairs:
    repairs: Repairs = defaultdict(list)
    styled = re.compile(rb' s="(%s)"(?: t="n")?><v>\d+(?:\.0)?</v>' % b"|".join(styles))
    width = 26
    for block in blocks:
        found: list[tuple[int, Repair]] = [
            (match.start(), _always(match[1].decode())) for match in _ERROR.finditer(block)
        ]
        found += [(match.start(), _always("#FORMULA")) for match in _uncalculated(block)]
        if styles:
            found += [(match.start(), styles[match[1]]) for match in styled.finditer(block)]
        for position, repair in found:
            if cell := _cell_at(block, position):
                repairs[cell[0]].append((cell[1], repair))
        width = max([width, *(_column_number(letters) + 1 for letters in set(_FAR_COLUMN.findall(block)))])
        if last := _cell_at(block, block.rfind(b"</c>")):
            require_within("sheet_cells", last[0] * width, file)
    return repairs


def _uncalculated(block: bytes) -> Iterator[re.Match[bytes]]:
    """Formulas saved without a result. One whose result is empty text says t="str"."""
    for match in _UNCALCULATED.finditer(block):
        if b't="str"' not in block[block.rfind(b"<c ", 0, match.start()) : match.start()]:
            yield match


def _cell_at(block: bytes, position: int) -> tuple[int, int] | None:
    start = block.rfind(b"<c ", 0, max(position, 0) + 1)
    reference = _REFERENCE.search(block, start, block.find(b">", start)) if start >= 0 else None
    return (int(reference[2]) - 1, _column_number(reference[1])) if reference else None


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
