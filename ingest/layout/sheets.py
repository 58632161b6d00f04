"""A grid, reduced to the rows and columns of one table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...domain.findings import Finding
from ...domain.settings.sources import Source
from ..grid import Grid
from ..remedies import Origin
from ..texts import emptied, is_empty, matches, repeated, stacked, texts, trimmed
from .binding import Binding
from .furniture import filled_down, without_furniture
from .header_row import HeaderRow, find_header_row
from .headers import money_unit_of
from .recognition import Heading, recognise

_SAMPLE_ROWS = 40
_LINES_SHOWN = 5
_ONCE_IF_MERGED = {"jobs": ("cost", "work_order"), "costs": ("amount", "credit"), "assets": ()}
# Headers that only Siyana's own results have.
_OWN_RESULTS = ({"pm_policy"}, {"replace_verdict"}, {"file", "row", "reason"})


@dataclass(frozen=True)
class Sheet:
    body: Grid  # only the rows that are meant as records
    headers: tuple[str, ...]
    header_cells: int  # how many cells the headers' line has, named or not
    binding: Binding
    source: Source
    understood: tuple[tuple[str, str | None], ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Unrelated:
    reason: str  # a key under `passed_over`
    headers: Sequence[str] = ()


def find_tables(grid: Grid, origin: Origin, source: Source) -> list[Sheet] | Unrelated:
    if grid.is_own_result:
        return Unrelated("own_results")
    top = find_header_row(grid, source)
    if top is None:
        return Unrelated("empty")
    if any(signature <= set(top.headers) for signature in _OWN_RESULTS):
        return Unrelated("own_results")
    heading = Heading(origin, grid.sheet, top.headers, _samples(grid, top))
    bindings = recognise(heading, source)
    if not bindings:
        return Unrelated("dated" if heading.dated_headers() else "unrelated", heading.named)
    return [_sheet(grid, top, binding, source, heading.place) for binding in bindings]


def _samples(grid: Grid, top: HeaderRow) -> list[list[str]]:
    rows = grid.rows(top.body_start, top.body_start + 10 * _SAMPLE_ROWS)
    rows = [row for row in rows if tuple(row) not in top.above]
    return [[row[at] for row in rows if row[at]][:_SAMPLE_ROWS] for at in range(len(grid.columns))]


def _sheet(grid: Grid, top: HeaderRow, binding: Binding, source: Source, place: str) -> Sheet:
    body = _unmerged(grid, top, binding).take(slice(top.body_start, None))
    body, furniture = without_furniture(body, top, binding, place)
    if source.fill_down:
        body = _blanks_filled(body, binding)
    uses = binding.uses
    understood = tuple((header, uses.get(at)) for at, header in enumerate(top.headers) if header)
    findings = [*grid.findings, *_remarks(binding, furniture, understood, place)]
    cells = len(top.headers) if grid.cell_counts is None else int(grid.cell_counts[top.row])
    sheet = Sheet(body, top.headers, cells, binding, source, understood, tuple(findings))
    return _a_row_for_each_period(sheet) if binding.periods else sheet


def _remarks(
    binding: Binding,
    furniture: dict[str, list[int]],
    understood: Sequence[tuple[str, str | None]],
    place: str,
) -> Iterator[Finding]:
    if binding.profile:
        yield Finding("reading.profile", {"file": place, "system": binding.profile.system})
    for sort, lines in furniture.items():
        yield Finding(
            f"furniture.{sort}", {"file": place, "count": len(lines), "lines": lines[:_LINES_SHOWN]}
        )
    if unused := [header[:60] for header, name in understood if name is None]:
        yield Finding("reading.unused_columns", {"file": place, "headers": unused[:40]})


def _unmerged(grid: Grid, top: HeaderRow, binding: Binding) -> Grid:
    """A machine or date merged over several rows belongs to each; a cost so merged was paid once."""
    columns = list(grid.columns)
    for at, name in binding.uses.items():
        merges = [
            (first, last) for column, first, last in grid.merges if column == at and first >= top.body_start
        ]
        if merges and name not in _ONCE_IF_MERGED[binding.table]:
            columns[at] = filled_down(columns[at], merges)
    return replace(grid, columns=columns)


def _blanks_filled(body: Grid, binding: Binding) -> Grid:
    columns = list(body.columns)
    for at, name in binding.uses.items():
        if name in ("asset_id", "asset_type", "department", "start", "date", "year"):
            own_rows = np.where(is_empty(trimmed(columns[at])), 0, np.arange(len(body.lines)))
            columns[at] = columns[at].take(np.maximum.accumulate(own_rows))
    return replace(body, columns=columns)


def _a_row_for_each_period(sheet: Sheet) -> Sheet:
    """Turns a ledger with a column for each year into one with a row for each entry."""
    body, periods = sheet.body, sheet.binding.periods
    count = max(len(body.lines), 1)
    amounts = stacked([body.columns[at] for at in periods])
    entries = np.flatnonzero(~matches(trimmed(amounts), "^[-–—]*$"))
    entries = entries[np.argsort(entries % count, kind="stable")]
    period_of_entry, amounts = entries // count, amounts.take(entries)
    rows = replace(body, columns=[body.columns[at] for at in range(len(body.columns)) if at not in periods])
    rows = rows.take(entries % count)
    kept, blank = iter(rows.columns), repeated("", len(entries))
    columns = [blank if at in periods else next(kept) for at in range(len(body.columns))]
    # Amounts gather under the first header that names the same currency and scale as their own.
    units = [money_unit_of(sheet.headers[at], None) for at in periods]
    homes = np.array([list(periods)[units.index(unit)] for unit in units])
    for home in np.unique(homes):
        columns[home] = emptied(amounts, homes[period_of_entry] != home)
    picks = {"amount": [(int(home),) for home in np.unique(homes)], "date": [(len(columns),)]}
    return replace(
        sheet,
        body=replace(rows, columns=[*columns, texts(periods.values()).take(period_of_entry)]),
        headers=(*sheet.headers, ""),
        binding=replace(sheet.binding, picks=sheet.binding.picks | picks),
    )
