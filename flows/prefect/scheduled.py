"""The flow that the schedule starts: it does whatever the site is owed."""

from functools import partial
from pathlib import Path
from uuid import UUID

from prefect.client.orchestration import get_client
from prefect.flow_engine import run_flow

from ...domain.errors import InputError, SiyanaError
from ...domain.findings import Finding
from ...domain.month import Month
from ...domain.settings import Settings, find_settings
from ..delivery.cycle import resume_cycle
from ..delivery.owed import is_settled, owed_months
from ..run.site import unattended_request
from ..runtime.faults import in_sequence
from ..sites.combined import GroupRequest
from .group import run_group
from .monthly import run_month_flow
from .session import prefect_session
from .stages import UNDER_PREFECT
from .wrapping import Sealed, flow


class StillOwedError(InputError):
    """The run did what it could, and its notices have gone."""


@flow("siyana-monthly")
def scheduled_flow(
    folder: str, config: str | None = None, pdf: bool = True, sites: bool = False, dask: str | None = None
) -> Sealed[list[Finding]]:
    """Reports on the month just ended, and first on any that were missed."""
    settings = find_settings([Path(folder)], Path(config) if config else None)
    group = partial(GroupRequest, Path(folder), settings, pdf=pdf, dask=dask, unattended=True)
    told: list[Finding] = []
    all_settled = True
    for month in owed_months(settings):
        try:
            told += _group_month(group(month)) if sites else _site_month(settings, month, pdf)
        except SiyanaError as error:
            told.append(Finding("serve.month_failed", {"month": str(month), "cause": error.finding}))
        all_settled &= is_settled(settings, month)
    if not all_settled:
        raise StillOwedError("serve.still_owed", details=in_sequence(told))
    return Sealed(told or [Finding("serve.nothing_owed")])


def carry_out(flow_run_id: UUID) -> list[Finding]:
    with prefect_session():
        with get_client(sync_client=True) as client:
            flow_run = client.read_flow_run(flow_run_id)
        sealed = run_flow(scheduled_flow, flow_run=flow_run)
    assert isinstance(sealed, Sealed)
    return sealed.value


def _site_month(settings: Settings, month: Month, pdf: bool) -> list[Finding]:
    request = unattended_request(settings, month, pdf=pdf)
    if (told := resume_cycle(request, UNDER_PREFECT)) is not None:
        return told
    cycle = run_month_flow(request, deliver=True, unattended=True)
    outputs = cycle.outcome.outputs
    return [_written(month, outputs.folder), *outputs.findings, *cycle.deliveries]


def _group_month(request: GroupRequest) -> list[Finding]:
    outcome = run_group(request, lambda _: None)
    comparison, outputs = outcome.comparison, outcome.outputs
    late = [
        Finding("sites.problem", {"site": site.folder, "status": site.status, "problem": site.problem})
        for site in comparison.sites
        if site.problem
    ]
    return [_written(comparison.month, outputs.folder), *outputs.findings, *late, *outcome.deliveries]


def _written(month: Month, folder: Path) -> Finding:
    return Finding("serve.month_written", {"month": str(month), "folder": str(folder)})
