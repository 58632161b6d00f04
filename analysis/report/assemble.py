"""Puts the parts of a `Report` together."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from ...domain.findings import Finding
from ...domain.schema.history import History
from ...domain.schema.records import DataQuality
from ...domain.settings import Settings
from ...domain.span import Span
from ..advice.replacement.capital import share_of
from ..insights import failure_table
from ..memo import Memo
from ..plan import plan_of, schedule_visits
from ..plan.evidence import interval_changes
from ..results.buying import Buying
from ..results.insights import Insights
from ..results.maintenance import MaintenanceAdvice
from ..results.replacement import ReplacementAdvice
from ..results.report import Report
from ..results.review import SignOff
from ..results.systems import Systems
from ..systems import SystemRecord, review_systems
from .actions import rank_actions
from .alerts import alerts
from .assignments import with_owners
from .calls import calls_of
from .changes import Earlier, changed_advice, past_forecasts
from .compliance import compliance, pm_outcomes
from .follow_up import follow_up
from .forecasts import backtest_outcome, costed_forecast, forecast_notes
from .gaps import assumptions, missing_data
from .listings import listings
from .machines import activity, machine_table, part_table, with_findings
from .page_one import page_one
from .periods import Periods
from .priorities import pm_schedule, worst_machines
from .scope import Scope
from .sheets import machine_sheet, rows_with_sheets
from .signals import has_quiet_end, signals
from .signing import sign_off
from .systems import without_line_means
from .targets import against_targets, unknown_departments, year_to_date


def assemble_report(
    history: History,
    maintenance: MaintenanceAdvice,
    replacement: ReplacementAdvice,
    settings: Settings,
    *,
    quality: DataQuality,
    earlier: Earlier,
    scope: Scope,
    memo: Memo,
    await_insights: Callable[[], Insights],
    printed: bool = True,
    span: Span | None = None,
    system_records: Sequence[SystemRecord] = (),
) -> Report:
    """Only a report that is to be `printed` gets the machines' sheets and the pages for auditors."""
    followed = follow_up(history, maintenance.decisions.iloc[scope.rows], earlier.results)
    span = span or Span("month", history.month, settings.site.fiscal_year_start)
    elapsed = history.month.months_since(span.first) + 1
    pms = pm_outcomes(history, maintenance.decisions, settings.targets, memo)
    old = history.records_month < history.month
    month = Periods(history, scope.rows, pms=pms)
    # An old log is reported on its last year of records.
    periods = Periods(history, scope.rows, history.records_month, pms) if old else month
    timetable = schedule_visits(history, maintenance, settings, earlier.visits)
    machines = machine_table(history, maintenance, replacement, timetable.decisions, month, periods, scope)
    capital = replacement.capital if scope.whole_site else share_of(replacement.capital, machines)
    buying = replacement.buying if scope.whole_site else Buying()
    # An old log's lines are shown for the last year that it holds.
    opens = history.records_month.shifted(-11) if history.records_month < span.first else span.first
    lines = review_systems(history, system_records, maintenance.decisions, opens, history.records_month)
    systems = lines if scope.whole_site else Systems()
    last_year = periods.site(12)

    def site_wide(table: pd.DataFrame) -> pd.DataFrame:
        """A table that is summed over the whole site cannot be cut down to a part of it."""
        return table if scope.whole_site else table.iloc[:0]

    components, crews = site_wide(part_table(maintenance, timetable.parts)), replacement.crews
    if not scope.whole_site:
        crews = crews[crews["department"] == scope.department]
    missing = missing_data(history, machines, settings)
    insights = await_insights()
    machines = with_findings(machines, insights)
    findings = (*history.findings, *maintenance.findings, *_on_cost_alone(machines), *replacement.findings)
    backtest = maintenance.backtest if scope.whole_site else None
    calls = calls_of(history, scope.rows)
    plan = plan_of(history, maintenance, settings, timetable, machines, capital, last_year)
    if printed:
        changes, omitted = interval_changes(machines, components, maintenance.types, settings)
        plan = replace(plan, changes=changes, changes_omitted=omitted)
    forecast = costed_forecast(maintenance, plan.budget) if scope.whole_site else None
    actions, assignments = with_owners(
        rank_actions(machines, components, crews, insights, buying, systems, missing),
        settings.action if scope.whole_site else (),
        span,
        history.as_of.date(),
    )
    this_month = month.site(1)
    this_year, year_before = year_to_date(month, span, history.month)
    judged = signals(periods, history.month, elapsed, span.months, quiet_end=has_quiet_end(history))
    report = Report(
        month=history.month,
        as_of=history.as_of,
        first_record=history.first_record,
        latest_record=history.latest_record,
        department=scope.department,
        only_machines=scope.only_machines,
        machines=machines.reset_index(drop=True),
        components=components,
        types=maintenance.types[maintenance.types["asset_type"].isin(machines["asset_type"])],
        this_month=this_month,
        last_month=month.site(1, ending=history.month.shifted(-1)),
        last_twelve_months=last_year,
        whole_window=periods.whole_window(),
        period=span,
        this_period=month.site(elapsed),
        year_to_date=this_year,
        last_year_to_date=year_before,
        months=periods.by_month(),
        alerts=(
            *alerts(history, machines, quality, calls.open_repairs),
            *unknown_departments(history, settings.targets),
        ),
        actions=actions,
        worst_machines=worst_machines(machines),
        departments=without_line_means(periods.by_group("department"), lines),
        type_figures=periods.by_group("asset_type"),
        pm_schedule=pm_schedule(machines, history.month, this_month.pm_on_time),
        capital=capital,
        group_rounds=site_wide(replacement.group_rounds),
        crews=crews,
        forecast=forecast,
        backtest=backtest,
        past_forecasts=site_wide(past_forecasts(earlier.forecasts, history.month, periods)),
        compared_with=earlier.advice[0] if earlier.advice else None,
        changes=changed_advice(machines, earlier.advice[1]) if earlier.advice else (),
        sheets=tuple(
            machine_sheet(history, maintenance, replacement, settings, row)
            for row in (rows_with_sheets(machines, scope) if printed else ())
        ),
        quality=quality,
        missing=missing,
        findings=_about(machines, findings, scope),
        list_failures=partial(failure_table, history, settings.parts.repeat_days, scope.rows),
        insights=insights,
        calls=calls,
        buying=buying,
        systems=systems,
        follow_up=followed,
        stale_since=history.stale_since,
        old_log_ends=history.records_month if old else None,
        page_one=page_one(history, machines, periods, judged, elapsed),
        signals=judged,
        targets=against_targets(history, month, scope, span, settings.targets),
        compliance=compliance(
            pms, history.machines.iloc[scope.rows], settings.targets, span.first, history.records_month
        ),
        assignments=assignments,
        sign_off=sign_off(settings, span, history.month, month, earlier.signed)
        if scope.whole_site
        else SignOff(),
        activity=activity(history, scope),
        assumptions=tuple(assumptions(machines, findings, settings)),
        forecast_notes=tuple(forecast_notes(history, forecast)),
        backtest_outcome=backtest and backtest_outcome(backtest),
        plan=plan,
    )
    return replace(report, listings=listings(report))


def _on_cost_alone(machines: pd.DataFrame) -> list[Finding]:
    unweighed = machines.loc[machines["pm_on_cost_alone"], "asset_id"]
    return [Finding("reliability.cost_alone", {}, asset_id) for asset_id in unweighed]


def _about(machines: pd.DataFrame, findings: tuple[Finding, ...], scope: Scope) -> tuple[Finding, ...]:
    if scope.whole_site:
        return findings
    wanted = {None, *machines["asset_id"]}
    return tuple(finding for finding in findings if finding.asset_id in wanted)
