"""Which machines get a sheet in the report, and what any machine's sheet holds."""

import pandas as pd

from ...domain.schema.frames import rows_of
from ...domain.schema.history import History
from ...domain.settings import Settings
from ..advice.pm import maintenance_sheet
from ..advice.replacement import replacement_sheet
from ..results.maintenance import MaintenanceAdvice
from ..results.replacement import ReplacementAdvice
from ..results.report import MachineSheet
from .basis import pm_basis
from .scope import Scope

SITE_SHEETS = 6
DEPARTMENT_SHEETS = 40
LATEST_JOBS = 8
_LEAST_REPAIRS_SHOWN = 5


def rows_with_sheets(machines: pd.DataFrame, scope: Scope) -> list[int]:
    if scope.only_machines:
        return machines.index.tolist()
    most = SITE_SHEETS if scope.whole_site else DEPARTMENT_SHEETS
    in_use = machines[machines["active"] & ~machines["gone_silent"]]
    ranked = (in_use if len(in_use) else machines).sort_values("attention_rank")
    # Machines of one type with the same advice would have all but the same sheet.
    is_alike = ranked.duplicated(["asset_type", "change", "pm_quoted_days", "replace_advice"])
    return ranked.index[~(is_alike & ranked["asset_type"].notna())][:most].tolist()


def machine_sheet(
    history: History,
    maintenance: MaintenanceAdvice,
    replacement: ReplacementAdvice,
    settings: Settings,
    row: int,
) -> MachineSheet:
    return MachineSheet(
        asset_id=history.machines["asset_id"].iloc[row],
        stops=rows_of(history.stops, row),
        maintenance=maintenance_sheet(history, maintenance, row, settings),
        replacement=replacement_sheet(history, replacement, row, settings),
        latest_jobs=_latest(rows_of(history.jobs, row)),
        pm_basis=tuple(pm_basis(maintenance.decisions.iloc[[row]])),
    )


def _latest(jobs: pd.DataFrame) -> pd.DataFrame:
    """The newest first. A run of routine PMs does not crowd out the repairs, which tell the story."""
    newest = jobs.iloc[::-1]
    repairs = newest[newest["kind"] == "corrective"].head(_LEAST_REPAIRS_SHOWN).index
    others = newest.index.difference(repairs, sort=False)[: LATEST_JOBS - len(repairs)]
    return newest[newest.index.isin([*repairs, *others])]
