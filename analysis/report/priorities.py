"""Which machines and parts matter most, and which PM is due."""

from datetime import datetime

import numpy as np
import pandas as pd

from ...domain.month import Month
from ...domain.schema.frames import conform
from ..results.report import PARETO, PM_DUE, Pareto, PmSchedule

PARETO_ROWS = 10


def attention_rank(machines: pd.DataFrame) -> pd.Series:
    """1 needs a look most: down now, due for replacement, worsening, costly or often down."""

    def against_worst(column: str) -> pd.Series:
        values = machines[column].fillna(0).abs()
        return values / values.max() if values.max() > 0 else values

    score = (
        3.0 * machines["down_since"].notna()
        + 2.0 * (machines["replace_verdict"] == "replace_now")
        + 1.0 * (machines["trend"] == "worsening")
        + 1.5 * against_worst("pm_saving_per_year")
        + against_worst("replace_saving_per_year")
        + against_worst("year_downtime_hours")
        + 0.5 * against_worst("year_failures")
        + 0.1 * against_worst("failures")
        - 100.0 * ~machines["active"]
    )
    return score.rank(ascending=False, method="first").astype("int64")


def worst_machines(machines: pd.DataFrame) -> Pareto:
    names = {"asset_id": "label", "year_failures": "failures", "year_downtime_hours": "downtime_hours"}
    return _pareto(machines[["asset_type", *names]].rename(columns=names))


def worst_components(components: pd.DataFrame) -> Pareto:
    return _pareto(components[components["failures"] > 0].rename(columns={"component": "label"}))


def _pareto(rows: pd.DataFrame) -> Pareto:
    measure = "downtime_hours" if rows["downtime_hours"].sum() > 0 else "failures"
    ranked = rows[rows[measure] > 0].sort_values(measure, ascending=False, kind="stable")
    share = ranked[measure] / ranked[measure].sum()
    table = ranked.assign(share=share, cumulative_share=share.cumsum()).head(PARETO_ROWS)
    return Pareto(measure, conform(table[list(PARETO)], PARETO))


def pm_schedule(
    machines: pd.DataFrame, month: Month, as_of: datetime, log_ended: datetime | None = None
) -> PmSchedule:
    """A PM that fell due after a stale log ended may have been done all the same."""
    today = pd.Timestamp(as_of).normalize()
    watched = machines["active"] & (machines["window_end"] > month.start)
    planned = machines[watched & machines["pm_next_due"].notna()]
    advised, current = planned["pm_advised_days"], planned["pm_current_days"]
    days_late = (today - planned["pm_next_due"]) / np.timedelta64(1, "D")
    # The crew is not late for advice that it has only now been given, nor by a log of failures alone.
    days_late = (days_late - (current - advised).clip(lower=0).fillna(0)).round()
    unlogged_days = (today - pd.Timestamp(log_ended or as_of).normalize()).days
    late = (days_late > unlogged_days) & current.notna() & (machines["preventive_jobs"].sum() > 0)
    overdue = planned.assign(
        due=today - pd.to_timedelta(days_late.where(late), unit="D"),
        interval_days=np.fmax(advised, current),
        days_overdue=days_late,
    )[late].sort_values(["critical", "due"], ascending=[False, True], kind="stable")
    coming = planned.assign(
        due=planned["pm_next_due"].mask(planned["pm_next_due"] < today, today),
        interval_days=advised.fillna(current),
        days_overdue=0.0,
    )[~late & (planned["pm_next_due"] < month.shifted(1).end)].sort_values("due", kind="stable")
    serviced = machines["month_preventive_jobs"] > 0
    owed = (serviced | machines.index.isin(overdue.index)).sum()
    return PmSchedule(
        overdue=conform(overdue[list(PM_DUE)], PM_DUE),
        due_next_month=conform(coming[list(PM_DUE)], PM_DUE),
        done_in_month=int(machines["month_preventive_jobs"].sum()),
        completion=float(serviced.sum() / owed) if owed and current.notna().any() else None,
    )
