"""What a PM and a repair of each machine take, in technician hours and in money paid out."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ...domain.schema.history import History
from ..models.life.groups import Flags, Floats

ASSUMED_PM_HOURS = 2.0
_RECENT_YEARS = 2  # older prices are used only where there are no newer ones
_WORKING_DAY_HOURS = 8  # a machine that stands for longer is mostly waiting
_LONGEST_PM_HOURS = 40  # a longer time is that of an open order, and not of work


@dataclass(frozen=True)
class Effort:
    """A value for each machine, NaN where it is unknown."""

    pm_hours: Floats
    pm_hours_source: np.ndarray
    repair_hours: Floats
    repair_hours_are_work: (
        Flags  # if not, they are the time for which the machine stands, up to a working day
    )
    pm_cost: Floats
    repair_cost: Floats
    costs_are_paid: Flags  # if not, they are the register's, which may count loss of use

    @classmethod
    def of(cls, history: History) -> Self:
        machines, jobs = history.machines, history.jobs
        types, _ = pd.factorize(machines["asset_type"], use_na_sentinel=False)
        of_job = types[jobs["machine"].to_numpy()]
        pm, repair = ((jobs["kind"] == kind).to_numpy() for kind in ("preventive", "corrective"))
        since = history.records_month.shifted(1 - 12 * _RECENT_YEARS).start
        recent, measured = (
            (jobs["start"] >= since).to_numpy(),
            jobs["downtime_basis"].isin(["stated", "stop"]),
        )

        def by_type(values: pd.Series, rows: Flags, statistic: str = "mean") -> pd.Series:
            return values[rows].groupby(of_job[rows]).agg(statistic).reindex(types).reset_index(drop=True)

        def paid(kind: Flags) -> pd.Series:
            known = kind & (by_type(jobs["cost"], kind) > 0).to_numpy()[jobs["machine"].to_numpy()]
            return by_type(jobs["cost"], known & recent).fillna(by_type(jobs["cost"], known))

        timed = jobs["work_hours"].fillna(jobs["downtime_hours"].where(measured))
        logged = by_type(timed, pm & timed.between(0, _LONGEST_PM_HOURS, "right").to_numpy(), "median")
        worked, pm_paid, repair_paid = by_type(jobs["work_hours"], repair), paid(pm), paid(repair)
        stood = jobs["downtime_hours"].clip(upper=_WORKING_DAY_HOURS)
        stood = by_type(stood, repair).fillna(stood[repair].mean())
        return cls(
            pm_hours=np.maximum(np.round(4 * logged.fillna(ASSUMED_PM_HOURS).to_numpy()), 1) / 4,
            pm_hours_source=np.where(logged.notna(), "log", "assumed"),
            repair_hours=worked.fillna(stood).to_numpy(),
            repair_hours_are_work=worked.notna().to_numpy(),
            pm_cost=pm_paid.fillna(machines["pm_cost"]).to_numpy(),
            repair_cost=repair_paid.fillna(machines["failure_cost"]).to_numpy(),
            costs_are_paid=(repair_paid.notna() | machines["failure_cost"].isna()).to_numpy(),
        )
