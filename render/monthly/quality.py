"""What was read, set aside, assumed and missed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter
from typing import Any

from ...analysis.results.report import Report
from ...domain.findings import Finding
from ...domain.i18n.language import Language
from ...domain.schema.records import FileCount, RejectedRow
from ...domain.settings import Settings
from .summary import ALERTS_SHOWN
from .tables import Columns, Table, table

METHOD_TOPICS = (
    "records",
    "availability",
    "lives",
    "pooling",
    "tests",
    "interval",
    "safety",
    "replacement",
    "plans",
    "firmness",
)
# Findings whose codes begin so are told beside their own tables, or among the assumptions.
CREW_NOTES, CAPITAL_NOTES = "crew_note.", "capital_note."
_ASSUMPTIONS = ("replace_note.default_rate", "replace_note.no_index")
_OF_A_KIND, _FILES_SHOWN = 3, 15


@dataclass(frozen=True)
class Group:
    """The first few findings of one kind."""

    shown: Sequence[Finding]
    more: int


def grouped(
    findings: Iterable[Finding], limit: int = _OF_A_KIND, key: Callable[[Finding], str] = attrgetter("code")
) -> list[Group]:
    by_code: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        by_code[key(finding)].append(finding)
    groups = []
    for alike in by_code.values():
        # "And 1 more" would take the same line as the finding itself.
        first = alike if len(alike) == limit + 1 else alike[:limit]
        shown = [finding for number, finding in enumerate(first) if finding not in first[:number]]
        groups.append(Group(shown, len(alike) - len(first)))
    return groups


def notes(report: Report, prefix: str) -> list[Group]:
    return grouped(finding for finding in report.findings if finding.code.startswith(prefix))


def quality(report: Report, language: Language, own_findings: Sequence[Finding]) -> dict[str, Any]:
    # The report's findings may or may not repeat those of the files.
    told = {finding.code for finding in report.findings}
    of_files = [finding for finding in report.quality.findings if finding.code not in told]
    elsewhere = (
        _ASSUMPTIONS + (CREW_NOTES,) * (not report.crews.empty) + (CAPITAL_NOTES,) * bool(report.capital)
    )
    findings = [*own_findings, *of_files, *(f for f in report.findings if not f.code.startswith(elsewhere))]
    warnings = (finding for finding in findings if finding.severity == "warning")
    return {
        "files": _file_table(report.quality.files, language),
        "set_aside": len(report.quality.rejected),
        "rejected": grouped(
            map(_as_finding, report.quality.rejected), key=lambda finding: finding.values["reason"].code
        ),
        "warnings": grouped(chain(report.alerts[ALERTS_SHOWN:], warnings)),
        "notes": grouped(finding for finding in findings if finding.severity != "warning"),
        "missing": report.missing,
    }


def _as_finding(row: RejectedRow) -> Finding:
    place = f"{row.file} ({row.sheet})" if row.sheet else row.file
    return Finding("pdf.quality.rejected_row", {"file": place, "line": row.line, "reason": row.reason})


def _file_table(files: Sequence[FileCount], language: Language) -> Table | None:
    shown, columns = files[-_FILES_SHOWN:], Columns(language)
    return table(
        columns.names("file", [file.file for file in shown]),
        columns.names("sheet", [file.sheet for file in shown], limit=31),
        columns.terms("read_as", [file.table for file in shown], "table"),
        columns.numbers("rows_read", [file.read for file in shown]),
        columns.numbers("rows_stored", [file.stored for file in shown]),
        columns.numbers("rows_known", [file.already_known for file in shown]),
        columns.numbers("rows_set_aside", [file.set_aside for file in shown]),
        total=len(files),
    )


def assumptions(report: Report, settings: Settings, language: Language) -> list[str]:
    """Only those that bear on a figure in this report."""
    machines, economics = report.machines, settings.economics
    told = [
        language.text(f"pdf.assumed.clock.{clock}", machines=count)
        for clock, count in machines["clock"].value_counts().items()
    ]
    if unrated := int((machines["critical"] & machines["criticality"].isna()).sum()):
        told.append(language.text("pdf.assumed.critical", machines=unrated))
    for cost in ("pm_cost", "failure_cost"):
        sources = [
            Finding("pdf.assumed.source_of", {"source": source, "machines": count})
            for source, count in machines[f"{cost}_source"].value_counts().items()
        ]
        if sources:
            told.append(language.text(f"pdf.assumed.{cost}", sources=sources))
    if machines["replace_verdict"].isin(["replace_now", "plan", "keep"]).any():
        rate = "rate_set" if "discount_rate" in economics.model_fields_set else "rate_default"
        told += [
            language.text(f"pdf.assumed.{rate}", rate=economics.discount_rate),
            language.text(f"pdf.assumed.paid_{economics.costs_paid}", years=economics.horizon_years),
        ]
        if not economics.price_index:
            told.append(language.text("pdf.assumed.not_deflated"))
    return told
