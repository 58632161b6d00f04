"""Availability, failures and spend, summed over months, machines and departments."""

from copy import copy
from datetime import timedelta
from typing import Self

import numpy as np
import pandas as pd

from ...domain.month import Month
from ...domain.schema.frames import COUNT, TEXT, conform, empty
from ...domain.schema.history import MACHINE_MONTHS, RECENT_MONTHS, History
from ...domain.schema.review import PM_OUTCOMES
from ..results.report import FIGURES, MONTHS, Period
from .compliance import pm_counts

_JOB_COUNTS = ["corrective_jobs", "preventive_jobs", "other_jobs"]
_HOURS = ["window_hours", "operating_hours", "silent_hours", "downtime_hours", "assumed_downtime_hours"]
_PM_COUNTS = ["pms_on_time", "pms_late", "pms_never"]
_SUMMED = [
    *_HOURS,
    *("breakdown_hours", "failures", "timed_failures", "untimed_failures", "repair_hours", "spend"),
    *("timed_operating_hours", "untimed_repair_hours"),
    *_JOB_COUNTS,
    *_PM_COUNTS,
]
_SETTLING_IN = timedelta(days=7)  # a log's first job need not fall on the month's first day
_MOST_UNLOGGED = 0.1  # of a whole month's time, beyond the share that is usual


class Periods:
    """The figures of some machines, over whichever months are asked for."""

    def __init__(
        self, history: History, rows: np.ndarray, ending: Month | None = None, pms: pd.DataFrame | None = None
    ) -> None:
        """`pms` are PM_OUTCOMES. The periods end with `ending`, which by default is the report's month."""
        self._month = ending or history.month
        self._machines = history.machines.iloc[rows]
        repair_hours = history.stops["repair_hours"]
        self._repairs = repair_hours.groupby(history.stops["machine"]).agg(["count", "sum"])
        self._timed = history.machines["operational_availability"].notna().to_numpy()
        self._mttr = history.machines["mttr_hours"].fillna(repair_hours.mean()).to_numpy()
        self._until = pd.Timestamp(history.stale_since or history.as_of)
        pms = empty(PM_OUTCOMES) if pms is None else pms
        self._pms = pm_counts(pms)
        recent = self._pms[self._pms.index.get_level_values("month") >= history.recent_since]
        months = history.machine_months[list(MACHINE_MONTHS)].join(
            recent, how="outer", on=["machine", "month"]
        )
        months = months.reset_index(drop=True).fillna(dict.fromkeys(_PM_COUNTS if len(pms) else (), 0))
        if len(rows) < len(history.machines):
            months = months[months["machine"].isin(rows)]
        self._hold(self._with_what_is_timed(months))

    def of(self, rows: np.ndarray) -> Self:
        """For some of its machines."""
        part = copy(self)
        part._machines = self._machines.loc[rows]
        part._hold(self._months[self._months["machine"].isin(rows)])
        return part

    def _hold(self, months: pd.DataFrame) -> None:
        self._months, self._totals = months, months.groupby("month")[_SUMMED].sum(min_count=1)

    def _with_what_is_timed(self, hours: pd.DataFrame) -> pd.DataFrame:
        # A log without durations shows no downtime, which must not read as a perfect month.
        timed = self._timed[hours["machine"]]
        downtime = ("downtime_hours", "assumed_downtime_hours", "breakdown_hours", "untimed_failures")
        return hours.assign(
            **{name: hours[name].where(timed) for name in downtime},
            timed_operating_hours=hours["operating_hours"].where(timed),
            # A failure of unknown length is taken to have lasted as long as the others did on average.
            untimed_repair_hours=(hours["untimed_failures"] * self._mttr[hours["machine"]]).where(timed),
        )

    def site(self, months: int, ending: Month | None = None) -> Period:
        sums = self._by_month(months, ending)
        return _period(sums.sum(min_count=1), int((sums["window_hours"] > 0).sum()))

    def whole_window(self) -> Period:
        machines = self._machines
        each = machines.assign(
            machine=machines.index,
            window_hours=machines["operating_hours"] + machines["downtime_hours"].fillna(0),
            timed_failures=self._repairs["count"].reindex(machines.index),
            repair_hours=self._repairs["sum"].reindex(machines.index),
            spend=machines["total_cost"],
            other_jobs=np.nan,
        ).join(self._pms.groupby("machine").sum())
        sums = self._with_what_is_timed(each)[_SUMMED].sum(min_count=1)
        first = machines["window_start"].min()
        months = 0 if pd.isna(first) else max(0, self._month.months_since(Month.of(first)) + 1)
        return _period(sums, months)

    def by_month(self, months: int = 12) -> pd.DataFrame:
        sums = self._by_month(months)
        return conform(_figures(sums[sums["window_hours"] > 0]).reset_index(), MONTHS)

    def with_coverage(self, months: int, ending: Month | None = None) -> pd.DataFrame:
        """MONTHS, with the `window_hours` of each, and whether the records cover the `whole` of it."""
        sums = self._by_month(months, ending)
        sums = sums[sums["window_hours"] > 0]
        starts, machines = pd.DatetimeIndex(sums.index), self._machines
        unlogged = sums["silent_hours"] / (sums["silent_hours"] + sums["window_hours"])
        ends = starts + pd.DateOffset(months=1)
        whole = (
            (starts + _SETTLING_IN >= machines["window_start"].min())
            & (ends <= machines["window_end"].max())
            & (ends <= self._until)
            & (unlogged <= unlogged.median() + _MOST_UNLOGGED)
        )
        return _figures(sums).assign(window_hours=sums["window_hours"], whole=whole).reset_index()

    def is_whole(self, months: int, ending: Month) -> bool:
        table = self.with_coverage(RECENT_MONTHS)
        return (
            table["whole"][table["month"].between(ending.shifted(1 - months).start, ending.start)].sum()
            == months
        )

    def months_with_spend(self, months: int, ending: Month) -> float:
        """One that is not over counts for the part of it that is."""
        starts = pd.DatetimeIndex(self._by_month(months, ending).dropna(subset="spend").index)
        elapsed = (self._until - starts) / pd.Timedelta(days=1) / starts.days_in_month
        return float(np.clip(elapsed.to_numpy(), 0, 1).sum())

    def by_machine(self, months: int) -> pd.DataFrame:
        return _figures(self._by_machine(months)).reindex(self._machines.index)

    def by_group(self, column: str) -> pd.DataFrame:
        """The last twelve months for each department or asset type, the most downtime first."""
        group = self._machines[column]
        schema = {column: TEXT, "machines": COUNT, **FIGURES}
        if group.isna().all():
            return empty(schema)
        sums = self._by_machine(12).reindex(group.index)
        table = _figures(sums.groupby(group, dropna=False).sum(min_count=1))
        table["machines"] = self._machines["active"].groupby(group, dropna=False).sum()
        worst_first = table.sort_values(["downtime_hours", "failures"], ascending=False, kind="stable")
        return conform(worst_first.reset_index(), schema)

    def _by_month(self, months: int, ending: Month | None = None) -> pd.DataFrame:
        last = ending or self._month
        return self._totals[
            self._totals.index.to_series().between(last.shifted(1 - months).start, last.start)
        ]

    def _by_machine(self, months: int) -> pd.DataFrame:
        chosen = self._months["month"].between(self._month.shifted(1 - months).start, self._month.start)
        return self._months[chosen].groupby("machine")[_SUMMED].sum(min_count=1)


