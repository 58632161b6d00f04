"""A flow for each stage, over the same step functions that a direct run calls."""

from collections.abc import Callable
from typing import Any, TypeVar

from ...analysis.results.report import Report
from ...domain.findings import Finding
from ...domain.month import Month
from ...domain.schema.records import LoadSummary
from ...domain.settings import Settings
from ..delivery.cycle import Route
from ..delivery.dispatch import dispatch
from ..run.request import RunRequest
from ..run.steps import Outputs, Steps, analysis_step, ingest_step, report_step
from ..runtime.faults import explained
from .session import reaching_prefect
from .wrapping import Sealed, flow, retrying, task

Result = TypeVar("Result")


@flow("siyana-ingest")
def ingest_flow(request: Sealed[RunRequest]) -> Sealed[LoadSummary]:
    """Reads the records and stores them in the warehouse."""
    return _as_task("ingest", request.value.settings, lambda: ingest_step(request.value))


@flow("siyana-analysis")
def analysis_flow(request: Sealed[RunRequest]) -> Sealed[Report]:
    """Works out each machine's figures and advice."""
    return _as_task("analyse", request.value.settings, lambda: analysis_step(request.value))


@flow("siyana-report")
def report_flow(request: Sealed[RunRequest], report: Sealed[Report]) -> Sealed[Outputs]:
    """Writes the reports and the exports."""
    return _as_task("report", request.value.settings, lambda: report_step(request.value, report.value))


def _dispatch_task(settings: Settings, month: Month, **options: bool) -> list[Finding]:
    return _as_task("deliver", settings, lambda: dispatch(settings, month, **options)).value


def _as_task(name: str, settings: Settings, step: Callable[[], Result]) -> Sealed[Result]:
    @task(name)
    def take_step() -> Sealed[Result]:
        with explained():
            return Sealed(step())

    return retrying(take_step, settings.schedule)()


def _unsealing(stage: Callable[..., Sealed[Result]]) -> Callable[..., Result]:
    def step(*arguments: Any) -> Result:
        with reaching_prefect():
            return stage(*map(Sealed, arguments)).value

    return step


UNDER_PREFECT = Route(
    Steps(_unsealing(ingest_flow), _unsealing(analysis_flow), _unsealing(report_flow)), _dispatch_task
)
