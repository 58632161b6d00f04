"""pm-calendar.ics: each machine's next PM as an all-day event."""

import re
from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ...domain.month import Month
from ...domain.settings import Settings
from ...domain.text import id_key
from ..verdicts import pm_in_brief
from ..wording import machine_name, one_line

_COLUMNS = ["asset_id", "name", "name_ar", "pm_next_due", "pm_policy", "pm_advised_days", "pm_current_days"]
_EPOCH = Month(1900, 1)
_LINE_OF_WHOLE_CHARACTERS = re.compile(rb".{1,74}(?![\x80-\xbf])")


def write_calendar(report: Report, settings: Settings, languages: Sequence[Language], file: Path) -> None:
    site = settings.site.name_in("en") or ""
    title = " / ".join(language.text("export.pm") for language in languages)
    lines = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//Siyana//PM calendar//EN",
        _text_line("X-WR-CALNAME", title),
    ]
    machines = report.machines
    for row in machines.loc[machines["active"] & machines["pm_next_due"].notna(), _COLUMNS].to_dict(
        "records"
    ):
        # Nobody looks at last spring's page of a diary, so what is overdue goes on the first day ahead.
        day = max(row["pm_next_due"].date(), report.as_of.date())
        lines += [
            "BEGIN:VEVENT",
            # The same id with a higher sequence makes a later month's import move the event, not repeat it.
            f"UID:{uuid5(NAMESPACE_OID, repr((site, id_key(row['asset_id']))))}@siyana",
            f"SEQUENCE:{report.month.months_since(_EPOCH)}",
            f"DTSTAMP:{report.as_of:%Y%m%dT%H%M%SZ}",
            f"DTSTART;VALUE=DATE:{day:%Y%m%d}",
            f"DTEND;VALUE=DATE:{day + timedelta(days=1):%Y%m%d}",
            _text_line("SUMMARY", one_line(f"{row['asset_id']}: {title}")),
            _text_line("DESCRIPTION", "\n".join(_describe(row, language) for language in languages)),
            "END:VEVENT",
        ]
    file.write_bytes("\r\n".join([*lines, "END:VCALENDAR", ""]).encode())


def _text_line(name: str, text: str) -> str:
    """Escaped and folded as RFC 5545 asks. The icalendar package takes several times as long over a fleet."""
    escaped = re.sub(r"[\\;,]", r"\\\g<0>", text).replace("\n", "\\n")
    return b"\r\n ".join(_LINE_OF_WHOLE_CHARACTERS.findall(f"{name}:{escaped}".encode())).decode()


def _describe(row: Mapping[Any, Any], language: Language) -> str:
    name = language.isolate(machine_name(row, language) or row["asset_id"])
    due = language.text("export.due", day=row["pm_next_due"])
    return one_line(f"{name}: {pm_in_brief(row, language)}. {due}")
