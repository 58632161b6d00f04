"""Runs the models, and hands their results over as frames."""

from datetime import datetime
from functools import partial
from typing import Any

from ...domain.errors import InputError
from ...domain.findings import Finding
from ...domain.month import Month
from ...domain.schema import history
from ...domain.schema.frames import Schema
from ...domain.settings import Settings
from ..database import Warehouse
from ..id_matching import near_misses
from ..sql import Connection, read, records, scratch
from ..tuning import in_little_memory, stored_jobs, unswapped_joins
from .aliases import put_aliases
from .fetching import Holder, Lookups, fetch
from .graph import Step, model_steps, references, run_steps
from .inputs import SPELLED, put_settings, put_spellings
from .period import DATED_JOBS, check_month, record_span
from .repricing import MODELS, Repricer
from .shift_clock import shift_functions
from .summer_time import clock_changes
from .texts import PartReader, put_readings

MOST_JOBS_IN_MEMORY = 2_000_000
_LONG_FRAMES = ("jobs", "stops", "lives", "component_lives", "machine_months", "exposure")
_FRAMES: dict[str, Schema] = {
    "machines": history.MACHINES,
    "components": history.COMPONENTS,
    "machine_months": history.MACHINE_MONTHS,
    "exposure": history.EXPOSURE,
    "face_value_lives": history.LIVES,
    "pm_tasks": history.PM_TASKS,
    "pm_orders": history.PM_ORDERS,
    "open_repairs": history.OPEN_JOBS,
}
_KEPT_FRAMES: dict[str, Schema] = {
    "stops": history.STOPS,
    "lives": history.LIVES,
    "component_lives": history.COMPONENT_LIVES,
    "yearly_costs": history.YEARLY_COSTS,
}
_JOB_LOOKUPS = {
    "text": """SELECT description, component, part_name AS part, part_source, symptom
               FROM job_texts ORDER BY text""",
    "file_number": "SELECT file, sheet FROM standing_files ORDER BY recency",
}


def build_history(
    warehouse: Warehouse,
    settings: Settings,
    month: Month | None,
    now: datetime,
    read_parts: PartReader | None = None,
    repricer: Repricer | None = None,
) -> history.History:
    """The records up to the end of `month`. Also leaves them in the `last_*` tables, for querying.

    Without `month`, it is `default_month`. Without `read_parts`, a job's part is its recorded component.
    """
    build = partial(_build, warehouse, settings, month, now, read_parts, repricer)
    return in_little_memory(warehouse.connection, build, stored_jobs(warehouse.connection))


def _build(
    warehouse: Warehouse,
    settings: Settings,
    month: Month | None,
    now: datetime,
    read_parts: PartReader | None,
    repricer: Repricer | None,
) -> history.History:
    connection = warehouse.connection
    calendars, changes = list(settings.calendars.values()), clock_changes(settings.site.timezone)
    results = _Results(warehouse)
    # No transaction round the models: inside one, a dropped table keeps its memory.
    with unswapped_joins(connection), shift_functions(connection, calendars, changes), scratch(connection):
        span = record_span(connection, now)
        month = month or span.month
        check_month(span, month, now)
        connection.execute(read(MODELS / "setup" / "macros.sql"))
        connection.execute(f"SET VARIABLE recent_months = {history.RECENT_MONTHS}")
        connection.execute(f"SET VARIABLE report_month = '{month}'")
        connection.execute(f"CREATE OR REPLACE TEMP VIEW dated_jobs AS\n{read(DATED_JOBS)}")
        put_settings(connection, settings, month, now, span.last_job)
        in_python = {
            "known_calendars": Step(frozenset({"fleet"}), partial(_check_calendars, connection)),
            "aliases": Step(frozenset({"mentions", "register"}), partial(put_aliases, connection)),
            "readings": Step(frozenset({"texts"}), partial(put_readings, connection, read_parts)),
        } | {
            name: Step(references(connection, query), partial(put_spellings, connection, name))
            for name, query in SPELLED.items()
        }
        if repricer:
            in_python["repricer"] = repricer.step(connection)
        # Results are listed first, so that what they read is dropped as early as it can be.
        run_steps(connection, in_python | results.steps() | model_steps(connection, MODELS))
    results.take_kept()  # last, when the models' memory has been given back
    return history.History(
        month, min(month.end, now), **results.facts, **results.frames, findings=results.findings()
    )


