"""Each corrective job, with the repair and the PM that came before it."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...domain.schema.frames import conform
from ...domain.schema.history import History
from ...domain.schema.insights import FAILURES

DAY = np.timedelta64(1, "D")


def repair_jobs(history: History, chosen: NDArray[np.bool_], repeat_days: float) -> pd.DataFrame:
    """The corrective JOBS of the chosen machines, with the FAILURES columns that compare jobs.

    `part_number` is -1 where no part is named. `first` marks one job for each part in each stop, and only it
    can be a repeat, so that a failure is counted once however many orders were written for it.
    """
    jobs = history.jobs
    mine = chosen[jobs["machine"].to_numpy()]
    repairs = jobs[mine & (jobs["kind"] == "corrective").to_numpy()].reset_index(drop=True)
    machine, stop = repairs["machine"].to_numpy(), repairs["stop"].to_numpy()
    part, names = pd.factorize(repairs["part"])
    series = machine * (len(names) + 1) + part + 1
    order = np.argsort(series, kind="stable")
    firsts = order[(np.diff(series[order], prepend=-1) != 0) | (np.diff(stop[order], prepend=-1) != 0)]
    follows = series[firsts[1:]] == series[firsts[:-1]]
    later, earlier = firsts[1:][follows], firsts[:-1][follows]

    starts = history.stops["start"].to_numpy()
    ends = history.stops["end"].fillna(history.stops["start"]).to_numpy()
    gap, first, before = (
        np.full(len(repairs), np.nan),
        np.zeros(len(repairs), bool),
        np.full(len(repairs), -1),
    )
    gap[later], first[firsts] = np.maximum((starts[stop[later]] - ends[stop[earlier]]) / DAY, 0), True
    before[later] = np.where(gap[later] <= repeat_days, earlier, -1)
    return repairs.assign(
        part_number=part,
        first=first,
        repeat=before >= 0,
        repeat_of=repairs["work_order"].array.take(before, allow_fill=True),
        repeat_of_row=np.where(before >= 0, repairs["line"].to_numpy()[before], np.nan),
        days_since_repair=gap,
        days_since_pm=_days_since_pm(history.stops)[stop],
    )


def _days_since_pm(stops: pd.DataFrame) -> NDArray[np.float64]:
    machine = stops["machine"].to_numpy()
    pm = np.maximum.accumulate(np.where(stops["kind"] == "preventive", np.arange(len(stops)), -1))
    ended = stops["end"].fillna(stops["start"]).to_numpy().astype("datetime64[D]")
    days = (stops["start"].to_numpy().astype("datetime64[D]") - ended[pm]) / DAY
    return np.where((pm >= 0) & (machine[pm] == machine), days, np.nan)


def failure_table(repairs: pd.DataFrame, machines: pd.DataFrame) -> pd.DataFrame:
    table = repairs.assign(
        asset_id=machines["asset_id"].array.take(repairs["machine"].to_numpy()),
        # Rounded up, so that the column agrees with any whole number of days that it is filtered by.
        days_since_repair=np.ceil(repairs["days_since_repair"] * 100 - 1e-6) / 100 + 0.0,
        downtime_hours=repairs["downtime_hours"].round(4),
        row=repairs["line"],
    )
    return conform(table[list(FAILURES)], FAILURES)
