"""A grid, reduced to the rows and columns of one table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...domain.findings import Finding
from ...domain.settings.sources import Source
from ..grid import Grid
from ..remedies import Origin
from ..texts import is_empty, matches, repeated, stacked, trimmed
from .binding import Binding
from .furniture import filled_down, without_furniture
from .header_row import HeaderRow, find_header_row
from .recognition import Heading, recognise

_SAMPLE_ROWS = 40
_LINES_SHOWN = 5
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
        is_summed = name in ("cost", "amount", "credit", "work_order") and binding.table != "assets"
        if merges and not (is_summed and (name != "work_order" or binding.table == "jobs")):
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
    count = len(body.lines)
    amounts = stacked([body.columns[at] for at in periods])
    entries = np.flatnonzero(~matches(trimmed(amounts), "^[-–—]*$"))
    entries = entries[np.argsort(entries % max(count, 1), kind="stable")]
    dates = stacked([repeated(period, count) for period in periods.values()]).take(entries)
    rows = body.take(entries % max(count, 1))
    # The first period's column now holds every amount, under its header, which may name the currency.
    amount_at, date_at = next(iter(periods)), len(body.columns)
    columns = [repeated("", len(entries)) if at in periods else each for at, each in enumerate(rows.columns)]
    columns[amount_at] = amounts.take(entries)
    picks = {**sheet.binding.picks, "amount": [(amount_at,)], "date": [(date_at,)]}
    return replace(
        sheet,
        body=replace(rows, columns=[*columns, dates]),
        headers=(*sheet.headers, ""),
        binding=replace(sheet.binding, picks=picks),
    )
