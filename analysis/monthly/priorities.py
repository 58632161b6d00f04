"""Which machines and parts matter most, and which PM is due."""

from datetime import datetime

import numpy as np
import pandas as pd

from ...domain.frames import conform
from ...domain.month import Month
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
    return Pareto(measure, conform(table, PARETO))


def pm_schedule(machines: pd.DataFrame, month: Month, as_of: datetime) -> PmSchedule:
    planned = machines[machines["active"] & machines["pm_next_due"].notna()]
    days_late = (pd.Timestamp(as_of).normalize() - planned["pm_next_due"].dt.normalize()) / np.timedelta64(
        1, "D"
    )
    due = planned.assign(
        due=planned["pm_next_due"],
        interval_days=planned["pm_advised_days"].fillna(planned["pm_current_days"]),
        days_overdue=days_late.clip(lower=0),
    ).sort_values(["critical", "due"], ascending=[False, True], kind="stable")
    overdue = due[due["days_overdue"] > 0]
    coming = due[(due["days_overdue"] == 0) & (due["due"] < month.shifted(1).end)]
    serviced = machines["month_preventive_jobs"] > 0
    owed = (serviced | machines.index.isin(overdue.index)).sum()
    # A log of failures alone cannot show that PM was missed.
    measurable = len(planned) > 0 and owed > 0 and machines["preventive_jobs"].sum() > 0
    return PmSchedule(
        overdue=conform(overdue, PM_DUE),
        due_next_month=conform(coming.sort_values("due", kind="stable"), PM_DUE),
        done_in_month=int(machines["month_preventive_jobs"].sum()),
        completion=float(serviced.sum() / owed) if measurable else None,
    )
