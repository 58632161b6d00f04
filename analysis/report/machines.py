"""The report's table of machines: their records, their advice and what was decided about each."""

from typing import Any

import numpy as np
import pandas as pd

from ...domain.month import Month
from ...domain.schema.frames import conform
from ...domain.schema.history import History
from ...domain.schema.pm_columns import MACHINE_PM_COLUMNS, PM_COLUMNS
from ...domain.schema.report import REPORT_COMPONENTS, REPORT_MACHINES
from ..advice.replacement import Appraisal
from ..results.insights import Insights
from ..results.maintenance import MaintenanceAdvice
from ..results.pages import Activity
from ..results.replacement import ReplacementAdvice
from .decisions import pm_quoted, replacement_decisions
from .periods import Periods
from .pm_columns import pm_columns
from .priorities import attention_rank
from .scope import Scope

_MOST_PERIODS = 24


def machine_table(
    history: History,
    maintenance: MaintenanceAdvice,
    replacement: ReplacementAdvice,
    decisions: pd.DataFrame,
    month: Periods,
    year: Periods,
    scope: Scope,
) -> pd.DataFrame:
    """REPORT_MACHINES, indexed by row of `history.machines`. The `decisions` come with their DUE_DATES."""
    machines = history.machines
    unrated = machines["criticality"].isna() & ~machines["critical"]
    decisions = decisions.join(pm_quoted(decisions, unrated=unrated))
    restated = pm_columns(decisions, MACHINE_PM_COLUMNS)
    advised = _beside(machines, decisions, restated, maintenance.machines, replacement.machines).iloc[
        scope.rows
    ]
    recent = [month.by_machine(1).add_prefix("month_"), year.by_machine(12).add_prefix("year_")]
    table = pd.concat([advised, *recent, replacement_decisions(advised, replacement.capital)], axis=1).copy()
    table = table.assign(
        whole_availability=table["availability"].fillna(
            table["operational_availability"].where(table["failures"] == 0)
        ),
        whole_failures=table["failures"].where(table["window_start"] < table["window_end"]),
        urgent=table["down_since"].notna() | (table["replace_advice"] == "replace_now"),
    )
    ranked = conform(table.assign(attention_rank=attention_rank(table)), REPORT_MACHINES)
    return ranked.set_axis(table.index).copy()  # which joins the columns into a few blocks


def appraised_machine(history: History, appraisal: Appraisal, row: int) -> dict[Any, Any]:
    """As much of its row of the table as a repair quote needs."""
    machine = _beside(history.machines, appraisal.machines).iloc[[row]]
    return machine.join(replacement_decisions(machine, appraisal.capital)).iloc[0].to_dict()


def part_table(maintenance: MaintenanceAdvice, dated_plans: pd.DataFrame) -> pd.DataFrame:
    """REPORT_COMPONENTS. A part is next due on the machine that needs it first."""
    parts = maintenance.part_decisions
    parts = parts.join(pm_quoted(parts)).assign(
        due=dated_plans.groupby("part")["due"].min().reindex(parts.index)
    )
    return conform(_beside(parts, pm_columns(parts, PM_COLUMNS), maintenance.components), REPORT_COMPONENTS)


def with_findings(machines: pd.DataFrame, insights: Insights) -> pd.DataFrame:
    """No page leaves a machine to fail while page one asks why it fails."""
    named = {asset_id for found in insights.findings if found.headline for asset_id in found.asset_ids}
    left = (machines["change"] == "run_to_failure") & machines["decision"].isna()
    return machines.assign(cause_first=left & machines["asset_id"].isin(named))


def _beside(*tables: pd.DataFrame) -> pd.DataFrame:
    """Side by side. A column that several have is taken from the first."""
    table = pd.concat(tables, axis=1)
    return table.loc[:, ~table.columns.duplicated()]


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
