"""For auditors: each type whose interval departs from today's, with the evidence, the risk and the terms."""

from collections.abc import Iterator

import pandas as pd

from ...domain.findings import Finding
from ...domain.intervals import SAME_INTERVAL
from ...domain.schema.history import DAYS_PER_YEAR
from ...domain.settings import Settings
from ..results.pages import Listing
from ..results.plan import IntervalChange

MOST_TYPES = 60
_MACHINES_LISTED = 14
_DEPARTURES = ("start", "shorten", "lengthen", "trial", "stop")


def interval_changes(
    machines: pd.DataFrame, laws: pd.DataFrame, settings: Settings
) -> tuple[tuple[IntervalChange, ...], int]:
    """And how many more there are. Types that would get less PM come first. Only a hospital has auditors."""
    if settings.site.sector != "hospital":
        return (), 0
    same = (machines["pm_plan_days"] / machines["pm_current_days"]).between(1 / SAME_INTERVAL, SAME_INTERVAL)
    departs = machines["pm_change"].isin(_DEPARTURES) | ((machines["pm_plan_basis"] == "decision") & ~same)
    kind = machines["asset_type"].fillna("")
    new_days = machines["pm_trial_days"].mask(machines["pm_change"] != "trial", machines["pm_quoted_days"])
    machines = machines.assign(new_days=new_days, less_pm=new_days > machines["pm_current_days"])
    order = machines["less_pm"][departs].groupby(kind).any().sort_values(ascending=False, kind="stable").index
    changes = []
    for name in order[:MOST_TYPES]:
        kin, law = machines[kind == name], laws[laws["asset_type"] == name]
        moved = kin[departs[kin.index]].sort_values("pm_on_trial", ascending=False, kind="stable")
        changes.append(
            IntervalChange(
                asset_type=name or None,
                machines=Listing(moved.head(_MACHINES_LISTED), len(moved)),
                leading=moved.drop_duplicates("pm_reason").head(2),
                evidence=tuple(_evidence(kin, law)),
                risk=tuple(_risk(moved)),
                terms=tuple(_terms(moved)),
            )
        )
    return tuple(changes), len(order) - len(changes)


def _evidence(kin: pd.DataFrame, law: pd.DataFrame) -> Iterator[Finding]:
    watched = (kin["window_end"] - kin["window_start"]).dt.days.clip(lower=0).sum() / DAYS_PER_YEAR
    yield Finding(
        "audit.records",
        {
            "machines": len(kin),
            "years": round(float(watched)),
            "failures": int(kin["failures"].sum()),
            "pms": int(kin["preventive_jobs"].sum()),
        },
    )
    if len(law) and law[["shape", "shape_low", "shape_high"]].notna().all(axis=None):
        shape, low, high = law[["shape", "shape_low", "shape_high"]].iloc[0].tolist()
        yield Finding("audit.shape", {"shape": round(shape, 1), "low": round(low, 1), "high": round(high, 1)})
    if kin["pm_borrowed"].any():
        yield Finding("audit.borrowed")


def _risk(moved: pd.DataFrame) -> Iterator[Finding]:
    if critical := int(moved["critical"].sum()):
        yield Finding("audit.critical", {"count": critical})
    advised = moved[moved["pm_change"].isin(["start", "shorten", "lengthen"])]
    before, then = (advised[f"pm_{name}_per_year"].sum() for name in ("failures_today", "round_failures"))
    if before > 0 and advised["pm_round_failures_per_year"].notna().all():
        yield Finding("audit.failures", {"before": float(f"{before:.2g}"), "then": float(f"{then:.2g}")})
    if moved["less_pm"].any():
        yield Finding("audit.less_pm")
    if (moved["pm_plan_basis"] == "decision").any():
        yield Finding("audit.decided")


def _terms(moved: pd.DataFrame) -> Iterator[Finding]:
    tried = moved[moved["pm_change"] == "trial"]
    if len(tried):
        values = {"count": int(tried["pm_on_trial"].sum()), "days": float(tried["pm_trial_days"].median())}
        yield Finding("audit.trial", values)
        until = tried["pm_trial_until"].max(skipna=False)
        yield (
            Finding("basis.trial_long")
            if pd.isna(until)
            else Finding("basis.trial", {"month": until.isoformat()})
        )
    yield Finding("audit.stop_rule" if moved["less_pm"].any() else "audit.no_trial")
    if moved["pm_awaits_decision"].any():
        yield Finding("audit.awaits")
