"""The calls that were no wear, by department, and the open repairs, by age and by what they wait for."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...domain.schema.calls import AGE_BANDS, BACKLOG, CALL_OUTCOMES, OPEN_REPAIRS
from ...domain.schema.frames import conform
from ...domain.schema.history import History
from ..results.calls import Calls


def calls_of(history: History, rows: NDArray[np.intp]) -> Calls:
    """For those rows of `history.machines`."""
    calls, repairs = _recent_calls(history, rows), _open_repairs(history, rows)
    return Calls(len(calls), _by_outcome(calls), repairs, _backlog(repairs))


def _recent_calls(history: History, rows: NDArray[np.intp]) -> pd.DataFrame:
    jobs = history.jobs[["machine", "start", "kind", "outcome", "cost", "downtime_hours"]]
    is_call = (jobs["kind"] == "corrective") | jobs["outcome"].notna()
    is_recent = jobs["start"] >= history.records_month.shifted(-11).start
    calls = jobs.loc[
        is_call & is_recent & jobs["machine"].isin(rows), ["machine", "outcome", "cost", "downtime_hours"]
    ]
    return calls.assign(department=history.machines["department"].array.take(calls["machine"].to_numpy()))


def _by_outcome(calls: pd.DataFrame) -> pd.DataFrame:
    calls = calls.assign(share=1 / calls.groupby("department", dropna=False)["machine"].transform("size"))
    groups = calls[calls["outcome"].notna()].groupby(["department", "outcome"], dropna=False, observed=True)
    table = groups[["share", "cost", "downtime_hours"]].sum(min_count=1)
    table = table.assign(calls=groups.size(), machines=groups["machine"].nunique()).reset_index()
    table = table.sort_values("calls", ascending=False, kind="stable", ignore_index=True)
    return conform(table[list(CALL_OUTCOMES)], CALL_OUTCOMES)


def _open_repairs(history: History, rows: NDArray[np.intp]) -> pd.DataFrame:
    jobs = history.open_repairs.join(history.machines.iloc[rows], on="machine", how="inner")
    jobs = jobs[jobs["active"]].assign(
        age_days=lambda jobs: (pd.Timestamp(history.as_of) - jobs["start"]).dt.days,
        is_down=lambda jobs: jobs["start"] >= jobs["down_since"].dt.normalize(),
    )
    jobs = jobs.sort_values(["critical", "start"], ascending=[False, True], kind="stable", ignore_index=True)
    return conform(jobs[list(OPEN_REPAIRS)], OPEN_REPAIRS)


def _backlog(repairs: pd.DataFrame) -> pd.DataFrame:
    bands = pd.cut(repairs["age_days"], [-np.inf, *AGE_BANDS.values()], labels=list(AGE_BANDS))
    groups = repairs.join(pd.get_dummies(bands)).groupby("waiting_for", dropna=False)
    table = groups[list(AGE_BANDS)].sum().assign(repairs=groups.size(), oldest_days=groups["age_days"].max())
    return conform(table.reset_index()[list(BACKLOG)], BACKLOG)
