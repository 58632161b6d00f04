"""A repair quote for one machine: its verdict, and the page for the purchase request."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...analysis.advice.replacement import appraise, weigh_quote
from ...analysis.report import Scope
from ...analysis.report.machines import appraised_machine
from ...analysis.results.buying import QuoteVerdict
from ...domain.findings import Finding
from ...domain.i18n.language import Language
from ...domain.month import Month
from ...domain.settings import Settings
from ...render.documents import write_pages
from ...render.logo import read_logo
from ...render.quote import quote_words
from ...render.templating import fill
from ..runtime.progress import announce
from .analysing import Analysis, read_history
from .request import RunRequest
from .site import site_warehouse, temporary_warehouse
from .steps import ingest_step


@dataclass(frozen=True)
class Quote:
    settings: Settings
    month: Month
    machine: dict[Any, Any]
    verdict: QuoteVerdict

    def words(self, language: Language) -> dict[str, Any]:
        return quote_words(self.machine, self.verdict, language)

    def write(self, languages: list[Language], folder: Path) -> tuple[list[Path], tuple[Finding, ...]]:
        settings, month = self.settings, self.month
        stem, logo = re.sub(r"\W+", "-", self.machine["asset_id"])[:60], read_logo(settings)
        return write_pages(
            {
                folder / f"quote-{stem}-{language.code}.pdf": fill(
                    "quote.html.jinja",
                    {"quote": self.words(language), "month": month, "rate": settings.economics.discount_rate},
                    language,
                    settings,
                    logo,
                )
                for language in languages
            }
        )


def quote_for(analysis: Analysis, asset_id: str, amount: float) -> Quote:
    (row,) = Scope.of(analysis.history, (asset_id,), None).rows
    machine = analysis.report.machines.iloc[row].to_dict()
    return Quote(analysis.settings, analysis.report.month, machine, weigh_quote(machine, amount))


def quote_from_records(request: RunRequest, asset_id: str, amount: float) -> Quote:
    """From the site's warehouse, or from its files where it keeps none. Nothing is stored."""
    settings, kept = request.settings, request.warehouse_file or site_warehouse(request.settings)
    if kept.exists() or request.warehouse:
        history = read_history(replace(request, warehouse=kept))
    else:
        with temporary_warehouse() as file:
            ingest_step(replace(request, warehouse=file))
            history = read_history(replace(request, warehouse=file))
    (row,) = Scope.of(history, (asset_id,), None).rows
    announce("replacement")
    machine = appraised_machine(
        history, appraise(history.machines, settings.economics, records=history), int(row)
    )
    return Quote(settings, history.month, machine, weigh_quote(machine, amount))
