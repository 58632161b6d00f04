"""The month and the settings, as the small tables that the models join."""

from datetime import datetime, timedelta

import pyarrow as pa

from ...domain.month import Month
from ...domain.settings import Settings
from ...domain.text import fold
from ..sql import Connection, put

SPELLED = {
    "spellings": """
        SELECT unnest([asset_type, department, calendar]) FROM (FROM register UNION ALL BY NAME FROM types)
        UNION SELECT asset_type FROM counted_jobs""",
    "part_spellings": "SELECT DISTINCT part FROM readings",
}


def put_settings(connection: Connection, settings: Settings, month: Month, now: datetime) -> None:
    period = {
        "month_start": month.start,
        "month_end": month.end,
        "as_of": min(month.end, now),
        "cutoff": min(month.end, now + timedelta(microseconds=1)),  # records from here on play no part
    }
    currency = settings.site.currency
    site = {
        "is_hospital": settings.site.sector == "hospital",
        "site_currency": currency.strip().upper() if currency else None,
    }
    columns = {"is_hospital": "BOOLEAN", "site_currency": "VARCHAR"}
    put(connection, "report", dict.fromkeys(period, "TIMESTAMP") | columns, [period | site])
    rates = {code.strip().upper(): rate for code, rate in settings.economics.exchange_rates.items()}
    put(
        connection,
        "exchange_rates",
        {"currency": "VARCHAR", "rate": "DOUBLE"},
        [{"currency": code, "rate": rate} for code, rate in rates.items()],
    )
    _put_types(connection, settings)
    _put_calendars(connection, settings)


def put_spellings(connection: Connection, name: str) -> None:
    """Every name that the query in SPELLED finds, with the key that all its spellings share."""
    found = connection.execute(SPELLED[name]).fetchall()
    keys = {text: key for (text,) in found if text is not None and (key := fold(text))}
    table = pa.table({"spelling": list(keys), "key": list(keys.values())})
    put(connection, name, {"spelling": "VARCHAR", "key": "VARCHAR"}, table)


def _put_types(connection: Connection, settings: Settings) -> None:
    described = connection.execute("DESCRIBE SELECT * EXCLUDE (asset_id) FROM assets").fetchall()
    columns = {("type_key" if name == "asset_key" else name): kind for name, kind, *_ in described}
    entries = {
        fold(name): {"type_key": fold(name), "asset_type": name, **defaults.model_dump()}
        for name, defaults in reversed(settings.types.items())
    }
    put(connection, "types", columns, list(entries.values()))


def _put_calendars(connection: Connection, settings: Settings) -> None:
    entries = {
        fold(name): {"calendar": number, "calendar_key": fold(name), "daily_hours": calendar.hours_per_day}
        for number, (name, calendar) in enumerate(settings.calendars.items())
    }
    columns = {"calendar": "INTEGER", "calendar_key": "VARCHAR", "daily_hours": "DOUBLE"}
    put(connection, "calendars", columns, list(entries.values()))
