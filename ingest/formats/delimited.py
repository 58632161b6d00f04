"""CSV and its relatives.

Lines that hold one whole, regular record go through Arrow's reader. The few others (titles, short and
long rows, quoted line breaks, stray quotes) go through Python's, so every row keeps its true line number.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ..grid import Grid, columns_of
from ..layout.headers import is_known_header
from ..limits import require_table_within, require_within
from ..texts import TEXT_TYPE, Texts, matches, repeated, stacked

_SEPARATORS = "\t;|,؛،"
_SEPARATOR_HINT = re.compile(rb'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_SAMPLE_LINES = 200
_MOST_LINES_IN_A_RECORD = 500
_DATE = re.compile(r"\d[-/.]\d\d?[-/.]\d")
_BLOCK_BYTES = 1 << 24


def read_delimited(data: bytes, file: str, separator: str | None) -> Grid:
    hint = _SEPARATOR_HINT.match(data)
    if hint:
        separator = separator or hint[1].decode()
        data = data[hint.end() - 1 :]
    require_within("rows", data.count(b"\n"), file)
    lines = _lines(data)
    filled = ~matches(lines, r"^\s*$")
    sample = [line[:20_000] for line in lines.take(np.flatnonzero(filled)[:_SAMPLE_LINES]).to_pylist()]
    separator = separator or max(_SEPARATORS, key=lambda each: _fitness(sample, each))
    widths = Counter(len(_cells(line, separator)) for line in sample) or Counter([1])
    usual_width = widths.most_common(1)[0][0]
    require_table_within(int(filled.sum()), usual_width, file)

    regular = filled & matches(lines, _record_pattern(separator, usual_width)) & separator.isascii()
    # One column more than any early line has, to hold whatever a later one has beyond that.
    width = min(max(widths), usual_width + 50) + 1
    odd = _OddRecords(lines, regular, separator, usual_width)
    odd_columns = columns_of(odd.read(np.flatnonzero(filled & ~regular), width), width)
    columns = _regular_columns(lines, regular, separator, usual_width)
    columns += [repeated("", int(regular.sum()))] * (width - usual_width)
    starts = np.concatenate([np.flatnonzero(regular), np.array(odd.starts, dtype=np.int64)])
    counts = np.concatenate([np.full(regular.sum(), usual_width), np.array(odd.cell_counts, dtype=np.int64)])
    if odd.starts:
        order = np.argsort(starts, kind="stable")
        starts, counts = starts[order], counts[order]
        for index, extra in enumerate(odd_columns):
            columns[index] = stacked([columns[index], extra]).take(order)
    return Grid(columns, starts + 1, separator=separator, cell_counts=counts)


def _lines(data: bytes) -> Texts:
    """Each line with its line end, sharing the file's memory."""
    octets = np.frombuffer(data, dtype=np.uint8)
    ends = [
        np.flatnonzero(octets[start : start + _BLOCK_BYTES] == ord("\n")) + start + 1
        for start in range(0, len(data), _BLOCK_BYTES)
    ]
    last = [] if data.endswith(b"\n") else [[len(data)]]
    offsets = np.concatenate([[0], *ends, *last]).astype(np.int64)
    return pa.Array.from_buffers(
        TEXT_TYPE, len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    )


def _cells(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=separator != " "))
    except (csv.Error, ValueError):
        return line.rstrip("\n").split(separator)


def _fitness(sample: list[str], separator: str) -> tuple[int, int]:
    """How many headers the separator reveals, then how many lines it splits alike."""
    rows = [row for line in sample if separator in line and len(row := _cells(line, separator)) > 1]
    headers = max((sum(map(is_known_header, row[:100])) for row in rows[:30]), default=0)
    return headers if headers > 1 else 0, max(Counter(map(len, rows)).values(), default=0)


def _record_pattern(separator: str, width: int) -> str:
    mark = f"\\x{{{ord(separator):x}}}"
    cell = f'(?:"(?:[^"]|"")*"| *(?:[^" {mark}][^{mark}]*)?)'
    return f"^{cell}(?:{mark}{cell}){{{width - 1}}}\n?$"


def _regular_columns(lines: Texts, regular: np.ndarray, separator: str, width: int) -> list[Texts]:
    if not regular.any():
        return [repeated("", 0)] * width
    kept = lines if regular.all() else lines.filter(regular)
    _, offsets, content = kept.buffers()
    bounds = np.frombuffer(offsets, dtype=np.int64)[: len(kept) + 1]
    names = [str(index) for index in range(width)]
    block_bytes = max(_BLOCK_BYTES, 2 * int(np.diff(bounds).max()))
    table = pyarrow.csv.read_csv(
        pa.BufferReader(content[: bounds[-1]]),
        pyarrow.csv.ReadOptions(column_names=names, block_size=block_bytes),
        pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, TEXT_TYPE), check_utf8=False),
    )
    columns = table.columns
    del table  # so that each column's pieces are freed as soon as they are joined
    return [columns.pop(0).combine_chunks() for _ in names]


class _OddRecords:
    """Reads the records that start on irregular lines, and strikes the lines they use from `regular`."""

    def __init__(self, lines: Texts, regular: np.ndarray, separator: str, usual_width: int) -> None:
        self._lines, self._regular = lines, regular
        self._separator, self._usual_width = separator, usual_width
        self.starts: list[int] = []
        self.cell_counts: list[int] = []

    def read(self, candidates: np.ndarray, width: int) -> Iterator[list[str]]:
        next_free = 0
        for start in candidates.tolist():
            if start < next_free:
                continue
            cells, used = self._record(start)
            next_free = start + used
            self._regular[start:next_free] = False
            self.starts.append(start)
            self.cell_counts.append(len(cells))
            yield [*cells[: width - 1], self._separator.join(filter(None, cells[width - 1 :]))]

    def _record(self, start: int) -> tuple[list[str], int]:
        first: str = self._lines[start].as_py()
        if '"' not in first:
            return first.rstrip("\n").split(self._separator), 1
        following = (line.as_py() for line in self._lines[start : start + _MOST_LINES_IN_A_RECORD])
        reader = csv.reader(following, delimiter=self._separator, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
            if not self._swallows_records(start, reader.line_num):
                return cells, reader.line_num
        except (csv.Error, ValueError):
            pass
        # A quote that is never closed is just a character, and must not take the next rows with it.
        cells = _cells(first, self._separator)
        plain = first.rstrip("\n").split(self._separator)
        return plain if len(cells) < len(plain) <= self._usual_width else cells, 1

    def _swallows_records(self, start: int, count: int) -> bool:
        if count == 1:
            return False
        return all(
            line.count(self._separator) >= self._usual_width - 1 and _DATE.search(line)
            for line in self._lines[start : start + count].to_pylist()
            if line.strip()
        )
