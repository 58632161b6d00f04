"""A site's deployment on the Prefect server, and its runs."""

import hashlib
import re
import socket
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

import tzlocal
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.actions import DeploymentScheduleCreate
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.client.schemas.objects import StateType
from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.schedules import CronSchedule, RRuleSchedule
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.states import Cancelled, Crashed, Pending
from prefect.types.entrypoint import EntrypointType

from ...domain.settings import Settings
from ..run.site import site_digest, site_name
from .scheduled import scheduled_flow
from .session import reaching_prefect

_SHORTEST_MONTH_DAYS = 28
_UNFINISHED = [StateType.PENDING, StateType.RUNNING, StateType.CANCELLING]


def monthly_schedule(settings: Settings) -> CronSchedule | RRuleSchedule:
    when, zone = settings.schedule, settings.site.timezone or tzlocal.get_localzone_name() or "UTC"
    if when.day <= _SHORTEST_MONTH_DAYS:
        return CronSchedule(cron=f"{when.minute} {when.hour} {when.day} * *", timezone=zone)
    # Cron would skip a month that lacks the day. This takes the last of these days that it has.
    days = ",".join(map(str, range(_SHORTEST_MONTH_DAYS, when.day + 1)))
    start = datetime(2020, 1, 1, when.hour, when.minute, tzinfo=ZoneInfo(zone))
    rule = f"DTSTART:{start:%Y%m%dT%H%M%S}\nRRULE:FREQ=MONTHLY;BYMONTHDAY={days};BYSETPOS=-1"
    return RRuleSchedule(rrule=rule, timezone=zone)


def deployment_name(settings: Settings) -> str:
    """Sites on different computers may share a server, a name and even a path."""
    place = hashlib.sha256(f"{socket.gethostname()} {site_digest(settings)}".encode()).hexdigest()[:8]
    return "-".join([*re.findall(r"\w+", site_name(settings)[:60]), place])


class Deployment:
    def __init__(self, settings: Settings, parameters: Mapping[str, Any], *, paused: bool = False) -> None:
        """Creates it, or brings its schedule up to date. One that someone has paused stays so."""
        self.name = deployment_name(settings)
        with _client() as client:
            try:
                known = client.read_deployment_by_name(f"{scheduled_flow.name}/{self.name}")
            except ObjectNotFound:
                known = None
            schedule = DeploymentScheduleCreate(
                schedule=monthly_schedule(settings), active=not (known and _is_switched_off(known))
            )
            registered = RunnerDeployment.from_flow(
                scheduled_flow,
                name=self.name,
                schedules=[schedule],
                paused=known.paused if known else paused,
                parameters=dict(parameters),
                tags=["siyana"],
                entrypoint_type=EntrypointType.MODULE_PATH,
            ).apply()
        assert isinstance(registered, UUID)
        self._id = registered

    def is_paused(self) -> bool:
        with _client() as client:
            deployment = client.read_deployment(self._id)
        return deployment.paused or _is_switched_off(deployment)

    def due_run(self) -> UUID | None:
        with _client() as client:
            runs = client.get_scheduled_flow_runs_for_deployments([self._id], datetime.now(UTC), limit=1)
        return runs[0].id if runs else None

    def new_run(self) -> UUID:
        with _client() as client:
            return client.create_flow_run_from_deployment(self._id, tags=["catch-up"]).id

    def claim(self, run: UUID) -> None:
        with _client() as client:
            client.set_flow_run_state(run, Pending())

    def is_cancelled(self, run: UUID) -> bool:
        with _client() as client:
            return client.read_flow_run(run).state_type in (StateType.CANCELLING, StateType.CANCELLED)

    def close_unfinished_runs(self) -> None:
        """Call when none is really running. A killed process leaves its flows shown as running for ever."""
        unfinished = {"state": {"type": {"any_": _UNFINISHED}}}
        with _client() as client:
            runs = client.read_flow_runs(
                deployment_filter=DeploymentFilter.model_validate({"id": {"any_": [self._id]}}),
                flow_run_filter=FlowRunFilter.model_validate(unfinished),
            )
            while runs:
                for run in runs:
                    closed = Cancelled() if run.state_type == StateType.CANCELLING else Crashed()
                    client.set_flow_run_state(run.id, closed, force=True)
                beneath = {**unfinished, "parent_flow_run_id": {"any_": [run.id for run in runs]}}
                runs = client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(beneath))

    def retire(self) -> None:
        with _client() as client:
            client.delete_deployment(self._id)


def _is_switched_off(deployment: DeploymentResponse) -> bool:
    """Prefect's UI has a switch for the deployment, and another for each of its schedules."""
    return bool(deployment.schedules) and not any(schedule.active for schedule in deployment.schedules)


@contextmanager
def _client() -> Iterator[SyncPrefectClient]:
    with reaching_prefect(), get_client(sync_client=True) as client:
        yield client