class _Results:
    """The steps that take things out of the database, and what they took."""

    def __init__(self, warehouse: Warehouse) -> None:
        self._warehouse, self._connection = warehouse, warehouse.connection
        self._holder = Holder() if stored_jobs(self._connection) > MOST_JOBS_IN_MEMORY else None
        self._found: dict[str, list[Finding]] = {}
        self.frames: dict[str, Any] = {}
        self.facts: dict[str, Any] = {}

    def steps(self) -> dict[str, Step]:
        work = {
            **{f"findings/{file.stem}": self._find for file in sorted((MODELS / "findings").glob("*.sql"))},
            **{f"frames/{name}": self._take for name in _FRAMES},
            "frames/facts": self._take_facts,
        }
        steps = {name: Step(self._reads(name), partial(do, name)) for name, do in work.items()}
        return steps | {
            "jobs_frame": Step(self._reads("frames/jobs") | {"job_texts"}, self._take_jobs),
            "kept": Step(self._reads(*(f"frames/{name}" for name in _KEPT_FRAMES)), self._keep),
        }

    def findings(self) -> tuple[Finding, ...]:
        machines = self.frames["machines"]
        ids = (machines["asset_id"][machines["in_register"] == side].tolist() for side in (False, True))
        return (*(each for name in sorted(self._found) for each in self._found[name]), *near_misses(*ids))

    def _reads(self, *models: str) -> frozenset[str]:
        return frozenset(table for name in models for table in references(self._connection, _text(name)))

    def _find(self, model: str) -> None:
        """Each file selects `code` and `severity`, perhaps `asset_id`, and its messages' values."""
        self._found[model] = []
        for row in records(self._connection, _text(model)):
            code, severity, asset_id = row.pop("code"), row.pop("severity"), row.pop("asset_id", None)
            values = {name: value for name, value in row.items() if value is not None}
            self._found[model].append(Finding(code, values, asset_id, severity))

    def _take_facts(self, model: str) -> None:
        (facts,) = records(self._connection, _text(model))
        self.facts = facts | {"durations": tuple(facts["durations"])}

    def _take(self, model: str) -> None:
        name = model.removeprefix("frames/")
        self._fetch(name, _text(model), _FRAMES[name])

    def _take_jobs(self) -> None:
        lookups = {key: self._connection.sql(query).to_arrow_table() for key, query in _JOB_LOOKUPS.items()}
        self._fetch("jobs", _text("frames/jobs"), history.JOBS, lookups)

    def _keep(self) -> None:
        with self._warehouse.transaction():
            for name in _KEPT_FRAMES:
                self._connection.execute(f"CREATE OR REPLACE TABLE last_{name} AS\n{_text(f'frames/{name}')}")

    def take_kept(self) -> None:
        for name, schema in _KEPT_FRAMES.items():
            self._fetch(name, f"FROM last_{name}", schema)

    def _fetch(self, name: str, query: str, schema: Schema, lookups: Lookups | None = None) -> None:
        take = partial(self._holder.hold, name) if self._holder and name in _LONG_FRAMES else fetch
        self.frames[name] = take(self._connection, query, schema, lookups)


def _check_calendars(connection: Connection) -> None:
    """Counting an eight-hour machine round the clock would treble its MTBF."""
    unknown = records(
        connection,
        """SELECT calendar_name AS calendar, to_json(calendar_name)::VARCHAR AS quoted,
                  min(asset_id) AS example
           FROM fleet WHERE calendar_name IS NOT NULL AND fleet.calendar IS NULL
           GROUP BY calendar_name ORDER BY calendar_name""",
    )
    if unknown:
        raise InputError("calendar.not_defined", **unknown[0])


def _text(model: str) -> str:
    return read(MODELS / f"{model}.sql")
