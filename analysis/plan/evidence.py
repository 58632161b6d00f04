"""For auditors: each type whose PM departs from today's, with the evidence, the risk and the terms."""

from collections.abc import Iterator

import pandas as pd

from ...domain.findings import Finding
from ...domain.intervals import SAME_INTERVAL
from ...domain.schema.history import DAYS_PER_YEAR
from ...domain.schema.pm_record import PM_RECORD
from ...domain.schema.report import PM_QUOTED
from ...domain.settings import Settings
from ..results.decisions import is_borrowed, is_same, proposes
from ..results.pages import Listing
from ..results.plan import IntervalChange

MOST_TYPES = 60
_MOST_CHANGES = 14  # different ones, of a type
_ROWS_LISTED = 8  # so that the signature fits on their page
_CHANGE = ["component", "today_days", "new_days", "new_clock", "decision", "in_trial"]
_SIGNED = [*PM_RECORD, *PM_QUOTED, "failures"]


def interval_changes(
    machines: pd.DataFrame,
    parts: pd.DataFrame,
    fits: pd.DataFrame,
    settings: Settings,
) -> tuple[tuple[IntervalChange, ...], int]:
    """And how many more there are. Types that would get less PM come first. Only a hospital has auditors."""
    if settings.site.sector != "hospital":
        return (), 0
    fleet = machines[[*_SIGNED, "preventive_jobs", "window_start", "window_end", "critical"]]
    moved = _departures(pd.concat([fleet, parts[_SIGNED]], ignore_index=True))
    kind = moved["asset_type"].fillna("")
    order = moved["new_is_less"].groupby(kind).any().sort_values(ascending=False, kind="stable").index
    changes = []
    for name in order[:MOST_TYPES]:
        same_type, rows = fleet[fleet["asset_type"].fillna("") == name], moved[kind == name]
        # Each different change is listed before any is repeated, so that none is signed for unseen.
        repeated = rows.duplicated(_CHANGE)
        sizes = rows.groupby(_CHANGE, dropna=False)["new_is_less"].transform("size")
        alike = rows.assign(machines=sizes)[~repeated].head(_MOST_CHANGES)
        first = repeated.sort_values(kind="stable").index[: max(_ROWS_LISTED, len(alike))]
        changes.append(
            IntervalChange(
                asset_type=name or None,
                rows=Listing(rows.loc[first].sort_index(), len(rows)),
                reasons=tuple(rows.loc[rows["decision"].isna(), "reason"].dropna().unique()),
                evidence=tuple(_evidence(same_type, fits[fits["asset_type"] == name])),
                risk=tuple(_risk(rows, same_type)),
                terms=tuple(_terms(rows)),
                alike=alike,
                needs_signature=bool((rows["new_is_less"] & rows["decision"].isna()).any()),
            )
        )
    return tuple(changes), len(order) - len(changes)


def _departures(decisions: pd.DataFrame) -> pd.DataFrame:
    """The rows to sign for. What is `new` is the site's decision where there is one, or else the proposal."""
    decided = decisions["plan_basis"] == "decision"
    new = {
        f"new_{figure}": decisions[f"plan_{figure}"].where(decided, decisions[f"proposal_{figure}"])
        for figure in ("days", "clock", "failures_per_year")
    }
    ratio, today_clock = new["new_days"] / decisions["today_days"], decisions["today_clock"]
    same = is_same(new["new_days"], decisions["today_days"]) & (new["new_clock"] == today_clock)
    less = (ratio > SAME_INTERVAL) | ((new["new_clock"] == "age") & (today_clock == "calendar"))
    departs = (decided & ~same) | (proposes(decisions) & decisions["decision"].isna())
    return decisions.assign(**new, new_is_less=less.where(decided, decisions["less_pm"]))[departs]


def _evidence(same_type: pd.DataFrame, fit: pd.DataFrame) -> Iterator[Finding]:
    days = (same_type["window_end"] - same_type["window_start"]).dt.days.clip(lower=0).sum()
    yield Finding(
        "audit.records",
        {
            "machines": len(same_type),
            "years": round(float(days / DAYS_PER_YEAR)),
            "failures": int(same_type["failures"].sum()),
            "pms": int(same_type["preventive_jobs"].sum()),
        },
    )
    if len(fit) and fit[["shape", "shape_low", "shape_high"]].notna().all(axis=None):
        shape, low, high = fit[["shape", "shape_low", "shape_high"]].iloc[0].tolist()
        yield Finding("audit.shape", {"shape": round(shape, 1), "low": round(low, 1), "high": round(high, 1)})
    if is_borrowed(same_type).any():
        yield Finding("audit.borrowed")


def _risk(rows: pd.DataFrame, same_type: pd.DataFrame) -> Iterator[Finding]:
    whole = rows[rows["component"].isna()]
    if critical := int((whole if len(whole) == len(rows) else same_type)["critical"].eq(True).sum()):
        yield Finding("audit.critical", {"count": critical})
    before, then = (whole[f"{option}_failures_per_year"].sum(skipna=False) for option in ("today", "new"))
    if before > 0 and then >= 0:
        yield Finding("audit.failures", {"before": float(f"{before:.2g}"), "then": float(f"{then:.2g}")})
    if rows["new_is_less"].any():
        yield Finding("audit.less_pm")
    if (rows["decision"] == "changed").any():
        yield Finding("audit.decided")


def _terms(rows: pd.DataFrame) -> Iterator[Finding]:
    for clock in rows["new_clock"].dropna().unique():
        yield Finding(f"audit.clock.{clock}")
    tried = rows[rows["in_trial"] & (rows["decision"] != "changed")]
    for _, trial in tried.groupby("component", dropna=False):
        count = len(trial) if trial["component"].isna().all() else int(trial["trial_units"].max())
        yield Finding("audit.trial", {"count": count, "days": float(trial["new_days"].median())})
        yield trial_ends(trial)
    if rows["new_is_less"].any():
        yield Finding("audit.stop_rule")
    elif tried.empty:
        yield Finding("audit.no_trial")
    if rows["awaits_decision"].any():
        yield Finding("audit.awaits")


def trial_ends(decisions: pd.DataFrame) -> Finding:
    until = decisions["trial_until"].max(skipna=False)
    if pd.isna(until):
        return Finding("basis.trial_long")
    return Finding("basis.trial", {"month": until.isoformat()})
