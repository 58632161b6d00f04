"""What every file format is reduced to: a rectangle of text that knows its line numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

import numpy as np

from ..domain.findings import Finding
from .texts import Texts, repeated, shown, stacked, texts

_BATCH_ROWS = 20_000


@dataclass(frozen=True)
class Grid:
    columns: Sequence[Texts]
    lines: np.ndarray  # the line or row number that the user sees, for each row
    sheet: str | None = None
    separator: str | None = None  # of delimited text
    cell_counts: np.ndarray | None = None  # of each line of delimited text
    merges: Sequence[tuple[int, int, int]] = ()  # column, first row, last row
    is_workbook: bool = False
    counts_from_1904: bool = False
    hidden: bool = False
    is_own_result: bool = False  # its file says that Siyana wrote it
    findings: tuple[Finding, ...] = ()

    def rows(self, start: int, stop: int) -> list[list[str]]:
        cells = (column[start:stop].to_pylist() for column in self.columns)
        return [[shown(cell) for cell in row] for row in zip(*cells, strict=True)]

    def take(self, rows: np.ndarray | slice) -> "Grid":
        return replace(
            self,
            columns=[
                column[rows] if isinstance(rows, slice) else column.take(rows) for column in self.columns
            ],
            lines=self.lines[rows],
            cell_counts=None if self.cell_counts is None else self.cell_counts[rows],
            merges=(),
        )


OWN_RESULT = Grid([], np.empty(0, dtype=np.int64), is_own_result=True)


def columns_of(rows: Iterable[Sequence[str]], width: int) -> list[Texts]:
    """Turns rows into `width` columns, a batch at a time. Short rows are padded."""
    parts: list[list[Texts]] = [[texts([])] for _ in range(width)]
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH_ROWS)):
        for column, cells in zip_longest(parts, zip_longest(*batch, fillvalue="")):
            column.append(repeated("", len(batch)) if cells is None else texts(cells))
    return [stacked(column) for column in parts]


def place_name(file: str, sheet: str | None) -> str:
    return f"{file} [{sheet}]" if sheet else file
