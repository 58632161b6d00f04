"""Columns of text, held in Arrow so that a million cells cost no Python objects."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute

from ..domain.text import DIRECTION_MARKS

# Arrow makes its kernels at import time, where a type checker cannot see them.
pc: Any = pyarrow.compute

Texts = Any  # a pyarrow array of large_string, in which an empty cell is "" and never null
TEXT_TYPE = pa.large_string()

# Leads a fraction that its file stored as a number, whose point can therefore be no thousands mark.
STORED_NUMBER = "\u2063"
# Parts a workbook's number from the currency sign or unit that its cell's format shows beside it.
SHOWN_UNIT = "\u2064"
_CELLS_A_SEARCH = 100_000  # a longer column is shared among the cores
_ASCII_PADDING = " \t\r\n\0"
_PADDING = _ASCII_PADDING + "\u00a0\u202f\u2007\u3000" + DIRECTION_MARKS


def texts(values: Iterable[str | None]) -> Texts:
    return pa.array(values, TEXT_TYPE)


def repeated(value: str, count: int) -> Texts:
    if value:
        return pa.repeat(pa.scalar(value, TEXT_TYPE), count)
    # Zeros that are never written to take no memory, and most of a table's columns are absent.
    bounds = pa.py_buffer(np.zeros(count + 1, dtype=np.int64))
    return pa.Array.from_buffers(TEXT_TYPE, count, [None, bounds, pa.py_buffer(b"")])


def stacked(parts: Sequence[Texts]) -> Texts:
    return parts[0] if len(parts) == 1 else pa.concat_arrays(parts)


def trimmed(column: Texts) -> Texts:
    cut = pc.ascii_trim(column, _ASCII_PADDING) if is_ascii(column) else pc.utf8_trim(column, _PADDING)
    return column if len(_octets(cut)) == len(_octets(column)) else cut


def shown(cell: str) -> str:
    return cell.partition(SHOWN_UNIT)[0].replace(STORED_NUMBER, "").strip(_PADDING)


def flags(booleans: Any) -> np.ndarray:
    return booleans.to_numpy(zero_copy_only=False)


def is_empty(column: Texts) -> np.ndarray:
    bounds = _bounds(column)
    return bounds[1:] == bounds[:-1]


def is_ascii(column: Texts) -> bool:
    return bool(_octets(column).max(initial=0) < 0x80)


def matches(column: Texts, pattern: str) -> np.ndarray:
    empty = is_empty(column)
    if not empty.any():
        return _searched(column, pattern)
    # An absent column is a million empty cells, and the engine's cost is by the cell.
    found = np.full(len(column), pc.match_substring_regex("", pattern).as_py())
    found[~empty] = _searched(column.filter(~empty), pattern)
    return found


def _searched(column: Texts, pattern: str) -> np.ndarray:
    if len(column) <= _CELLS_A_SEARCH:
        return flags(pc.match_substring_regex(column, pattern))
    pieces = (column[first : first + _CELLS_A_SEARCH] for first in range(0, len(column), _CELLS_A_SEARCH))
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        return np.concatenate(list(pool.map(partial(_searched, pattern=pattern), pieces)))


def content(column: Texts) -> bytes:
    """All the cells end to end, for a quick test of whether any holds some rare character."""
    return _octets(column).tobytes()


def _bounds(column: Texts) -> np.ndarray:
    """Where each cell begins in the column's bytes, and where the last ends."""
    if not len(column):
        return np.zeros(1, dtype=np.int64)
    return np.frombuffer(column.buffers()[1], np.int64, len(column) + 1, 8 * column.offset)


def _octets(column: Texts) -> np.ndarray:
    bounds = _bounds(column)
    return np.frombuffer(column.buffers()[2] or b"", dtype=np.uint8)[bounds[0] : bounds[-1]]


def matches_with(column: Texts, needed: str, pattern: str) -> np.ndarray:
    """`matches`, for a pattern that cannot match without one of the characters in `needed`."""
    cells = content(column)
    if any(character.encode() in cells for character in needed):
        return matches(column, pattern)
    return np.zeros(len(column), dtype=bool)


def emptied(column: Texts, where: np.ndarray) -> Texts:
    return pc.if_else(where, pa.scalar("", TEXT_TYPE), column) if where.any() else column


def joined(columns: Sequence[Texts], joiner: str) -> Texts:
    """Each row's filled cells, with `joiner` between them."""
    result = columns[0]
    for column in columns[1:]:
        between = emptied(repeated(joiner, len(column)), is_empty(result) | is_empty(column))
        result = pc.binary_join_element_wise(result, column, between)
    return result


def first_filled(columns: Sequence[Texts]) -> Texts:
    result = columns[0]
    for column in columns[1:]:
        if (empty := is_empty(result)).any():
            result = column if empty.all() else pc.if_else(empty, column, result)
    return result


def distinct(column: Texts) -> tuple[list[str], np.ndarray]:
    """The different cells, and each row's place among them."""
    encoded = column.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def rewritten(column: Texts, rewrite: Callable[[str], str]) -> Texts:
    values, places = distinct(column)
    written = [rewrite(value) for value in values]
    return column if written == values else texts(written).take(places)


def holds(column: Texts, test: Callable[[str], object]) -> np.ndarray:
    values, places = distinct(column)
    return np.array([bool(test(value)) for value in values], dtype=bool)[places]


def with_nulls(column: Texts) -> pa.Array:
    """With null for each empty cell. It shares the column's memory."""
    filled = np.packbits(~is_empty(column), bitorder="little")
    buffers = [pa.py_buffer(each) for each in (filled, _bounds(column), column.buffers()[2] or b"")]
    return pa.Array.from_buffers(TEXT_TYPE, len(column), buffers)


def to_pandas(column: Texts) -> Any:
    """As pandas text, in which an empty cell is unknown."""
    return pd.array(with_nulls(column), dtype="str")
