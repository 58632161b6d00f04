"""Text in whatever encoding it was saved, as UTF-8 with plain line ends."""

import codecs
import re
from itertools import islice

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
_WORD_BEYOND_ASCII = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_WORDS_JUDGED = 2000
_SIGN_IN_WORD = re.compile(
    "[^\\W\\d][\u00a1-\u00a9\u00ac\u00af\u00b1\u00b3\u00b6\u00b9\u00bc-\u00bf‚„…†‡ˆ‰\u2500-\u25ff]+[^\\W\\d]"
)
_ODD_IN_WESTERN = re.compile(f"{_SIGN_IN_WORD.pattern}|[a-z][ðýþøìù][a-z]*[áí]|[šžŠŽ]")
_LATIN_PAGES = ["cp1250", "cp1252", "cp1254", "cp1257", "cp850"]
_OTHER_PAGES = [
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp720",
    "cp866",
    "iso8859_6",
    "gb18030",
    "cp932",
    "cp949",
]
_USUAL_PAGES = ("windows-1252", "windows-1254", "windows-1256")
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
        declared = _declared(sample)
        page = declared or _code_page(data)
        text = _from_code_page(data.removeprefix(codecs.BOM_UTF8), page)
        data, findings = text.encode(), (_assumption(text, page, origin, is_declared=bool(declared)),)
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, findings


def _assumption(text: str, page: str, origin: Origin, *, is_declared: bool) -> Finding:
    values = {"file": origin.name, "encoding": page}
    # A page that the detector chose is never certain, so the user is shown a word to judge it by.
    suspect = _GARBLED if page in _USUAL_PAGES or is_declared else re.compile(r"\w*[^\x00-\x7f]+\w*")
    if garbled := suspect.search(text, endpos=_GARBLE_SEARCHED):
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
    """The likeliest page for our users, unless the text then looks wrong and a detector knows better.

    A detector alone errs on a table with a handful of words beyond ASCII.
    """
    found = dict.fromkeys(_WORD_BEYOND_ASCII.findall(data[:_GARBLE_SEARCHED]))
    foreign = (word for word in found if word.decode("utf-8", "ignore").encode() != word)
    words = b" ".join(islice(foreign, _WORDS_JUDGED))
    page = _usual_page(data)
    text = words.decode(page, "replace")
    if page == "windows-1252" and re.search("[ýþðÝÞÐ]", text) and not re.search("[áéíóúøèì]", text):
        return "windows-1254"  # Turkish differs from Western in just these letters
    if not (_GARBLED.search(text) or _ODD_IN_WESTERN.search(text)):
        return page
    from charset_normalizer import from_bytes

    for match in from_bytes(words, cp_isolation=_LATIN_PAGES if page == "windows-1252" else _OTHER_PAGES):
        if not _SIGN_IN_WORD.search(str(match)):
            return match.encoding.replace("cp125", "windows-125")
    return page


def _usual_page(data: bytes) -> str:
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
