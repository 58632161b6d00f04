"""Availability, failures and spend, summed over months, machines and departments."""

import numpy as np
import pandas as pd

from ...domain.month import Month
from ...domain.schema.frames import COUNT, TEXT, conform, empty
from ...domain.schema.history import History
from ..results.report import FIGURES, MONTHS, Period

_JOB_COUNTS = ["corrective_jobs", "preventive_jobs", "other_jobs"]
_HOURS = ["window_hours", "operating_hours", "silent_hours", "downtime_hours", "assumed_downtime_hours"]
_SUMMED = [
    *_HOURS,
    *("breakdown_hours", "failures", "timed_failures", "untimed_failures", "repair_hours", "spend"),
    *("timed_operating_hours", "untimed_repair_hours"),
    *_JOB_COUNTS,
]


class Periods:
    """The figures of some machines, over whichever months are asked for."""

    def __init__(self, history: History, rows: np.ndarray, ending: Month | None = None) -> None:
        """The periods end with `ending`, which by default is the report's month."""
        self._month = ending or history.month
        self._machines = history.machines.iloc[rows]
        repair_hours = history.stops["repair_hours"]
        self._repairs = repair_hours.groupby(history.stops["machine"]).agg(["count", "sum"])
        self._timed = history.machines["operational_availability"].notna().to_numpy()
        self._mttr = history.machines["mttr_hours"].fillna(repair_hours.mean()).to_numpy()
        months = history.machine_months
        if len(rows) < len(history.machines):
            months = months[months["machine"].isin(rows)]
        self._months = self._with_what_is_timed(months)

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
        chosen = self._span(months, ending)
        watched = chosen.loc[chosen["window_hours"] > 0, "month"].nunique()
        return _period(chosen[_SUMMED].sum(min_count=1), watched)

    def whole_window(self) -> Period:
        machines = self._machines
        each = machines.assign(
            machine=machines.index,
            window_hours=machines["operating_hours"] + machines["downtime_hours"].fillna(0),
            timed_failures=self._repairs["count"].reindex(machines.index),
            repair_hours=self._repairs["sum"].reindex(machines.index),
            spend=machines["total_cost"],
            other_jobs=np.nan,
        )
        sums = self._with_what_is_timed(each)[_SUMMED].sum(min_count=1)
        first = machines["window_start"].min()
        months = 0 if pd.isna(first) else max(0, self._month.months_since(Month.of(first)) + 1)
        return _period(sums, months)

    def by_month(self, months: int = 12) -> pd.DataFrame:
        sums = self._span(months).groupby("month")[_SUMMED].sum(min_count=1)
        return conform(_figures(sums[sums["window_hours"] > 0]).reset_index(), MONTHS)

    def by_machine(self, months: int) -> pd.DataFrame:
        sums = self._span(months).groupby("machine")[_SUMMED].sum(min_count=1)
        return _figures(sums).reindex(self._machines.index)

    def by_group(self, column: str) -> pd.DataFrame:
        """The last twelve months for each department or asset type, the most downtime first."""
        group = self._machines[column]
        schema = {column: TEXT, "machines": COUNT, **FIGURES}
        if group.isna().all():
            return empty(schema)
        sums = self._span(12).groupby("machine")[_SUMMED].sum(min_count=1).reindex(group.index)
        table = _figures(sums.groupby(group, dropna=False).sum(min_count=1))
        table["machines"] = self._machines["active"].groupby(group, dropna=False).sum()
        worst_first = table.sort_values(["downtime_hours", "failures"], ascending=False, kind="stable")
        return conform(worst_first.reset_index(), schema)

    def _span(self, months: int, ending: Month | None = None) -> pd.DataFrame:
        last = ending or self._month
        return self._months[self._months["month"].between(last.shifted(1 - months).start, last.start)]


def _figures(sums: pd.DataFrame) -> pd.DataFrame:
    def ratio(top: pd.Series, bottom: pd.Series) -> pd.Series:
        return top / bottom.where(bottom > 0)

    running, downtime = sums["timed_operating_hours"], sums["downtime_hours"]
    downtime_known = (sums["failures"] == 0) | (downtime > 0) | (sums["timed_failures"] > 0)
    # Where the log is silent throughout, the one machine that is known to be down is not the whole site.
    running = running.where(downtime_known & ~((running == 0) & (sums["silent_hours"] > 0)))
    lost = sums["breakdown_hours"] + sums["untimed_repair_hours"].where(sums["untimed_failures"] > 0, 0)
    figures = sums.assign(
        mtbf_hours=ratio(sums["operating_hours"], sums["failures"]),
        mttr_hours=ratio(sums["repair_hours"], sums["timed_failures"]),
        **{
            name: sums[name].where(downtime_known)
            for name in ("downtime_hours", "assumed_downtime_hours", "breakdown_hours")
        },
        availability=ratio(running, running + lost),
        operational_availability=ratio(running, running + downtime),
        planned_share=ratio(
            sums["preventive_jobs"] + sums["other_jobs"], sums[_JOB_COUNTS].sum(axis=1, skipna=False)
        ),
    )[list(FIGURES)].astype(float)
    # Money can be spent in a month in which nothing was watched; nothing else is known of such a month.
    return figures.where(sums["window_hours"] > 0, axis=0).assign(spend=sums["spend"])


def _period(sums: pd.Series, months: int) -> Period:
    figures = _figures(sums.astype(float).to_frame().T).iloc[0]
    return Period(
        months, **{name: None if pd.isna(figures[name]) else float(figures[name]) for name in FIGURES}
    )
