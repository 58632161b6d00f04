"""Many sites as one flow, with a task for each, on this computer or on a Dask cluster."""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from prefect.context import TaskRunContext
from prefect.futures import PrefectFuture
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from ...analysis.results.sites import Comparison, SiteResult
from ...domain.errors import InputError, PassingError, SiyanaError
from ...domain.findings import Finding
from ...domain.i18n.language import Language
from ...domain.secrets import safe_cause
from ..delivery.cycle import notice_on_failure
from ..run.steps import Outputs
from ..runtime.child import Child
from ..runtime.faults import explain, explained, in_sequence
from ..sites.combined import GroupRequest, covering_letter, deliver_combined, problems, write_combined
from ..sites.folders import failed_site, sharing_a_warehouse
from ..sites.member import SiteJob, run_site
from .session import environment_for_child, prefect_session
from .stages import UNDER_PREFECT
from .summary import publish_summary
from .vault import secret_on_demand
from .wrapping import Sealed, flow, retrying, task

_CONNECT_SECONDS = 20
_WAIT_FOR_A_WORKER_SECONDS = 300


@dataclass(frozen=True)
class GroupOutcome:
    comparison: Comparison
    outputs: Outputs
    deliveries: tuple[Finding, ...]

    @property
    def has_faults(self) -> bool:
        return any(site.problem and site.status != "stale" for site in self.comparison.sites)


@task("site")
def site_task(job: Sealed[SiteJob]) -> Sealed[SiteResult]:
    context = TaskRunContext.get()
    assert context is not None
    last_try = context.task_run.run_count > context.task.retries
    with Child(partial(run_site, job.value, last_try), environment_for_child()) as child:
        return Sealed(child.result())


class _SitesFailedError(InputError):
    """Marks the flow's run as failed, though the combined report was written."""


@dataclass
class _Watcher:
    tell: Callable[[Finding], None]
    outcome: GroupOutcome | None = None


@flow("siyana-sites")
def group_flow(request: Sealed[GroupRequest], watcher: Sealed[_Watcher]) -> None:
    """Runs every site, then writes and delivers the combined report."""
    group = request.value
    results = []
    for site in _run_sites(group):
        watcher.value.tell(Finding("sites.finished", {"site": site.folder}))
        results.append(site)
    with explained():
        comparison, outputs = write_combined(group, results)
    language = Language.for_site(group.settings.site.language, group.settings)
    letter = covering_letter(comparison, group.settings, language)
    publish_summary(group.settings, letter.subject, letter.paragraphs)
    told = deliver_combined(group, comparison, outputs, UNDER_PREFECT)
    watcher.value.outcome = GroupOutcome(comparison, outputs, tuple(told))
    if watcher.value.outcome.has_faults:
        raise _SitesFailedError("sites.incomplete", details=in_sequence(problems(comparison, language)))


def run_group(request: GroupRequest, tell: Callable[[Finding], None]) -> GroupOutcome:
    """`tell` hears of each site as it finishes. Sites that failed are in the outcome, and raise nothing."""
    watcher = _Watcher(tell)
    with notice_on_failure(request.settings, request.month, unless=lambda _: not request.deliver):
        runner = _task_runner(request)
        with prefect_session(), suppress(_SitesFailedError):
            group_flow.with_options(task_runner=runner)(Sealed(request), Sealed(watcher))
    assert watcher.outcome is not None
    return watcher.outcome


def _run_sites(group: GroupRequest) -> Iterator[SiteResult]:
    sites = group.sites()
    refused = sharing_a_warehouse(sites)
    futures = {site: _submit(site, group) for site in sites if site not in refused}
    yield from (failed_site(site, problem) for site, problem in refused.items())
    for site, future in futures.items():
        try:
            yield _await(future, group.dask)
        except Exception as error:
            yield failed_site(site, explain(error).finding)


def _submit(site: Path, group: GroupRequest) -> PrefectFuture[Sealed[SiteResult]]:
    job = SiteJob(
        site, group.month, group.languages, group.pdf, group.deliver, group.unattended, secret_on_demand
    )
    name = site.name.replace("{", "{{").replace("}", "}}")  # Prefect takes it as a template
    return retrying(site_task, group.settings.schedule).with_options(task_run_name=name).submit(Sealed(job))


def _await(future: PrefectFuture[Sealed[SiteResult]], dask: str | None) -> SiteResult:
    while dask:
        try:
            return future.result(timeout=_WAIT_FOR_A_WORKER_SECONDS).value
        except TimeoutError:
            # Dask would wait for ever for a worker to come back.
            if not _workers_at(dask):
                raise PassingError("sites.no_workers", address=dask) from None
    return future.result().value


def _task_runner(request: GroupRequest) -> TaskRunner[Any]:
    if not request.dask:
        return ThreadPoolTaskRunner(max_workers=request.at_once or os.cpu_count())
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise InputError("sites.needs_dask") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    if not _workers_at(request.dask):
        raise PassingError("sites.no_workers", address=request.dask)
    return DaskTaskRunner(address=request.dask)


def _workers_at(address: str) -> int:
    from distributed import Client

    try:
        with Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:
            return client.scheduler_info()["n_workers"]
    except (OSError, ValueError) as error:
        fault: type[SiyanaError] = PassingError if isinstance(error, OSError) else InputError
        raise fault("sites.no_scheduler", address=address, cause=safe_cause(error)) from None
