"""pm-calendar.ics: each machine's next PM as an all-day event."""

from collections.abc import Mapping, Sequence
from datetime import UTC, timedelta
from pathlib import Path
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from icalendar import Calendar, Event

from ...analysis.results.report import Report
from ...domain.language import Language
from ...domain.month import Month
from ...domain.settings import Settings
from ...domain.text import id_key
from ..verdicts import pm_in_brief
from ..wording import machine_name, one_line

_COLUMNS = ["asset_id", "name", "name_ar", "pm_next_due", "pm_policy", "pm_advised_days", "pm_current_days"]
_EPOCH = Month(1900, 1)


def write_calendar(report: Report, settings: Settings, languages: Sequence[Language], file: Path) -> None:
    site = settings.site.name or settings.site.name_ar or ""
    title = " / ".join(language.text("export.pm") for language in languages)
    calendar = Calendar()
    calendar.add("prodid", "-//Siyana//PM calendar//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", title)
    machines = report.machines
    due = machines.loc[machines["active"] & machines["pm_next_due"].notna(), _COLUMNS]
    for row in due.to_dict("records"):
        # Nobody looks at last spring's page of a diary, so what is overdue goes on the first day ahead.
        day = max(row["pm_next_due"].date(), report.as_of.date())
        event = Event()
        # The same id with a higher sequence makes a later month's import move the event, not repeat it.
        event.add("uid", f"{uuid5(NAMESPACE_OID, repr((site, id_key(row['asset_id']))))}@siyana")
        event.add("sequence", report.month.months_since(_EPOCH))
        event.add("dtstamp", report.as_of.replace(tzinfo=UTC))
        event.add("dtstart", day)
        event.add("dtend", day + timedelta(days=1))
        event.add("summary", one_line(f"{row['asset_id']}: {title}"))
        event.add("description", "\n".join(_describe(row, language) for language in languages))
        calendar.add_component(event)
    file.write_bytes(calendar.to_ical())


def _describe(row: Mapping[Any, Any], language: Language) -> str:
    name = language.isolate(machine_name(row, language) or row["asset_id"])
    due = language.text("export.due", day=row["pm_next_due"])
    return one_line(f"{name}: {pm_in_brief(row, language)}. {due}")
