"""Puts the parts of a `Report` together."""

import pandas as pd

from ...domain.findings import Finding
from ...domain.schema.history import History
from ...domain.schema.records import DataQuality
from ...domain.settings import Settings
from ..advice.pm import maintenance_sheet
from ..advice.replacement import replacement_sheet
from ..insights import find_insights
from ..results.investment import CapitalPlan, InvestmentAdvice
from ..results.maintenance import MaintenanceAdvice
from ..results.report import MachineSheet, Report
from .actions import rank_actions
from .changes import Earlier, changed_advice, past_forecasts
from .gaps import alerts, early_end, missing_data
from .periods import Periods
from .priorities import attention_rank, pm_schedule, worst_components, worst_machines
from .scope import Scope

SITE_SHEETS = 12
DEPARTMENT_SHEETS = 40


def assemble_report(
    history: History,
    maintenance: MaintenanceAdvice,
    investment: InvestmentAdvice,
    settings: Settings,
    *,
    quality: DataQuality,
    earlier: Earlier,
    scope: Scope,
    sheets: bool = True,
) -> Report:
    periods = Periods(history, scope.rows)
    machines = _machine_table(history, maintenance, investment, periods, scope)

    def site_wide(table: pd.DataFrame) -> pd.DataFrame:
        """A table that is summed over the whole site cannot be cut down to a part of it."""
        return table if scope.whole_site else table.iloc[:0]

    components, crews = site_wide(maintenance.components), investment.crews
    if not scope.whole_site:
        crews = crews[crews["department"] == scope.department]
    schedule = pm_schedule(machines, history.month, history.as_of, early_end(history))
    worst = worst_machines(machines)
    missing = missing_data(history, machines, settings)
    return Report(
        month=history.month,
        as_of=history.as_of,
        first_record=history.first_record,
        latest_record=history.latest_record,
        department=scope.department,
        only_machines=scope.only_machines,
        machines=machines.reset_index(drop=True),
        components=components,
        types=maintenance.types[maintenance.types["asset_type"].isin(machines["asset_type"])],
        this_month=periods.site(1),
        last_month=periods.site(1, ending=history.month.shifted(-1)),
        last_twelve_months=periods.site(12),
        whole_window=periods.whole_window(),
        months=periods.by_month(),
        alerts=alerts(history, machines, quality),
        actions=rank_actions(machines, components, crews, schedule, worst, missing),
        worst_machines=worst,
        worst_components=worst_components(site_wide(history.components)),
        departments=periods.by_group("department"),
        type_figures=periods.by_group("asset_type"),
        pm_schedule=schedule,
        capital=investment.capital if scope.whole_site else _share_of(investment.capital, machines),
        group_rounds=site_wide(investment.group_rounds),
        crews=crews,
        forecast=maintenance.forecast if scope.whole_site else None,
        backtest=maintenance.backtest if scope.whole_site else None,
        past_forecasts=site_wide(past_forecasts(earlier.forecasts, history.month, periods)),
        compared_with=earlier.advice[0] if earlier.advice else None,
        changes=changed_advice(machines, earlier.advice[1]) if earlier.advice else (),
        sheets=tuple(
            machine_sheet(history, maintenance, investment, settings, row)
            for row in (_rows_with_sheets(machines, scope) if sheets else ())
        ),
        quality=quality,
        missing=missing,
        findings=_about(machines, (*history.findings, *maintenance.findings, *investment.findings), scope),
        insights=find_insights(history, maintenance, settings, rows=None if scope.whole_site else scope.rows),
    )


def _machine_table(
    history: History,
    maintenance: MaintenanceAdvice,
    investment: InvestmentAdvice,
    periods: Periods,
    scope: Scope,
) -> pd.DataFrame:
    """Indexed by row of `history.machines`."""
    advised = pd.concat([history.machines, maintenance.machines, investment.machines], axis=1).iloc[
        scope.rows
    ]
    recent = [periods.by_machine(1).add_prefix("month_"), periods.by_machine(12).add_prefix("year_")]
    table = pd.concat([advised, *recent], axis=1).copy()
    return table.assign(attention_rank=attention_rank(table))


def _rows_with_sheets(machines: pd.DataFrame, scope: Scope) -> list[int]:
    if scope.only_machines:
        return machines.index.tolist()
    most = SITE_SHEETS if scope.whole_site else DEPARTMENT_SHEETS
    return machines.nsmallest(most, "attention_rank").index.tolist()


def machine_sheet(
    history: History,
    maintenance: MaintenanceAdvice,
    investment: InvestmentAdvice,
    settings: Settings,
    row: int,
) -> MachineSheet:
    return MachineSheet(
        asset_id=history.machines["asset_id"].iloc[row],
        stops=history.stops[history.stops["machine"] == row],
        maintenance=maintenance_sheet(history, maintenance, row, settings),
        replacement=replacement_sheet(history, investment, row, settings),
    )


def _share_of(plan: CapitalPlan | None, machines: pd.DataFrame) -> CapitalPlan | None:
    """These machines' part in the site's plan."""
    if plan is None:
        return None
    items = plan.items[plan.items["asset_id"].isin(machines["asset_id"])]
    if items.empty:
        return None
    by_year = items.groupby("planned_year")["price"]
    years = plan.years.assign(
        spend=plan.years["year"].map(by_year.sum()).fillna(0.0),
        machines=plan.years["year"].map(by_year.size()).fillna(0).astype("int64"),
    )
    return CapitalPlan(items, years, plan.has_budget)


def _about(machines: pd.DataFrame, findings: tuple[Finding, ...], scope: Scope) -> tuple[Finding, ...]:
    if scope.whole_site:
        return findings
    wanted = {None, *machines["asset_id"]}
    return tuple(finding for finding in findings if finding.asset_id in wanted)