def _figures(sums: pd.DataFrame) -> pd.DataFrame:
    columns = sums[_SUMMED].to_numpy(dtype=float, na_value=np.nan).T
    return pd.DataFrame(_from_sums(dict(zip(_SUMMED, columns, strict=True))), sums.index)


def _period(sums: pd.Series, months: int) -> Period:
    figures = _from_sums(
        {name: np.array([value]) for name, value in zip(_SUMMED, sums.astype(float), strict=True)}
    )
    return Period(
        months, **{name: None if np.isnan(value) else float(value) for name, (value,) in figures.items()}
    )


def _from_sums(sums: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    def only(known: np.ndarray, values: np.ndarray) -> np.ndarray:
        return np.where(known, values, np.nan)

    def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
        return top / only(bottom > 0, bottom)

    running, downtime = sums["timed_operating_hours"], sums["downtime_hours"]
    downtime_known = (sums["failures"] == 0) | (downtime > 0) | (sums["timed_failures"] > 0)
    # Where the log is silent throughout, the one machine that is known to be down is not the whole site.
    running = only(downtime_known & ~((running == 0) & (sums["silent_hours"] > 0)), running)
    lost = sums["breakdown_hours"] + np.where(sums["untimed_failures"] > 0, sums["untimed_repair_hours"], 0)
    pms = np.array([sums[name] for name in _PM_COUNTS])
    pm_due = only(np.isfinite(pms).sum(axis=0) > 0, np.nansum(pms, axis=0))
    jobs = np.sum([sums[name] for name in _JOB_COUNTS], axis=0)
    figures = {
        **sums,
        "mtbf_hours": ratio(sums["operating_hours"], sums["failures"]),
        "mttr_hours": ratio(sums["repair_hours"], sums["timed_failures"]),
        **{
            name: only(downtime_known, sums[name])
            for name in ("downtime_hours", "assumed_downtime_hours", "breakdown_hours")
        },
        "planned_hours": only(downtime_known, np.maximum(downtime - sums["breakdown_hours"], 0)),
        "pm_due": pm_due,
        **{name.replace("pms_", "pm_"): ratio(sums[name], pm_due) for name in _PM_COUNTS},
        "availability": ratio(running, running + lost),
        "operational_availability": ratio(running, running + downtime),
        "planned_share": ratio(sums["preventive_jobs"] + sums["other_jobs"], jobs),
    }
    # Money can be spent, and a PM fall due, while nothing is watched; nothing else is known of such a time.
    watched = sums["window_hours"] > 0
    return {
        name: only(watched | (name == "spend") | (name.startswith("pm_") & (pm_due > 0)), figures[name])
        for name in FIGURES
    }
