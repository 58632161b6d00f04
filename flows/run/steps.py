"""The steps of a monthly run as plain functions. Each opens and closes the warehouse itself."""

import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from uuid import uuid4

from ...domain.errors import SiyanaError
from ...domain.findings import Finding
from ...domain.i18n.language import Language
from ...domain.schema.records import LoadSummary
from ...domain.span import Span
from ...warehouse import load, open_warehouse, runs
from ...warehouse.database import back_up_month, require_warehouse
from ...warehouse.receipts import stored_receipts
from ...warehouse.storage.locks import sole_run
from ..runtime.faults import without_rows
from ..runtime.progress import announce
from .publish import check_folder, publishing
from .request import RunRequest
from .signed import keep_if_signed
from .site import kept_warehouse, temporary_warehouse

if TYPE_CHECKING:
    from ...analysis.results.report import Report


@dataclass(frozen=True)
class Outputs:
    folder: Path
    files: tuple[Path, ...]
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class RunOutcome:
    run_id: str
    load: LoadSummary | None  # None when the run only reported
    report: "Report"
    outputs: Outputs

    def telling(self, findings: Iterable[Finding]) -> "RunOutcome":
        return replace(self, outputs=replace(self.outputs, findings=(*self.outputs.findings, *findings)))


def ingest_step(request: RunRequest) -> LoadSummary:
    file = request.named_warehouse
    announce("read")
    with sole_run(file), ThreadPoolExecutor(1) as beside, ExitStack() as stack:
        beside.submit(_prepare_reader)  # Python is idle while the warehouse opens and known files are hashed
        # Records that cannot be used must not leave a new, empty warehouse behind.
        existing = stack.enter_context(open_warehouse(file)) if file.exists() else None
        from ...ingest import read_records
        from .ignoring import is_ignored

        reading = read_records(
            request.paths, request.settings, receipts=existing and stored_receipts(existing)
        )
        announce("store")
        warehouse = existing or stack.enter_context(open_warehouse(file))
        return load(
            warehouse,
            reading,
            accept_drop=request.accept_drop,
            answers={key: each for source in request.settings.source for key, each in source.changes.items()},
            is_ignored=partial(is_ignored, request.settings),
        )


def _prepare_reader() -> None:
    from ...ingest import load_word_lists

    load_word_lists()


def analysis_step(request: RunRequest) -> "Report":
    from .analysing import analyse, store

    report = analyse(request).report
    if request.is_months_own:
        store(request, report)
    return report


def report_step(request: RunRequest, report: "Report") -> Outputs:
    from .calendar import announcing
    from .exporting import write_exports

    folder = request.out or _default_folder(request, report.period)
    catalogues = map(request.settings.own_messages, request.report_languages)
    findings = tuple(misfit for catalogue in catalogues for misfit in catalogue.passed_over)
    inputs = {source.sha256 for source in report.quality.files}
    with announcing(request, report, folder) as write_calendar, publishing(folder, inputs) as draft:
        announce("exports")
        write_exports(report, request.settings, request.report_languages, draft, write_calendar)
        if request.pdf:
            from ...render.pdf import write_reports

            announce("documents")
            findings += write_reports(report, request.settings, request.report_languages, draft)
        names = sorted(file.name for file in draft.iterdir())
    files = tuple(folder / name for name in names)
    if request.whole_site and request.pdf:
        findings += keep_if_signed(request.settings, report, files)
    return Outputs(folder, files, findings)


@dataclass(frozen=True)
class Steps:
    """Lets an orchestrator wrap each step."""

    ingest: Callable[[RunRequest], LoadSummary]
    analyse: Callable[[RunRequest], "Report"]
    report: Callable[[RunRequest, "Report"], Outputs]


DIRECT = Steps(ingest_step, analysis_step, report_step)


def run_month(request: RunRequest, steps: Steps = DIRECT) -> RunOutcome:
    """Reads, analyses and reports, and puts the run on record whether or not it succeeds."""
    for code in request.report_languages:
        Language.for_site(code, request.settings)
    if request.out:
        check_folder(request.out)
    with _warehouse_for(request) as file, sole_run(file):
        request = replace(request, warehouse=file, run_id=uuid4().hex)
        if not request.is_months_own:
            return _take_steps(request, steps)
        with open_warehouse(file, create=request.ingest) as warehouse:
            runs.start_run(warehouse, request.run_id, request.month, request.settings)
        try:
            outcome = _take_steps(request, steps)
        except Exception as error:
            # The first fault is the one to tell, even if the warehouse is now out of reach.
            with suppress(SiyanaError), open_warehouse(file) as warehouse:
                runs.fail_run(warehouse, request.run_id, _for_the_record(error))
            raise
        with open_warehouse(file) as warehouse:
            report = outcome.report
            runs.finish_run(
                warehouse, request.run_id, report.month, report.quality.files, outcome.outputs.folder
            )
        return outcome.telling(back_up_month(file, report.month) if kept_warehouse(request) else ())


def _for_the_record(error: Exception) -> str:
    if isinstance(error, SiyanaError):
        return Language("en").finding(without_rows(error.finding))
    return str(error) or type(error).__name__


def _take_steps(request: RunRequest, steps: Steps) -> RunOutcome:
    summary = steps.ingest(request) if request.ingest else None
    report = steps.analyse(request)
    return RunOutcome(request.run_id, summary, report, steps.report(request, report))


@contextmanager
def _warehouse_for(request: RunRequest) -> Iterator[Path]:
    if not request.ingest:
        require_warehouse(request.named_warehouse)
    if request.warehouse_file:
        yield request.named_warehouse
    else:
        with temporary_warehouse() as file:
            yield file


def _default_folder(request: RunRequest, period: Span) -> Path:
    """A report on part of the site goes inside the month's folder, and leaves that month's report alone."""
    part = "-".join(request.machines) or request.department
    folder = Path("reports") / str(period)
    return folder / ("only-" + re.sub(r"\W+", "-", part)[:60]) if part else folder
