"""The order of the models, and their results as frames."""

from datetime import datetime
from pathlib import Path

from ...domain.errors import InputError
from ...domain.findings import Finding
from ...domain.month import Month
from ...domain.schema import history
from ...domain.schema.frames import Schema, conform
from ...domain.settings import Settings
from ..database import Warehouse
from ..id_matching import near_misses
from ..sql import Connection, build, frame, read, records, scratch
from .inputs import put_settings, put_spellings
from .period import check_month
from .shift_clock import shift_functions

MODELS = Path(__file__).parents[1] / "models"

_RECORD_MODELS = ("counted_jobs", "counted_costs", "register", "currencies", "log_facts")
_MODELS = (
    *("parts", "windows", "ledger", "timed_jobs"),
    *("stop_jobs", "merged_stops", "timeline"),
    *("meter_spans", "metered_marks", "machine_hours", "clocked_timeline"),
    *("site_silences", "shared_silences", "machine_silences", "silences"),
    *("part_stops", "tracked_parts", "recorded_costs", "pm_practice"),
    *("ledger_years", "yearly_costs", "machine_figures", "lives"),
)
# To spare memory, a large model is dropped once its last reader has run.
_LAST_READER_OF = {
    "timed_jobs": "counted_jobs",
    "timeline": "merged_stops",
    "clocked_timeline": "timeline",
    "machine_figures": "stop_jobs",
}
_FRAMES: dict[str, Schema] = {
    "machines": history.MACHINES,
    "components": history.COMPONENTS,
    "machine_months": history.MACHINE_MONTHS,
    "face_value_lives": history.LIVES,
}
_KEPT_FRAMES: dict[str, Schema] = {
    "stops": history.STOPS,
    "lives": history.LIVES,
    "component_lives": history.COMPONENT_LIVES,
    "yearly_costs": history.YEARLY_COSTS,
}


def build_history(warehouse: Warehouse, settings: Settings, month: Month, now: datetime) -> history.History:
    """The records up to the end of `month`. Also leaves them in the `last_*` tables, for querying."""
    check_month(warehouse.connection, month, now)
    connection = warehouse.connection
    # No transaction round the models: inside one, a dropped table keeps its memory.
    with shift_functions(connection, list(settings.calendars.values())), scratch(connection):
        _run_models(connection, settings, month, now)
        (span,) = records(connection, _text("frames/span"))
        findings = _findings(connection)
        frames = {name: frame(connection, _text(f"frames/{name}")) for name in _FRAMES}
        with warehouse.transaction():
            for name in _KEPT_FRAMES:
                connection.execute(f"CREATE OR REPLACE TABLE last_{name} AS\n{_text(f'frames/{name}')}")
    for name in _KEPT_FRAMES:
        frames[name] = frame(connection, f"SELECT * EXCLUDE (report_month, asset_id) FROM last_{name}")
    typed = {
        name: conform(frames[name][list(schema)], schema) for name, schema in (_FRAMES | _KEPT_FRAMES).items()
    }
    as_of, first, latest = min(month.end, now), span["first_record"], span["latest_record"]
    return history.History(month, as_of, first, latest, **typed, findings=findings)


def _run_models(connection: Connection, settings: Settings, month: Month, now: datetime) -> None:
    connection.execute(_text("macros"))
    connection.execute(f"SET VARIABLE recent_months = {history.RECENT_MONTHS}")
    connection.execute(f"SET VARIABLE report_month = '{month}'")
    put_settings(connection, settings, month, now)
    for name in _RECORD_MODELS:
        build(connection, MODELS / f"{name}.sql")
    put_spellings(connection)
    build(connection, MODELS / "fleet.sql")
    _check_calendars(connection)
    for name in _MODELS:
        build(connection, MODELS / f"{name}.sql")
        if name in _LAST_READER_OF:
            connection.execute(f"DROP TABLE {_LAST_READER_OF[name]}")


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


def _findings(connection: Connection) -> tuple[Finding, ...]:
    """Each file selects `code` and `severity`, perhaps `asset_id`, and its messages' values."""
    findings = []
    for file in sorted((MODELS / "findings").glob("*.sql")):
        for row in records(connection, read(file)):
            code, severity, asset_id = row.pop("code"), row.pop("severity"), row.pop("asset_id", None)
            values = {name: value for name, value in row.items() if value is not None}
            findings.append(Finding(code, values, asset_id, severity))
    ids = frame(connection, "SELECT asset_id, in_register FROM fleet")
    unlisted, listed = (ids["asset_id"][ids["in_register"] == side].tolist() for side in (False, True))
    return (*findings, *near_misses(unlisted, listed))


def _text(model: str) -> str:
    return read(MODELS / f"{model}.sql")
