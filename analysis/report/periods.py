"""Availability, failures and spend, summed over months, machines and departments."""

import numpy as np
import pandas as pd

from ...domain.month import Month
from ...domain.schema.frames import COUNT, TEXT, conform, empty
from ...domain.schema.history import History
from ..results.report import FIGURES, MONTHS, Period

_JOB_COUNTS = ["corrective_jobs", "preventive_jobs", "other_jobs"]
_SUMMED = [
    *(
        "window_hours",
        "operating_hours",
        "downtime_hours",
        "failures",
        "timed_failures",
        "repair_hours",
        "spend",
    ),
    *("timed_window_hours", "timed_operating_hours"),
    *_JOB_COUNTS,
]


class Periods:
    """The figures of some machines, over whichever months are asked for."""

    def __init__(self, history: History, rows: np.ndarray) -> None:
        self._month = history.month
        self._machines = history.machines.iloc[rows]
        self._stops = history.stops[history.stops["machine"].isin(rows)]
        months = history.machine_months[history.machine_months["machine"].isin(rows)]
        # A log without durations shows no downtime, which must not read as a perfect month.
        timed = history.machines["operational_availability"].notna().to_numpy()[months["machine"]]
        self._months = months.assign(
            downtime_hours=months["downtime_hours"].where(timed),
            timed_window_hours=months["window_hours"].where(timed),
            timed_operating_hours=months["operating_hours"].where(timed),
        )

    def site(self, months: int, ending: Month | None = None) -> Period:
        chosen = self._span(months, ending)
        watched = chosen.loc[chosen["window_hours"] > 0, "month"].nunique()
        return _period(chosen[_SUMMED].sum(min_count=1), watched)

    def whole_window(self) -> Period:
        machines = self._machines
        timed = machines["operational_availability"].notna()
        window_hours = machines["operating_hours"] + machines["downtime_hours"].fillna(0)
        sums = machines[
            ["operating_hours", "failures", "corrective_jobs", "preventive_jobs"]
        ].sum().to_dict() | {
            "window_hours": window_hours.sum(),
            "downtime_hours": machines["downtime_hours"][timed].sum(min_count=1),
            "timed_window_hours": window_hours[timed].sum(),
            "timed_operating_hours": machines["operating_hours"][timed].sum(),
            "timed_failures": self._stops["repair_hours"].count(),
            "repair_hours": self._stops["repair_hours"].sum(),
            "spend": machines["total_cost"].sum(min_count=1),
            "other_jobs": np.nan,
        }
        first = machines["window_start"].min()
        months = 0 if pd.isna(first) else max(0, self._month.months_since(Month.of(first)) + 1)
        return _period(pd.Series(sums, dtype=float), months)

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

    mtbf = ratio(sums["operating_hours"], sums["failures"])
    mttr = ratio(sums["repair_hours"], sums["timed_failures"])
    downtime_known = (sums["failures"] == 0) | (sums["downtime_hours"] > 0) | (sums["timed_failures"] > 0)
    figures = sums.assign(
        mtbf_hours=mtbf,
        mttr_hours=mttr,
        availability=ratio(mtbf, mtbf + mttr),
        downtime_hours=sums["downtime_hours"].where(downtime_known),
        operational_availability=ratio(sums["timed_operating_hours"], sums["timed_window_hours"]).where(
            downtime_known
        ),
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
