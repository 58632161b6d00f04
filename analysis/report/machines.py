"""The report's table of machines: their records, their advice and what was decided about each."""

import numpy as np
import pandas as pd

from ...domain.month import Month
from ...domain.schema.frames import conform
from ...domain.schema.history import History
from ...domain.schema.report import REPORT_MACHINES
from ..results.investment import InvestmentAdvice
from ..results.maintenance import MaintenanceAdvice
from ..results.pages import Activity
from .decisions import lateness, pm_decisions, replacement_decisions
from .periods import Periods
from .priorities import attention_rank
from .scope import Scope

_MOST_PERIODS = 24


def advised_machines(
    history: History, maintenance: MaintenanceAdvice, investment: InvestmentAdvice
) -> pd.DataFrame:
    """Every machine's history, advice and lateness."""
    advised = pd.concat([history.machines, maintenance.machines, investment.machines], axis=1)
    late = lateness(
        advised,
        history.as_of,
        log_ended=history.stale_since,
        pm_is_logged=bool(history.machines["preventive_jobs"].any()),
    )
    return pd.concat([advised, late], axis=1)


def machine_table(
    advised: pd.DataFrame, visits: pd.DataFrame, month: Periods, year: Periods, scope: Scope
) -> pd.DataFrame:
    """REPORT_MACHINES, indexed by row of `history.machines`."""
    advised = advised.iloc[scope.rows]
    next_visit = visits.groupby("machine")["date"].min().reindex(advised.index)
    recent = [month.by_machine(1).add_prefix("month_"), year.by_machine(12).add_prefix("year_")]
    table = pd.concat(
        [advised, *recent, pm_decisions(advised), replacement_decisions(advised)], axis=1
    ).copy()
    table = table.assign(
        pm_due=next_visit.fillna(table["pm_due"]),
        whole_availability=table["availability"].fillna(
            table["operational_availability"].where(table["failures"] == 0)
        ),
        whole_failures=table["failures"].where(table["window_start"] < table["window_end"]),
        urgent=table["down_since"].notna() | (table["replace_advice"] == "replace_now"),
    )
    ranked = conform(table.assign(attention_rank=attention_rank(table)), REPORT_MACHINES)
    return ranked.set_axis(table.index).copy()  # which joins the columns into a few blocks


def activity(history: History, scope: Scope) -> Activity:
    last = history.records_month
    if history.first_record is None:
        return Activity()
    months = last.months_since(Month.of(history.first_record)) + 1
    length = next((n for n in (1, 2, 3, 6, 12) if months <= n * _MOST_PERIODS), 12)
    periods = min(-(-months // length), _MOST_PERIODS)
    first = last.shifted(1 - periods * length)
    edges = (np.datetime64(str(first)) + length * np.arange(periods + 1)).astype("datetime64[us]")
    # Each machine has a further cell at either end, for the stops outside these periods.
    cell = np.searchsorted(edges, history.stops["start"], side="right")
    cell += history.stops["machine"].to_numpy() * (periods + 2)

    def counts(kind: str) -> np.ndarray:
        cells = cell[(history.stops["kind"] == kind).to_numpy()]
        found = np.bincount(cells, minlength=len(history.machines) * (periods + 2))
        return found.reshape(-1, periods + 2)[scope.rows, 1:-1]

    return Activity((first, last), counts("corrective"), counts("preventive") > 0)
