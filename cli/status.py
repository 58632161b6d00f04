"""What `siyana status` prints."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from ..domain.errors import PassingError
from ..domain.findings import Finding
from ..domain.month import Month
from ..domain.secrets import redact
from ..domain.settings import Settings
from ..flows.delivery.schedule import next_run
from ..flows.delivery.status import month_record, restore, standing
from ..flows.run.site import site_warehouse
from ..flows.serving.presence import served_at, was_paused
from ..warehouse.deliveries import Attempt
from ..warehouse.runs import Run
from ..warehouse.storage.backups import backups_of
from .terminal import Terminal

EARLIER_RUNS_SHOWN = 5


def tell_standing(settings: Settings, runs_file: Path | None, terminal: Terminal) -> None:
    when, address = next_run(settings.now(), settings.schedule), served_at(settings)
    state = "not_served" if address is None else "served" if address else "starting"
    if state == "served" and was_paused(settings):
        state = "paused"
    terminal.say(f"status.next.{state}", when=f"{when:%Y-%m-%d %H:%M}", url=address)
    try:
        site = standing(settings, runs_file)
    except PassingError as error:
        terminal.say("status.busy", cause=error.finding)
        return
    if site.runs:
        terminal.say("status.last_run", run=_run_line(site.runs[0], settings))
    else:
        terminal.say("status.no_runs")
    for backup in backups_of((runs_file or site_warehouse(settings)).resolve())[:1]:
        terminal.say("status.backup", file=backup.name)
    if site.owed:
        terminal.say("status.owed", months=[str(month) for month in site.owed])
    latest = {(item.month, item.kind, item.recipient): item for item in site.attempts}
    _tell_attempts(list(latest.values()), settings, terminal)
    earlier = site.runs[1 : 1 + EARLIER_RUNS_SHOWN]
    _tell_list("status.earlier_runs", [_run_line(run, settings) for run in earlier], terminal)


def tell_month(
    settings: Settings, month: Month, runs_file: Path | None, out: Path | None, terminal: Terminal
) -> None:
    record = month_record(settings, month, runs_file)
    terminal.say("status.month", month=month)
    _tell_list("status.runs", [_run_line(run, settings) for run in record.runs], terminal)
    _tell_attempts(record.attempts, settings, terminal)
    if run := record.run:
        terminal.line()
        terminal.say("status.about_run", run=run.run_id, version=run.version)
        inputs = [
            Finding("status.input", {**vars(item), "file": " ".join(filter(None, (item.file, item.sheet)))})
            for item in record.inputs
        ]
        _tell_list("status.inputs", inputs, terminal)
        _tell_list("status.settings", [Finding("status.verbatim", {"text": record.settings_json})], terminal)
        _tell_list("status.page_one", record.page_one, terminal)
    if out:
        terminal.say("run.written", folder=str(out), files=restore(record, out))


def _run_line(run: Run, settings: Settings) -> Finding:
    values = {**vars(run), "when": site_time(run.started_at, settings), "run_id": run.run_id[:8]}
    return Finding(f"status.run.{run.outcome}", values)


def _tell_attempts(attempts: Sequence[Attempt], settings: Settings, terminal: Terminal) -> None:
    lines = [
        Finding(f"status.attempt.{item.outcome}", {**vars(item), "when": site_time(item.tried_at, settings)})
        for item in attempts
    ]
    _tell_list("status.deliveries", lines, terminal)


def _tell_list(heading: str, lines: Sequence[Finding], terminal: Terminal) -> None:
    if lines:
        terminal.line()
        terminal.say(heading)
    for line in lines:
        try:
            # An earlier release could store an address with its password.
            terminal.line(redact(f"- {terminal.language.finding(line)}"))
        except KeyError:  # stored by a release whose messages differed
            terminal.line(f"- {line.code} {dict(line.values)}")


def site_time(utc: datetime, settings: Settings) -> str:
    zone = ZoneInfo(settings.site.timezone) if settings.site.timezone else None
    return f"{utc.replace(tzinfo=UTC).astimezone(zone):%Y-%m-%d %H:%M}"
