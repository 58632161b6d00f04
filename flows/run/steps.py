"""The steps of a monthly run as plain functions. Each opens and closes the warehouse itself."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from ...analysis.results.report import Report
from ...domain.errors import InputError, SiyanaError
from ...domain.findings import Finding
from ...domain.i18n.language import Language
from ...domain.month import Month
from ...domain.schema.records import LoadSummary
from ...warehouse import build_history, data_quality, default_month, load, open_warehouse, results, runs
from ...warehouse.receipts import stored_receipts
from ..runtime.progress import announce
from .publish import check_folder, publishing
from .request import RunRequest


@dataclass(frozen=True)
class Outputs:
    folder: Path
    files: tuple[Path, ...]
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class RunOutcome:
    run_id: str
    load: LoadSummary | None  # None when the run only reported
    report: Report
    outputs: Outputs


def ingest_step(request: RunRequest) -> LoadSummary:
    from ...ingest import read_records

    file = _named_warehouse(request)
    announce("read")
    with ExitStack() as stack:
        # Records that cannot be used must not leave a new, empty warehouse behind.
        existing = stack.enter_context(open_warehouse(file)) if file.exists() else None
        reading = read_records(
            request.paths, request.settings, receipts=existing and stored_receipts(existing)
        )
        announce("store")
        warehouse = existing or stack.enter_context(open_warehouse(file))
        return load(warehouse, reading, accept_drop=request.accept_drop)


def analysis_step(request: RunRequest) -> Report:
    from ...analysis.advice.pm import advise_maintenance
    from ...analysis.advice.replacement import advise_investment
    from ...analysis.report import Earlier, Scope, assemble_report

    settings, file = request.settings, _named_warehouse(request)
    announce("history")
    with open_warehouse(file, create=False) as warehouse:
        now = settings.now()
        month = request.month or default_month(warehouse, now)
        history = build_history(warehouse, settings, month, now)
        quality = data_quality(warehouse)
        earlier = Earlier(
            results.previous_advice(warehouse, month), results.earlier_forecasts(warehouse, month)
        )
    scope = Scope.of(history, request.machines, request.department)
    announce("maintenance")
    maintenance = advise_maintenance(history, settings)
    announce("replacement")
    investment = advise_investment(history, maintenance, settings)
    announce("summary")
    report = assemble_report(
        history,
        maintenance,
        investment,
        settings,
        quality=quality,
        earlier=earlier,
        scope=scope,
        sheets=request.pdf,
    )
    if request.whole_site:
        _store(file, request.run_id, report)
    return report


def report_step(request: RunRequest, report: Report) -> Outputs:
    from .exporting import write_exports

    folder = request.out or _default_folder(request, report.month)
    findings: tuple[Finding, ...] = ()
    with publishing(folder, {source.sha256 for source in report.quality.files}) as draft:
        announce("exports")
        write_exports(report, request.settings, request.report_languages, draft)
        if request.pdf:
            from ...render.pdf import write_reports

            announce("documents")
            findings = write_reports(report, request.settings, request.report_languages, draft)
        names = sorted(file.name for file in draft.iterdir())
    return Outputs(folder, tuple(folder / name for name in names), findings)


@dataclass(frozen=True)
class Steps:
    """Lets an orchestrator wrap each step."""

    ingest: Callable[[RunRequest], LoadSummary]
    analyse: Callable[[RunRequest], Report]
    report: Callable[[RunRequest, Report], Outputs]


DIRECT = Steps(ingest_step, analysis_step, report_step)


def run_month(request: RunRequest, steps: Steps = DIRECT) -> RunOutcome:
    """Reads, analyses and reports, and puts the run on record whether or not it succeeds."""
    for code in request.report_languages:
        Language.for_site(code, request.settings)
    if request.out:
        check_folder(request.out)
    with _warehouse_for(request) as file:
        request = replace(request, warehouse=file, run_id=uuid4().hex)
        if not request.whole_site:
            return _take_steps(request, steps)
        with open_warehouse(file, create=request.ingest) as warehouse:
            runs.start_run(warehouse, request.run_id, request.month, request.settings)
        try:
            outcome = _take_steps(request, steps)
        except Exception as error:
            # The first fault is the one to tell, even if the warehouse is now out of reach.
            with suppress(SiyanaError), open_warehouse(file) as warehouse:
                runs.fail_run(warehouse, request.run_id, str(error) or type(error).__name__)
            raise
        with open_warehouse(file) as warehouse:
            report = outcome.report
            runs.finish_run(
                warehouse, request.run_id, report.month, report.quality.files, outcome.outputs.folder
            )
        return outcome


def _take_steps(request: RunRequest, steps: Steps) -> RunOutcome:
    summary = steps.ingest(request) if request.ingest else None
    report = steps.analyse(request)
    return RunOutcome(request.run_id, summary, report, steps.report(request, report))


@contextmanager
def _warehouse_for(request: RunRequest) -> Iterator[Path]:
    if request.warehouse_file or not request.ingest:
        yield _named_warehouse(request)
    else:
        with TemporaryDirectory(prefix="siyana-", ignore_cleanup_errors=True) as folder:
            yield Path(folder) / "warehouse.duckdb"


def _named_warehouse(request: RunRequest) -> Path:
    if request.warehouse_file is None:
        raise InputError("run.no_warehouse")
    return request.warehouse_file


def _default_folder(request: RunRequest, month: Month) -> Path:
    """A report on part of the site goes inside the month's folder, and leaves that month's report alone."""
    part = "-".join(request.machines) or request.department
    folder = Path("reports") / str(month)
    return folder / ("only-" + re.sub(r"\W+", "-", part)[:60]) if part else folder


def _store(file: Path, run_id: str, report: Report) -> None:
    with open_warehouse(file, create=False) as warehouse:
        results.store_results(
            warehouse,
            run_id,
            report.month,
            machines=report.machines,
            components=report.components,
            findings={
                "action": [action.sentence for action in report.actions],
                "alert": report.alerts,
                "finding": report.findings,
            },
            forecast_failures=report.forecast.failures.value if report.forecast else None,
        )
