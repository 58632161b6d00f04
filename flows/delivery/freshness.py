"""Whether a report must be held back. A month with no records would otherwise look perfect."""

from typing import Any

from ...analysis.results.report import Report


def staleness(report: Report) -> dict[str, Any] | None:
    """None when the month's jobs can be believed; else the values for the message that says why not."""
    if report.latest_record is None:
        return {"latest": None}
    return {"latest": report.stale_since.date().isoformat()} if report.stale_since else None
