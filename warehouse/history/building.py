"""The order of the models, and their results as frames."""

from datetime import datetime
from pathlib import Path

import pandas as pd

from ...domain import history
from ...domain.errors import InputError
from ...domain.findings import Finding
from ...domain.frames import Schema, conform
from ...domain.month import Month
from ...domain.settings import Settings
from ..database import Warehouse
from ..id_matching import near_misses
from ..sql import Connection, build, frame, records, scratch
from .inputs import put_settings, put_spellings
from .period import check_month
from .shift_clock import shift_functions

MODELS = Path(__file__).parents[1] / "models"

_RECORD_MODELS = ("counted_jobs", "counted_costs", "register", "currencies", "log_facts")
# Each model, and the large ones that nothing after it reads.
_MODELS = {
    "fleet": (),
    "parts": (),
    "windows": (),
    "ledger": ("counted_costs",),
    "timed_jobs": ("counted_jobs",),
    "stop_jobs": (),
    "merged_stops": (),
    "timeline": ("merged_stops",),
    "meter_spans": (),
    "metered_marks": (),
    "machine_hours": (),
    "clocked_timeline": ("timeline",),
    "site_silences": (),
    "machine_silences": (),
    "silences": (),
    "part_stops": (),
    "tracked_parts": (),
    "lives": (),
    "recorded_costs": (),
    "pm_practice": (),
    "ledger_years": (),
    "yearly_costs": (),
    "machine_figures": (),
}
_FRAMES: dict[str, Schema] = {
    "machines": history.MACHINES,
    "stops": history.STOPS,
    "lives": history.LIVES,
    "component_lives": history.COMPONENT_LIVES,
    "components": history.COMPONENTS,
    "machine_months": history.MACHINE_MONTHS,
    "yearly_costs": history.YEARLY_COSTS,
}
_KEPT_FRAMES = ("stops", "lives", "component_lives", "yearly_costs")


def build_history(warehouse: Warehouse, settings: Settings, month: Month, now: datetime) -> history.History:
    """The records up to the end of `month`. Also leaves them in the `last_*` tables, for querying."""
    check_month(warehouse.connection, month, now)
    with (
        shift_functions(warehouse.connection, list(settings.calendars.values())),
        warehouse.transaction() as connection,
        scratch(connection),
    ):
        _run_models(connection, settings, month, now)
        frames = {name: _frame(connection, name, month) for name in _FRAMES}
        (span,) = records(connection, _text("frames/span"))
        return history.History(month, min(month.end, now), **span, **frames, findings=_findings(connection))


def _run_models(connection: Connection, settings: Settings, month: Month, now: datetime) -> None:
    connection.execute(_text("macros"))
    connection.execute(f"SET VARIABLE recent_months = {history.RECENT_MONTHS}")
    put_settings(connection, settings, month, now)
    for name in _RECORD_MODELS:
        build(connection, MODELS / f"{name}.sql")
    put_spellings(connection)
    for name, finished_with in _MODELS.items():
        build(connection, MODELS / f"{name}.sql")
        if name == "fleet":
            _check_calendars(connection)
        for table in finished_with:
            connection.execute(f"DROP TABLE {table}")


def _check_calendars(connection: Connection) -> None:
    """Counting an eight-hour machine round the clock would treble its MTBF."""
    unknown = records(
        connection,
        """SELECT calendar_name AS calendar, min(asset_id) AS example, to_json(calendar_name)::VARCHAR AS quoted
           FROM fleet WHERE calendar_name IS NOT NULL AND calendar IS NULL GROUP BY calendar_name ORDER BY 1""",
    )
    if unknown:
        raise InputError("calendar.not_defined", **unknown[0])


def _frame(connection: Connection, name: str, month: Month) -> pd.DataFrame:
    query = _text(f"frames/{name}")
    if name not in _KEPT_FRAMES:
        return conform(frame(connection, query), _FRAMES[name])
    connection.execute(f"""
        CREATE OR REPLACE TABLE last_{name} AS
        SELECT '{month}' AS report_month, asset_id, result.* FROM ({query}) AS result JOIN fleet USING (machine)
        """)
    return conform(frame(connection, query), _FRAMES[name])


def _findings(connection: Connection) -> tuple[Finding, ...]:
    """Each file selects `code` and `severity`, perhaps `asset_id`, and its messages' values."""
    findings = []
    for file in sorted((MODELS / "findings").glob("*.sql")):
        for row in records(connection, file.read_text(encoding="utf-8")):
            code, severity, asset_id = row.pop("code"), row.pop("severity"), row.pop("asset_id", None)
            values = {name: value for name, value in row.items() if value is not None}
            findings.append(Finding(code, values, asset_id, severity))
    ids = frame(connection, "SELECT asset_id, in_register FROM fleet")
    unlisted, listed = (ids["asset_id"][ids["in_register"] == side].tolist() for side in (False, True))
    return (*findings, *near_misses(unlisted, listed))


def _text(model: str) -> str:
    return (MODELS / f"{model}.sql").read_text(encoding="utf-8")
