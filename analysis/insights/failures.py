"""Each corrective job, with the repair and the PM that came before it."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import take

from ...domain.schema.frames import LongFrame, conform
from ...domain.schema.history import History
from ...domain.schema.insights import FAILURES
from ..models.life.groups import Flags, Floats, Indices

DAY = np.timedelta64(1, "D")


def chosen_machines(history: History, rows: NDArray[np.intp] | None) -> Flags:
    return np.ones(len(history.machines), bool) if rows is None else np.isin(history.machines.index, rows)


def repair_jobs(history: History, chosen: Flags, repeat_days: float) -> pd.DataFrame:
    """Each corrective `job` of the chosen machines, with its `stop` and how it compares with the others.

    `part_number` is -1 where no part is named. `first` marks one job for each part in each stop, and only it
    can be a repeat, so that a failure is counted once however many orders were written for it. `repeats` is
    the job that it repeats, or -1.
    """
    jobs, stops = history.jobs, history.stops
    job = np.flatnonzero(chosen[jobs["machine"].to_numpy()] & (jobs["kind"] == "corrective").to_numpy())
    stop, (part, names) = jobs["stop"].to_numpy()[job], pd.factorize(jobs["part"].array.take(job))
    later, earlier, first = _in_series(jobs["machine"].to_numpy()[job] * (len(names) + 1) + part + 1, stop)
    gap, repeats = np.full(len(job), np.nan), np.full(len(job), -1)
    gap[later] = np.maximum(
        (stops["start"].to_numpy()[stop[later]] - stop_ends(stops, stop[earlier])) / DAY, 0
    )
    repeats[later] = np.where(gap[later] <= repeat_days, job[earlier], -1)
    columns = {"job": job, "stop": stop, "part_number": part, "first": first, "repeats": repeats}
    days = {"days_since_repair": gap, "days_since_pm": _days_since_pm(stops, stop)}
    return pd.DataFrame(columns | days, copy=False)


def of_jobs(history: History, column: str, rows: Indices) -> Any:
    """Row -1 is unknown. Of a history on disk, only this column is in memory meanwhile."""
    values = history.jobs[column]
    return take(
        values.to_numpy() if isinstance(values.dtype, np.dtype) else values.array, rows, allow_fill=True
    )


def stop_ends(stops: LongFrame, rows: Indices) -> NDArray[np.datetime64]:
    ends = stops["end"].to_numpy()[rows]
    return np.where(np.isnat(ends), stops["start"].to_numpy()[rows], ends)


def _in_series(series: Indices, stop: Indices) -> tuple[Indices, Indices, Flags]:
    """The jobs with one before them in their series, those earlier ones, and which are first in a stop."""
    order = np.argsort(series, kind="stable")
    firsts = order[(np.diff(series[order], prepend=-1) != 0) | (np.diff(stop[order], prepend=-1) != 0)]
    follows = series[firsts[1:]] == series[firsts[:-1]]
    first = np.zeros(len(stop), bool)
    first[firsts] = True
    return firsts[1:][follows], firsts[:-1][follows], first


def _days_since_pm(stops: LongFrame, rows: Indices) -> Floats:
    machine, pms = stops["machine"].to_numpy(), np.append(-1, np.flatnonzero(stops["kind"] == "preventive"))
    pm = pms[np.searchsorted(pms, rows, side="right") - 1]
    began, ended = (
        each.astype("datetime64[D]") for each in (stops["start"].to_numpy()[rows], stop_ends(stops, pm))
    )
    return np.where((pm >= 0) & (machine[pm] == machine[rows]), (began - ended) / DAY, np.nan)


def failure_table(history: History, repeat_days: float, rows: NDArray[np.intp] | None = None) -> pd.DataFrame:
    """FAILURES, for those rows of `history.machines`."""
    repairs = repair_jobs(history, chosen_machines(history, rows), repeat_days)
    job, repeats = repairs["job"].to_numpy(), repairs["repeats"].to_numpy()
    columns = {
        "repeat": repeats >= 0,
        "repeat_of": of_jobs(history, "work_order", repeats),
        "repeat_of_row": of_jobs(history, "line", repeats),
        "asset_id": pd.Categorical(history.machines["asset_id"]).take(of_jobs(history, "machine", job)),
        # Rounded up, so that the column agrees with any whole number of days that it is filtered by.
        "days_since_repair": np.ceil(repairs["days_since_repair"] * 100 - 1e-6) / 100 + 0.0,
        "days_since_pm": repairs["days_since_pm"],
        "downtime_hours": of_jobs(history, "downtime_hours", job).round(4),
        "row": of_jobs(history, "line", job).astype(float),
    }
    columns |= {name: of_jobs(history, name, job) for name in FAILURES if name not in columns}
    return conform(pd.DataFrame(columns, copy=False), FAILURES)
