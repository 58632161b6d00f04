"""Every file and query of a run, one after another."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from itertools import compress
from pathlib import Path

from ..domain.errors import InputError, SiyanaError
from ..domain.findings import Finding
from ..domain.schema.records import ParsedTable, Reading, Receipt, TableName
from ..domain.settings import Settings
from ..domain.settings.sources import Source
from .discovery import Found, combined, discover, sources_for
from .files import Contents, contents_of, passed_over
from .formats import SUFFIXES, read_grids
from .formats.database import query_name, read_query
from .grid import place_name
from .receipts import receipt_for, recipe, still_valid
from .remedies import Origin
from .tables.parsing import parse_sheets
from .tables.rows import Context

_PASSED_OVER_SHOWN = 10


@dataclass(frozen=True)
class Layout:
    file: str
    sheet: str | None
    table: TableName
    columns: tuple[tuple[str, str | None], ...]  # each header, and what it was taken for
    reasons: tuple[Finding | None, ...] = ()  # why, for each of `columns`
    rows: tuple[tuple[str, ...], ...] = ()  # the first few, with a cell for each of `columns`

    @property
    def place(self) -> str:
        return place_name(self.file, self.sheet)


@dataclass(frozen=True)
class Examined:
    """What became of one file or query."""

    tables: tuple[ParsedTable, ...] = ()
    findings: tuple[Finding, ...] = ()
    error: SiyanaError | None = None
    layouts: tuple[Layout, ...] = ()  # of each table found, even one that has no rows or was refused
    receipt: Receipt | None = None  # with no tables, the earlier one that stood in for reading


def read_records(
    paths: Sequence[Path],
    settings: Settings,
    *,
    now: datetime | None = None,
    receipts: Mapping[str, Receipt] | None = None,
) -> Reading:
    """Reads files, folders and the settings' database sources. Raises if any of them cannot be used.

    A file is not read again while its entry in `receipts`, from the warehouse, still holds.
    """
    outcomes: list[Examined] = []
    for examined in examine(paths, settings, now=now, receipts=receipts):
        if examined.error:
            raise examined.error
        outcomes.append(examined)
    return Reading(
        tables=tuple(table for each in outcomes for table in each.tables),
        findings=tuple(finding for each in outcomes for finding in each.findings),
        receipts=tuple(each.receipt for each in outcomes if each.receipt and each.tables),
        unchanged=tuple(each.receipt for each in outcomes if each.receipt and not each.tables),
    )


def examine(
    paths: Sequence[Path],
    settings: Settings,
    *,
    now: datetime | None = None,
    receipts: Mapping[str, Receipt] | None = None,
) -> Iterator[Examined]:
    """Like `read_records`, but carries on past a file that cannot be used."""
    now = now or settings.now()
    found = list(discover([Path(each) for each in paths], settings))
    files = [(file, sources_for(file, settings)) for file in found]
    earlier = still_valid(found, receipts or {})
    readers = [
        partial(_read_file, file, sources, Context(Origin(file.name), settings, now), earlier.get(file.path))
        for file, sources in files
    ]
    readers += [
        partial(_read_query, each, settings, now) for each in settings.source if each.url and not each.ignore
    ]
    any_records, remarks = False, []
    for reader in readers:
        examined = _caught(reader)
        any_records = any_records or any((examined.layouts, examined.receipt, examined.error))
        remarks += examined.findings
        yield examined
    matched = [source for _, sources in files for source in sources]
    unmatched = tuple(
        Finding("source.matches_nothing", {"value": source.files}, severity="warning")
        for source in settings.source
        if source.files
        and not source.ignore
        and source not in matched
        and any(map(Path.is_dir, map(Path, paths)))
    )
    error = None if any_records else _no_records(paths, [*unmatched, *remarks])
    yield Examined(findings=unmatched, error=error)


def _caught(reader: Callable[[], Examined]) -> Examined:
    try:
        return reader()
    except SiyanaError as error:
        return Examined(error=error)


def _no_records(paths: Sequence[Path], remarks: list[Finding]) -> InputError:
    if not paths:
        return InputError("refused.no_paths")
    code = "refused.no_records_among" if remarks else "refused.no_records"
    return InputError(code, paths=[str(path) for path in paths], reasons=remarks[:_PASSED_OVER_SHOWN])


def _read_file(file: Found, sources: list[Source], context: Context, earlier: Receipt | None) -> Examined:
    whole_file = combined([source for source in sources if not source.sheet])
    if reason := _reason_to_pass_over(file, whole_file):
        return Examined(findings=(passed_over(reason, file.name),))
    if not file.path.exists():
        raise InputError("file.not_found", file=str(file.path))
    how_read = recipe(file, sources, context)
    if earlier and earlier.recipe == how_read:
        return Examined(receipt=earlier)
    grids, sha256 = read_grids(file.path, context.origin, whole_file)
    contents = contents_of(grids, context.origin, sources)
    if not contents.sheets and file.is_named:
        raise InputError("refused.named_file", reasons=contents.passed_over[:_PASSED_OVER_SHOWN])
    status = file.path.stat()
    modified = datetime.fromtimestamp(max(status.st_mtime, 0), UTC).replace(tzinfo=None)
    examined = _examined(contents, context, sha256, str(file.path.resolve()), modified)
    return replace(
        examined, receipt=receipt_for(examined.tables, examined.findings, status.st_size, how_read)
    )


def _reason_to_pass_over(file: Found, source: Source) -> str | None:
    if file.path.name.startswith("~$"):
        return "lock_file"
    if source.ignore:
        return "ignored"
    suffix = file.path.suffix.lower()
    is_asked_for = file.is_named or (bool(suffix) and (source.files or "").lower().endswith(suffix))
    is_table = suffix in SUFFIXES and file.path.is_file()
    return None if is_asked_for or is_table or file.path.is_dir() else "other_format"


def _read_query(source: Source, settings: Settings, now: datetime) -> Examined:
    context = Context(Origin(query_name(source), is_query=True), settings, now)
    grid, sha256 = read_query(source, settings, context.origin.name)
    contents = contents_of([grid], context.origin, [source])
    if not contents.sheets:
        raise InputError("refused.named_file", reasons=contents.passed_over)
    return _examined(contents, context, sha256, context.origin.name, None)


def _examined(
    contents: Contents, context: Context, sha256: str, origin: str, modified: datetime | None
) -> Examined:
    layouts = tuple(
        Layout(
            context.origin.name,
            sheet.body.sheet,
            sheet.binding.table,
            sheet.understood,
            tuple(sheet.binding.reasons.get(at) for at, header in enumerate(sheet.headers) if header),
            tuple(tuple(compress(row, sheet.headers)) for row in sheet.body.rows(0, 5)),
        )
        for sheet in contents.sheets
    )
    filled = [sheet for sheet in contents.sheets if len(sheet.body.lines)]
    findings = tuple(contents.passed_over)
    if layouts and not filled:
        findings += (passed_over("no_rows", context.origin.name),)
    try:
        tables = parse_sheets(filled, context, sha256)
    except InputError as error:
        return Examined((), findings, error, layouts)
    stamped = tuple(replace(table, origin=origin, modified=modified) for table in tables)
    return Examined(stamped, findings, layouts=layouts)
