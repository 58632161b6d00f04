"""What a machine's stops cost through the systems that need it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...domain.schema.history import DAYS_PER_YEAR, History
from ..arithmetic import ratio
from ..judgement import FEWEST_STOPS_TO_PRICE
from ..models.blocks import Floats
from .record import SystemRecord


def priced_through(history: History, records: Sequence[SystemRecord]) -> History:
    """With the output that a stop loses in each machine's and part's costs. The warehouse leaves that out."""
    machines = history.machines
    if not records:
        return history
    hourly, daily, per_failure, per_pm, spared = np.zeros((5, len(machines)))
    priced, in_group = np.zeros((2, len(machines)), dtype=bool)
    usual_failure, usual_pm = (_usual_hours(history, kind) for kind in ("corrective", "preventive"))
    in_shutdown = np.zeros(len(history.stops), dtype=bool)
    for record in records:
        layout, rows = record.layout, record.layout.machines
        in_group[rows] |= record.is_grouped
        if np.isnan(layout.cost_per_hour):
            continue
        at_stake = layout.cost_per_hour * layout.diagram.importances(record.usual_availabilities)
        failure_hours = _mean(record, record.lengths(*record.watched), record.is_failure)
        was_shut = np.isin(record.began.astype("datetime64[D]"), layout.shutdown_days)
        # PMs are put into stops that others share, so each is priced as it was really charged.
        pm_hours = _mean(record, record.charges(*record.watched), record.is_pm & ~was_shut)
        pm_loss = np.where(np.isnan(pm_hours), at_stake * usual_pm[rows], layout.cost_per_hour * pm_hours)
        # One more visit would stop the line, but one fewer in a shutdown would give it nothing back.
        pms, in_shutdowns = (record.by_unit(record.is_pm & each) for each in (True, was_shut))
        spared[rows] += pm_loss * np.nan_to_num(ratio(in_shutdowns, pms))
        in_shutdown[record.stop_rows[was_shut]] = True
        priced[rows] = True
        hourly[rows] += at_stake
        daily[rows] += at_stake * record.hours_per_year / DAYS_PER_YEAR
        per_failure[rows] += at_stake * np.where(np.isnan(failure_hours), usual_failure[rows], failure_hours)
        per_pm[rows] += pm_loss
    machines = machines.assign(
        lost_use_per_hour=machines["lost_use_per_hour"].mask(priced, hourly),
        failure_cost=_with_loss(machines, "failure_cost", per_failure),
        pm_cost=_with_loss(machines, "pm_cost", per_pm),
        pm_loss_spared=spared,
        unfound_fault_cost_per_day=machines["unfound_fault_cost_per_day"].fillna(
            pd.Series(daily).where(in_group & (daily > 0))
        ),
    )
    return replace(history, machines=machines, components=_priced_parts(history, hourly, in_shutdown))


def _mean(record: SystemRecord, hours: Floats, chosen: np.ndarray) -> Floats:
    """For each unit that has had enough of those stops lately."""
    chosen = chosen & record.is_timed
    total, count = record.by_unit(hours * chosen), record.by_unit(chosen)
    return np.where(count >= FEWEST_STOPS_TO_PRICE, ratio(total, count), np.nan)


def _usual_hours(history: History, kind: str) -> Floats:
    """The mean length of such a stop in each machine's type, over the whole record."""
    stops, machines = history.stops[["machine", "kind", "downtime_hours"]], history.machines
    stops = stops[(stops["kind"] == kind) & stops["downtime_hours"].notna()]
    types = pd.factorize(machines["asset_type"].fillna(machines["asset_id"]))[0]
    total, count = (
        np.bincount(types[stops["machine"]], weights, len(machines))
        for weights in (stops["downtime_hours"], None)
    )
    return np.nan_to_num(ratio(total, count))[types]


def _with_loss(table: pd.DataFrame, name: str, loss: Floats) -> pd.Series:
    """A cost that the site states is the whole cost, unless it is too small to hold the loss."""
    holds_it = (table[f"{name}_source"] != "recorded") & (table[name] >= loss)
    return table[name].where(holds_it, table[name] + loss)


def _priced_parts(history: History, hourly: Floats, in_shutdown: np.ndarray) -> pd.DataFrame:
    parts = history.components
    if parts.empty or not hourly.any():
        return parts
    jobs = history.jobs[["machine", "start", "kind", "part", "downtime_hours", "stop"]]
    jobs = jobs[(hourly > 0)[jobs["machine"]]]
    is_recent = jobs["start"] >= history.recent_since
    each_job = pd.DataFrame(
        {
            "lost": jobs["downtime_hours"] * hourly[jobs["machine"]],
            "in_shutdown": np.where(is_recent, in_shutdown[jobs["stop"]], np.nan),
        }
    )
    asset_type = history.machines["asset_type"].fillna("").to_numpy()[jobs["machine"]]
    means = each_job.groupby([jobs["kind"].astype("str"), asset_type, jobs["part"].astype("str")]).mean()
    names = parts["asset_type"].fillna(""), parts["component"]
    failures, pms = (
        means.reindex(pd.MultiIndex.from_arrays([[kind] * len(parts), *names])).fillna(0).to_numpy().T
        for kind in ("corrective", "preventive")
    )
    return parts.assign(
        failure_cost=_with_loss(parts, "failure_cost", failures[0]),
        pm_cost=_with_loss(parts, "pm_cost", pms[0]),
        pm_loss_spared=pms[0] * pms[1],
    )
