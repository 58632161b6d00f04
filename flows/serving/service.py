"""The loop of `siyana serve`. Each run has a process to itself, so no fault in a run ends the loop."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from uuid import UUID

from ...domain.errors import SiyanaError
from ...domain.findings import Finding
from ...domain.secrets import password
from ...domain.settings import Settings, find_settings
from ..delivery.notices import send_notice
from ..delivery.owed import owed_months
from ..delivery.schedule import next_run
from ..prefect.deployment import Deployment
from ..prefect.scheduled import StillOwedError, carry_out
from ..prefect.server import OwnServer
from ..prefect.session import environment_for_child, prefect_session, ui_url
from ..run.site import site_lock
from ..runtime.child import Child
from ..runtime.faults import PrefectDownError, explain
from .presence import announce_address, note_pause, was_paused

_POLL_SECONDS = 3
_LATE_SECONDS = 300


@dataclass(frozen=True)
class ServeOptions:
    config: Path | None = None
    pdf: bool = True
    sites: bool = False  # the folder holds site folders
    dask: str | None = None
    port: int | None = None  # of its own server
    once: bool = False  # do what is owed, then stop


def serve(settings: Settings, options: ServeOptions, tell: Callable[[Finding], None]) -> bool:
    """Serves the current folder. Returns only with `once`, and then says whether nothing is left owed."""
    with site_lock(settings, "serve", wait_seconds=5):
        announce_address(settings, "")
        with prefect_session(lasting=True, port=options.port) as server:
            announce_address(settings, ui_url())
            service = _Service(settings, options, server, tell)
            service.attend()
            while not options.once:
                time.sleep(_POLL_SECONDS)
                service.attend()
            return not owed_months(service.settings)


class _Service:
    def __init__(
        self,
        settings: Settings,
        options: ServeOptions,
        server: OwnServer | None,
        tell: Callable[[Finding], None],
    ) -> None:
        self.settings = settings
        self._folder = Path.cwd()
        self._options = options
        self._server = server
        self._tell = tell
        self._deployment: Deployment | None = None
        self._is_registered = False
        self._is_paused = was_paused(settings)  # as last seen, which holds while the server is down
        self._last_complaint: dict[str, Finding] = {}
        self._catch_up_at = 0.0  # on the wall clock, which goes on while the computer sleeps

    def attend(self) -> None:
        """Starts the run that is due, if one is."""
        self._reload_settings()
        try:
            deployment = self._connect()
            if self._last_complaint.pop("server", None):
                self._catch_up_at = 0
            if self._note_pause(deployment.is_paused()):
                self._tell_next_run()
            run = deployment.due_run()  # while it is paused, only one that a person has started
            if run is None and self._should_catch_up():
                run = deployment.new_run()
            if run is not None:
                self._carry_out(deployment, run)
        except Exception as error:
            self._is_registered = False
            fault = explain(error).finding
            if self._server and not self._server.is_running and isinstance(error, PrefectDownError):
                return  # it is started again at the next turn
            self._complain("server", Finding("serve.trouble", {"cause": fault}))
            if self._should_catch_up():
                self._send_notices(fault)

    def _reload_settings(self) -> None:
        """Broken settings fail the run; the last good ones still say whom to tell."""
        try:
            settings = find_settings([self._folder], self._options.config)
        except SiyanaError as error:
            self._complain("settings", error.finding)
            return
        if self._last_complaint.pop("settings", None) or settings != self.settings:
            self.settings, self._is_registered, self._catch_up_at = settings, False, 0

    def _connect(self) -> Deployment:
        if self._server and not self._server.is_running:
            self._tell(Finding("serve.restarting"))
            self._is_registered, self._catch_up_at = False, 0
            self._server.start()
        if self._deployment is None or not self._is_registered:
            options = self._options
            parameters = {
                "folder": str(self._folder),
                "config": options.config and str(options.config.resolve()),
                "pdf": options.pdf,
                "sites": options.sites,
                "dask": options.dask,
            }
            earlier, self._deployment = (
                self._deployment,
                Deployment(self.settings, parameters, paused=self._is_paused),
            )
            if earlier and earlier.name != self._deployment.name:
                earlier.retire()
            self._deployment.close_unfinished_runs()
            self._is_registered = True
            self._check_mail_password()
            self._note_pause(self._deployment.is_paused())
            self._tell_next_run()
        return self._deployment

    def _note_pause(self, is_paused: bool) -> bool:
        """Says whether that is news."""
        is_news = is_paused != self._is_paused
        if is_news:
            self._is_paused, self._catch_up_at = is_paused, 0
            note_pause(self.settings, is_paused)
        return is_news

    def _check_mail_password(self) -> None:
        """Tells of a missing one now, not in a month. Once read, it is there if the server goes down."""
        if self.settings.email and self.settings.email.password_env:
            try:
                password(self.settings.email.password_env)
            except SiyanaError as error:
                self._tell(error.finding)

    def _tell_next_run(self) -> None:
        if self._is_paused:
            self._tell(Finding("serve.paused"))
        elif not self._options.once:
            when = next_run(self.settings.now(), self.settings.schedule)
            self._tell(
                Finding("serve.waiting", {"url": ui_url(), "day": when.isoformat(), "time": f"{when:%H:%M}"})
            )

    def _should_catch_up(self) -> bool:
        if self._is_paused or time.time() < self._catch_up_at:
            return False
        self._postpone_catching_up()
        return bool(owed_months(self.settings))

    def _postpone_catching_up(self) -> None:
        """No later than just after the next scheduled run, in case the server does not start that."""
        now, schedule = self.settings.now(), self.settings.schedule
        overdue_in = (next_run(now, schedule) - now).total_seconds() + _LATE_SECONDS
        self._catch_up_at = time.time() + min(schedule.rerun_hours * 3600, overdue_in)

    def _carry_out(self, deployment: Deployment, run: UUID) -> None:
        deployment.claim(run)
        try:
            with Child(partial(carry_out, run), environment_for_child()) as child:
                while not child.ends_within(_POLL_SECONDS):
                    if self._server and not self._server.is_running:
                        return
                    with suppress(PrefectDownError):
                        if deployment.is_cancelled(run):
                            break
                else:
                    self._report(child)
        except KeyboardInterrupt:
            with suppress(PrefectDownError):
                deployment.close_unfinished_runs()
            raise
        self._postpone_catching_up()
        deployment.close_unfinished_runs()
        self._tell_next_run()

    def _report(self, child: Child[list[Finding]]) -> None:
        try:
            for finding in child.result():
                self._tell(finding)
        except StillOwedError as error:
            self._tell(error.finding)
        except SiyanaError as error:
            self._tell(error.finding)
            self._send_notices(error.finding)

    def _send_notices(self, cause: Finding) -> None:
        for month in owed_months(self.settings):
            for finding in send_notice(self.settings, month, "failed", cause):
                self._tell(finding)

    def _complain(self, subject: str, finding: Finding) -> None:
        """Once, for as long as the trouble stays the same."""
        if self._last_complaint.get(subject) != finding:
            self._last_complaint[subject] = finding
            self._tell(finding)
