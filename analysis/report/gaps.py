"""What the reader must know before trusting page one, and what more data would add."""

from datetime import datetime

import pandas as pd

from ...domain.findings import Finding
from ...domain.schema.history import History
from ...domain.schema.records import DataQuality
from ...domain.settings import Settings

IDS_NAMED = 3
# At the site's usual pace, a quiet spell that should have held this many stops is no accident.
IMPLAUSIBLY_MISSED_STOPS = 10
LEAST_DAYS_FOR_A_PACE = 30


def alerts(history: History, machines: pd.DataFrame, quality: DataQuality) -> tuple[Finding, ...]:
    found = [*_quiet_log(history)]
    down = machines[machines["down_since"].notna() & machines["active"]].sort_values(
        "down_since", kind="stable"
    )
    if len(down):
        values = {**_named(down), "since": down["down_since"].iloc[0].isoformat()}
        found.append(
            Finding("alert.down" if len(down) <= IDS_NAMED else "alert.many_down", values, severity="warning")
        )
    silent = machines[machines["gone_silent"] & machines["active"]]
    if len(silent):
        found.append(Finding("alert.silent", _named(silent), severity="warning"))
    if quality.rejected:
        found.append(Finding("alert.rows_set_aside", {"count": len(quality.rejected)}, severity="warning"))
    return tuple(found)


def _named(machines: pd.DataFrame) -> dict[str, object]:
    return {"count": len(machines), "ids": machines["asset_id"].head(IDS_NAMED).tolist()}


def early_end(history: History) -> datetime | None:
    """The time of the latest job, if the log is too quiet after it to be up to date."""
    first, latest = history.first_record, history.latest_record
    if first is None or latest is None:
        return None
    quiet_days = (_watched_until(history) - latest).days - 1
    missed = quiet_days * len(history.stops) / max((latest - first).days, LEAST_DAYS_FOR_A_PACE)
    # Weekends and feast days close a workshop, however busy it is.
    early = latest < history.month.start or (quiet_days > 7 and missed >= IMPLAUSIBLY_MISSED_STOPS)
    return latest if early else None


def _watched_until(history: History) -> datetime:
    return min(history.as_of, history.machines["window_end"].max())


def _quiet_log(history: History) -> list[Finding]:
    if history.first_record is None or history.latest_record is None:
        return [Finding("alert.no_jobs", severity="warning")]
    found, watched_until = [], _watched_until(history)
    if latest := early_end(history):
        found.append(Finding("alert.log_ends_early", {"latest": latest.isoformat()}, severity="warning"))
    if (history.as_of - watched_until).days > 1:
        found.append(Finding("alert.watching_ended", {"day": watched_until.isoformat()}, severity="warning"))
    elif history.as_of < history.month.end:
        found.append(Finding("alert.month_not_over", {"day": history.as_of.date().isoformat()}))
    return found


def missing_data(history: History, machines: pd.DataFrame, settings: Settings) -> tuple[Finding, ...]:
    """The most useful first."""
    active = machines[machines["active"]]
    lacking = {
        "durations": (active["failures"] > 0) & active["mttr_hours"].isna(),
        "pm_costs": active["pm_cost"].isna() | active["failure_cost"].isna(),
        "asset_type": active["asset_type"].isna(),
        "price": active["purchase_price"].isna() & active["replacement_price"].isna(),
        "in_service": active["in_service"].isna(),
        "ledger": active["total_cost"].isna(),
        "criticality": active["criticality"].isna(),
        "department": active["department"].isna(),
    }
    found = [
        Finding(f"missing.{name}", {"count": int(rows.sum())}) for name, rows in lacking.items() if rows.any()
    ]
    absent_for_all = {
        "preventive_jobs": machines["preventive_jobs"].sum() == 0,
        "component": history.components.empty,
        "wage": settings.crew.wage_per_day is None,
        "budget": settings.economics.capital_budget is None and active["replace_year"].notna().any(),
    }
    return (*found, *(Finding(f"missing.{name}") for name, absent in absent_for_all.items() if absent))
