"""A study's tables in the reader's language."""

import math
from dataclasses import dataclass
from numbers import Integral

from ...analysis.results.study import Cell, Study, Table
from ...domain.cases import Case
from ...domain.findings import Finding
from ...domain.i18n.language import Language

MOST_ROWS = 24
_ROWS_BESIDE_BEST = 4
_LONGEST_NAME = 60
_NOTHING, _GAP = "–", "…"


@dataclass(frozen=True)
class Row:
    cells: list[str]
    best: bool = False


@dataclass(frozen=True)
class WordedTable:
    heading: str
    columns: list[str]
    numeric: list[bool]
    rows: list[Row]


def case_title(case: Case, language: Language) -> str | None:
    return (case.title_ar or case.title) if language.code.startswith("ar") else (case.title or case.title_ar)


def worded_tables(study: Study, language: Language) -> list[WordedTable]:
    return [_worded(table, language) for table in study.tables if table.rows]


def _worded(table: Table, language: Language) -> WordedTable:
    shown = _rows_shown(table)
    columns = list(zip(*(table.rows[position] for position in shown), strict=True))
    texts = zip(*(_column(cells, language, align=bool(table.columns)) for cells in columns), strict=True)
    rows: list[Row] = []
    for position, before, cells in zip(shown, [-1, *shown], texts, strict=False):
        if position > before + 1:
            rows.append(Row([_GAP] * len(columns)))
        rows.append(Row(list(cells), position in table.best_rows))
    return WordedTable(
        heading=language.finding(table.heading),
        columns=[language.finding(column) for column in table.columns],
        numeric=[all(map(_is_figure, cells)) for cells in columns],
        rows=rows,
    )


def _rows_shown(table: Table) -> list[int]:
    """A long table keeps its start, its end and the rows around the answer."""
    count = len(table.rows)
    if table.whole or count <= MOST_ROWS:
        return list(range(count))
    beside = range(-_ROWS_BESIDE_BEST, _ROWS_BESIDE_BEST + 1)
    near_best = {best + step for best in table.best_rows for step in beside}
    return [row for row in range(count) if row < MOST_ROWS // 2 or row == count - 1 or row in near_best]


def _column(cells: tuple[Cell, ...], language: Language, *, align: bool) -> list[str]:
    """Where `align`, the column's numbers get the same decimals, so that they can be compared by eye."""
    numbers = [cell for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    shared = _decimals(numbers) if align else None
    return [_text(cell, language, shared) for cell in cells]


def _decimals(numbers: list[float]) -> int:
    """Enough for four figures of a middling number, less the zeros that all would end in."""
    sizes = sorted(abs(number) for number in numbers if number)
    if not sizes:
        return 0
    decimals = min(max(3 - math.floor(math.log10(sizes[len(sizes) // 2])), 0), 9)
    while decimals and all(round(size, decimals) == round(size, decimals - 1) for size in sizes):
        decimals -= 1
    return decimals


def _text(cell: Cell, language: Language, decimals: int | None) -> str:
    if isinstance(cell, Finding):
        return language.finding(cell)
    if isinstance(cell, str):
        name = " ".join(cell.split())
        return language.isolate(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + _GAP)
    if cell is None or not math.isfinite(cell):
        return _NOTHING
    if isinstance(cell, Integral):
        return language.number(cell)
    if abs(cell) >= 1e18 or (decimals is None and 0 < abs(cell) < 1e-6):
        return language.isolate(language.digits(f"{cell:.2e}"))
    return language.number(float(cell), _decimals([cell]) if decimals is None else decimals)


def _is_figure(cell: Cell) -> bool:
    if isinstance(cell, Finding):
        return cell.code == "study_label.percent"
    return not isinstance(cell, str)
