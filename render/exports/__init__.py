"""Everything that a run writes beside the PDFs."""

from collections.abc import Sequence
from pathlib import Path

from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ...domain.schema.outputs import RESULTS_FILE
from ...domain.settings import Settings
from ..monthly.buying import capital_request
from .results import write_results
from .tables import component_table, machine_table, rejected_table, write_csv, write_failures, write_plan
from .web import write_web_page
from .workbook import write_workbook

__all__ = ["write_long_tables", "write_summaries", "write_workbook"]


def write_long_tables(report: Report, folder: Path) -> None:
    write_failures(report.list_failures(), folder / "failures.csv")
    write_plan(report.plan.visits, folder / "pm-plan.csv")


def write_summaries(report: Report, settings: Settings, languages: Sequence[Language], folder: Path) -> None:
    main = next((language for language in languages if language.code == settings.site.language), languages[0])
    write_csv(machine_table(report), folder / "machines.csv")
    write_csv(rejected_table(report, languages, main), folder / "rejected.csv")
    if len(report.components):
        write_csv(component_table(report), folder / "components.csv")
    if len(report.systems.figures):
        write_csv(report.systems.figures, folder / "systems.csv")
    if report.capital:
        write_csv(capital_request(report.capital, languages, main), folder / "capital-request.csv")
    write_web_page(report, settings, languages, main, folder / "index.html")
    write_results(report, settings, folder / RESULTS_FILE)
