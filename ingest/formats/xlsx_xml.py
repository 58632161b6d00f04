"""A sheet's XML in the plain form that Excel writes, whichever program wrote it.

That form can be searched as bytes, which is many times faster than parsing it. Other programs add a
namespace prefix, indent, reorder attributes or leave out each cell's reference.
"""

import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import lxml.etree as etree

_BLOCK_BYTES = 1 << 22
_ROWS_IN_BLOCK = 5000
_CELL = re.compile(rb"<(?:[\w.-]+:)?c[\s>/]")
_PLAIN_CELL = re.compile(rb'<c r="[A-Z]+\d+"(?: [st]="\w+")*(?: ?/>|><)')
_INDENTED = re.compile(rb">\s+<(?:v|/c)>")
_REFERENCE = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")
_HEAD_BYTES = 1 << 18


def blocks_of(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Each block holds whole rows."""
    with archive.open(part) as stream:
        head = stream.read(_HEAD_BYTES)
    head = head[: head.rfind(b"row>")] if b"row>" in head else head
    is_plain = len(_CELL.findall(head)) == len(_PLAIN_CELL.findall(head)) > 0 and not _INDENTED.search(head)
    with archive.open(part) as stream:
        yield from _cut(stream) if is_plain else _rewritten(stream)


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(65 + last)


def _cut(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while block := stream.read(_BLOCK_BYTES):
        cut = block.rfind(b"row>") + 4 if b"row>" in block else len(block)
        yield rest + block[:cut]
        rest = block[cut:]
    yield rest


def _rewritten(stream: IO[bytes]) -> Iterator[bytes]:
    rows, number = [], 0
    for _, row in etree.iterparse(stream, tag="{*}row", resolve_entities=False, no_network=True):
        number = int(row.get("r") or number + 1)
        rows.append("".join(_cells(row, number)))
        row.clear()
        while row.getprevious() is not None:
            del row.getparent()[0]
        if len(rows) == _ROWS_IN_BLOCK:
            yield "".join(rows).encode()
            rows = []
    yield "".join(rows).encode()


def _cells(row: Any, number: int) -> Iterator[str]:
    """Of each filled cell, only what the search needs."""
    column = -1
    for cell in row.iterchildren("{*}c"):
        place = _REFERENCE.fullmatch(cell.get("r", ""))
        column = column_number(place[1].upper().encode()) if place else column + 1
        inside = {child.tag.rpartition("}")[2]: child.text or "" for child in cell.iterchildren("{*}*")}
        if inside:
            start = f'<c r="{_letters(column)}{place[2] if place else number}" s="{cell.get("s", "0")}"'
            value = f"<v>{inside['v'].strip().replace('<', '')}</v>" if "v" in inside else ""
            yield f'{start} t="{cell.get("t", "n")}">{"<f></f>" * ("f" in inside)}{value}</c>'
