"""From the warehouse to a month's report."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date
from importlib import import_module

from ...analysis.advice.counts import Counts
from ...analysis.advice.pm import SiteFit, advise_maintenance, fit_site
from ...analysis.advice.replacement import advise_replacement
from ...analysis.insights import find_insights, still_hold
from ...analysis.memo import Memo
from ...analysis.report import Earlier, Scope, assemble_report, machine_sheet
from ...analysis.results.maintenance import MaintenanceAdvice
from ...analysis.results.replacement import ReplacementAdvice
from ...analysis.results.report import MachineSheet, Report
from ...analysis.systems import SystemRecord, with_systems
from ...analysis.text import part_reader
from ...domain.month import Month
from ...domain.schema.history import History
from ...domain.settings import Settings
from ...warehouse import (
    Repricer,
    Warehouse,
    build_history,
    data_quality,
    default_month,
    open_warehouse,
    results,
)
from ...warehouse.announcements import announced_visits
from ..runtime.memory import give_back_memory
from ..runtime.progress import announce
from .request import RunRequest
from .signed import signed_figures


@dataclass(frozen=True)
class Groundwork:
    """The part of an analysis that no price or decision changes."""

    day: date  # on which it was done
    history: History  # as it was built
    repricer: Repricer
    fit: SiteFit

    def serves(self, settings: Settings) -> bool:
        return self.day == settings.now().date() and self.repricer.suffices_for(settings)


@dataclass(frozen=True)
class Analysis:
    """A report, and what it was made from."""

    settings: Settings
    history: History
    maintenance: MaintenanceAdvice
    replacement: ReplacementAdvice
    report: Report
    systems: Sequence[SystemRecord] = ()
    groundwork: Groundwork | None = None
    memo: Memo = field(default_factory=Memo)

    def sheet(self, asset_id: str) -> MachineSheet:
        (row,) = Scope.of(self.history, (asset_id,), None).rows
        return machine_sheet(self.history, self.maintenance, self.replacement, self.settings, int(row))


def analyse(request: RunRequest, before: Analysis | None = None) -> Analysis:
    """`before` is of the same request and records, under other settings. What still holds of it is kept."""
    settings, now = request.settings, request.settings.now()
    kept = before.groundwork if before and before.groundwork and before.groundwork.serves(settings) else None
    memo = Memo(before.memo if before and kept else None)
    _begin("history")
    with ThreadPoolExecutor(1) as beside, open_warehouse(request.named_warehouse, create=False) as warehouse:
        beside.submit(import_module, "scipy.optimize")  # slow to load, and Python is idle while DuckDB works
        if kept:
            built, repricer = kept.history, kept.repricer
            history = repricer.repriced(warehouse.connection, built, settings)
        else:
            repricer, month = Repricer(settings), _month(request, warehouse)
            history = built = build_history(warehouse, settings, month, now, part_reader(settings), repricer)
        month, quality = history.month, data_quality(warehouse, history.month)
        earlier = Earlier(
            results.previous_advice(warehouse, month),
            results.earlier_forecasts(warehouse, month),
            results.earlier_advice(warehouse, month),
            announced_visits(warehouse, month),
            signed_figures(settings),
        )
        decided = results.previous_decisions(warehouse, month)
    history, systems = with_systems(history, settings)
    scope = Scope.of(history, request.machines, request.department)
    give_back_memory()
    insights = None
    if kept and before and still_hold(before.report.insights, before.history, history):
        insights = before.report.insights
    elif history.is_on_disk:  # later, they would need memory on top of the advice and the plan
        insights = find_insights(history, Counts.of(history).coming_year.mean, settings, scope.rows)
    _begin("maintenance")
    groundwork = kept or Groundwork(now.date(), built, repricer, fit_site(history))
    give_back_memory()
    maintenance = advise_maintenance(history, settings, decided, groundwork.fit, memo)
    _begin("replacement")
    # The searches are mostly NumPy's work, which a second core can do while the rest is put together.
    with ThreadPoolExecutor(1) as beside:
        searched = beside.submit(
            lambda: insights or find_insights(history, maintenance.counts.mean, settings, scope.rows)
        )
        replacement = advise_replacement(history, maintenance, settings, memo)
        _begin("summary")
        report = assemble_report(
            history,
            maintenance,
            replacement,
            settings,
            quality=quality,
            earlier=earlier,
            scope=scope,
            memo=memo,
            await_insights=searched.result,
            printed=request.pdf,
            span=request.period,
            system_records=systems,
        )
    return Analysis(settings, history, maintenance, replacement, report, systems, groundwork, memo)


def _begin(stage: str) -> None:
    give_back_memory()
    announce(stage)


def read_history(request: RunRequest) -> History:
    """Alone, for an answer that needs no PM advice."""
    settings = request.settings
    announce("history")
    with open_warehouse(request.named_warehouse, create=False) as warehouse:
        month = _month(request, warehouse)
        history = build_history(warehouse, settings, month, settings.now(), part_reader(settings))
    return with_systems(history, settings)[0]


def _month(request: RunRequest, warehouse: Warehouse) -> Month | None:
    """A period that is not over is reviewed as far as its records go."""
    span, now = request.period, request.settings.now()
    if span is None:
        return request.month
    return span.last if span.last.end <= now else max(span.first, default_month(warehouse, now))


def store(request: RunRequest, report: Report) -> None:
    with open_warehouse(request.named_warehouse, create=False) as warehouse:
        results.store_results(
            warehouse,
            request.run_id,
            report.month,
            machines=report.machines,
            components=report.components,
            findings={
                "action": [action.sentence for action in report.actions],
                "alert": report.alerts,
                "finding": report.findings,
            },
            forecast_failures=report.forecast.failures.value if report.forecast else None,
        )
