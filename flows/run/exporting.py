"""Writes a report's exports."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ...domain.settings import Settings
from ...render.exports import write_long_tables, write_summaries, write_workbook
from ...render.exports.calendar import CALENDAR_FILE, write_calendar


def write_exports(
    report: Report,
    settings: Settings,
    languages: Sequence[str],
    folder: Path,
    revise_calendar: Callable[[Path], None] | None = None,
) -> None:
    """`revise_calendar` writes the calendar into a folder, for a caller that knows of an earlier one."""
    readers = [Language.for_site(code, settings) for code in languages]
    # Arrow and zlib write these mostly without holding the interpreter, so they take the second core.
    with ThreadPoolExecutor(1) as beside:
        tables = beside.submit(write_long_tables, report, folder)
        workbook = beside.submit(write_workbook, report, readers, folder / "report.xlsx")
        write_summaries(report, settings, readers, folder)
        if revise_calendar:
            revise_calendar(folder)
        else:
            write_calendar(report, settings, readers, folder / CALENDAR_FILE)
        tables.result()
        workbook.result()
