"""Text in whatever encoding it was saved, as UTF-8 with plain line ends."""

import codecs
import re

import numpy as np
import pyarrow as pa

from ...domain.errors import InputError
from ...domain.findings import Finding
from ..remedies import Origin

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 4096
_DECLARED = re.compile(rb"""<(?:meta[^>]+charset|\?xml[^>]+encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_CONTROL_BYTES = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1e]")
# Another script read as Arabic or Western mixes Arabic letters, accents and signs within a word.
_ODD = "\u00a1-\u00aa\u00ac-\u00af\u00b1-\u00ba\u00bc-\u05ff\u2020-\u2022\u2030\ufffd"
_GARBLED = re.compile(f"(?:[ء-ي][{_ODD}]|[{_ODD}][ء-ي]|[{_ODD}]{{3}}|[ƒ\ufffd])[^\\s,;]*")
_GARBLE_SEARCHED = 1_000_000
_UNDECODED = re.compile("[\udc80-\udcff]+")


def as_utf8(data: bytes, origin: Origin, encoding: str | None) -> tuple[bytes, tuple[Finding, ...]]:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data[:_SAMPLE_BYTES])
    findings: tuple[Finding, ...] = ()
    if encoding not in (None, "utf-8"):
        data = _decoded(data, encoding, origin).encode("utf-8", "replace")
    sample = data[:_SAMPLE_BYTES]
    if sample.startswith(b"%PDF") or len(_CONTROL_BYTES.findall(sample)) > max(2, len(sample) // 50):
        raise InputError("file.not_a_table", file=origin.name)
    if not _is_utf8(data):
        page = _declared(sample) or _code_page(data)
        text = _from_code_page(data.removeprefix(codecs.BOM_UTF8), page)
        data, findings = text.encode(), (_assumption(text, page, origin),)
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, findings


def _assumption(text: str, page: str, origin: Origin) -> Finding:
    values = {"file": origin.name, "encoding": page}
    if garbled := _GARBLED.search(text, endpos=_GARBLE_SEARCHED):
        values |= {"line": text.count("\n", 0, garbled.start()) + 1, "value": garbled[0][:40]}
        return Finding("reading.encoding_doubtful", values, severity="warning")
    return Finding("reading.encoding_assumed", values)


def _decoded(data: bytes, encoding: str, origin: Origin) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError:
        raise InputError("file.wrong_encoding", file=origin.name, encoding=encoding) from None


def _is_utf8(data: bytes) -> bool:
    offsets = pa.py_buffer(np.array([0, len(data)], dtype=np.int64))
    try:
        pa.Array.from_buffers(pa.large_string(), 1, [None, offsets, pa.py_buffer(data)]).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _unmarked_utf16(sample: bytes) -> str | None:
    # The high byte of a UTF-16 letter is 0 in Latin script and 6 in Arabic.
    even, odd = (half.count(0) + half.count(6) for half in (sample[::2], sample[1::2]))
    if max(even, odd) <= len(sample) * 0.35 or min(even, odd) > len(sample) * 0.05:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _declared(sample: bytes) -> str | None:
    declared = _DECLARED.search(sample)
    name = declared[1].decode().lower() if declared else ""
    return name if re.fullmatch(r"windows-125[0-8]|iso-8859-[1-9]", name) else None


def _code_page(data: bytes) -> str:
    """An accented letter stands beside plain Latin ones; an Arabic letter does not."""
    octets = np.frombuffer(data, dtype=np.uint8)
    high = np.flatnonzero(octets[1:-1] >= 0xC0) + 1
    before, after = octets[high - 1] | 0x20, octets[high + 1] | 0x20
    beside_latin = ((before >= 97) & (before <= 122)) | ((after >= 97) & (after <= 122))
    return "windows-1256" if beside_latin.sum() * 2 < len(high) else "windows-1252"


def _from_code_page(data: bytes, page: str) -> str:
    """A file that is mostly UTF-8, with a few bytes pasted from elsewhere, keeps its UTF-8."""
    escaped = data.decode("utf-8", "surrogateescape")
    undecoded = len(data) - len(escaped.encode("utf-8", "ignore"))
    sound_letters = len(escaped) - undecoded - len(escaped.encode("ascii", "ignore"))
    if undecoded > sound_letters * 2:
        return data.decode(page, "replace")
    return _UNDECODED.sub(
        lambda run: run[0].encode("utf-8", "surrogateescape").decode(page, "replace"), escaped
    )
