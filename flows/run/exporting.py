"""Writes a report's exports, on two cores where the site is large enough to repay a second process."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ...domain.settings import Settings
from ...render.exports import write_data_files, write_workbook
from ..runtime.child import Child

MACHINES_FOR_A_SECOND_PROCESS = 4000


def write_exports(report: Report, settings: Settings, languages: Sequence[str], folder: Path) -> None:
    """All but the calendar, which depends on earlier runs."""
    readers = [Language.for_site(code, settings) for code in languages]
    workbook = partial(write_workbook, report, readers, folder / "report.xlsx")
    data_files = partial(write_data_files, report, settings, readers, folder.absolute(), calendar=False)
    if len(report.machines) < MACHINES_FOR_A_SECOND_PROCESS:
        workbook()
        data_files()
        return
    with Child(data_files) as child:
        workbook()
        child.result()
