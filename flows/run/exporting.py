"""Writes a report's exports."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ...domain.settings import Settings
from ...render.exports import write_long_tables, write_summaries, write_workbook


def write_exports(report: Report, settings: Settings, languages: Sequence[str], folder: Path) -> None:
    """All but the calendar, which depends on earlier runs."""
    readers = [Language.for_site(code, settings) for code in languages]
    # Arrow writes these without holding the interpreter, so they take the second core.
    with ThreadPoolExecutor(2) as beside:
        tables = beside.submit(write_long_tables, report, folder)
        workbook = beside.submit(write_workbook, report, readers, folder / "report.xlsx")
        write_summaries(report, settings, readers, folder)
        tables.result()
        workbook.result()
