"""A site's PM advice. `fit_site` does all that depends on no price or decision, and the rest is quick."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....domain.month import Month
from ....domain.schema.frames import conform, empty
from ....domain.schema.history import DAYS_PER_YEAR, History
from ....domain.schema.pm_record import PART_PLANS, PM_RECORD, POLICY_OF_REASON
from ....domain.settings import Settings
from ...batches import Batches, taken
from ...judgement import NEARLY_YEARLY
from ...memo import Memo
from ...models.life.groups import Flags, Floats
from ...models.pm.curves import Curves
from ...results.maintenance import (
    COMPONENT_ADVICE,
    MACHINE_ADVICE,
    TYPE_DISTRIBUTIONS,
    Backtest,
    JobCosts,
    MaintenanceAdvice,
)
from ..counts import Counts
from ..forecast import backtest, forecast_year, machine_forecasts
from ..job_costs import job_costs, paid_costs
from . import findings, parts
from .assessment import Assessment, assess
from .decision import decide
from .record import numbers
from .tasks import Tasks, machine_tasks, unknown_subjects

_DECIDING_IN_LIVES = 200  # as much work as a task's decision


@dataclass(frozen=True)
class SiteFit:
    counts: Counts
    paid: JobCosts
    backtest: Backtest | None
    lives: Assessment | None  # None at a site without machines


@dataclass(frozen=True)
class _Decided:
    machines: Tasks
    record: pd.DataFrame
    part_record: pd.DataFrame
    part_plans: pd.DataFrame
    part_curves: Curves | None = None


def fit_site(history: History) -> SiteFit:
    counts = Counts.of(history)
    # Before the lives, since the memory that their fits free is not at once given back.
    paid, tested = paid_costs(history, counts), backtest(history, counts)
    return SiteFit(counts, paid, tested, None if history.machines.empty else assess(history))


def advise_maintenance(
    history: History,
    settings: Settings,
    previous: pd.DataFrame | None = None,
    fit: SiteFit | None = None,
    memo: Memo | None = None,
) -> MaintenanceAdvice:
    """`previous` is last month's PM_RECORD. What it proposed stands unless something else pays a switch.

    A `fit` can be used again while only costs, criticality, locks, floors and decisions have changed.
    """
    machines, fit, memo = history.machines, fit or fit_site(history), memo or Memo()
    counts, found, costs = fit.counts, fit.lives, job_costs(fit.paid, machines)
    if found is None:
        tables = empty(MACHINE_ADVICE), empty(COMPONENT_ADVICE), empty(TYPE_DISTRIBUTIONS)
        return MaintenanceAdvice(*tables, None, None, counts.coming_year, costs)
    fits = found.machines
    # Under a yearly PM, a machine is of the same age each summer, so a season can pass for wear.
    yearly = np.abs(fits.practice.days / DAYS_PER_YEAR - 1) < NEARLY_YEARLY
    tasks = machine_tasks(
        history,
        settings,
        evidence=fits.evidence,
        behaviour=fits.behaviour,
        practice=fits.practice,
        group=parts.type_numbers(machines),
        failure_cost=numbers(machines, "failure_cost"),
        expected_failures=counts.per_year,
        by_component=parts.serviced_by_component(history),
        never_firm=yearly & counts.swings_with_the_calendar,
        previous=previous,
    )
    if found.parts is None:
        components = empty(COMPONENT_ADVICE)
        decided = _Decided(tasks, _decide(tasks, history.month, memo), empty(PM_RECORD), empty(PART_PLANS))
    else:
        components = history.components[[*parts.KEY, "failures"]].join(found.parts.columns)
        decided = _decide_with_parts(
            history, settings, previous, tasks, found.parts, counts.of_parts(history), memo
        )
    notes = (
        *unknown_subjects(settings.decision, machines, history.components),
        *findings.decision_findings(decided.record, decided.machines),
        *findings.site_findings(machines, decided.record),
        *found.findings,
        *findings.component_findings(components),
    )
    coming_year = machine_forecasts(history, counts, costs, DAYS_PER_YEAR / tasks.today_days)
    return MaintenanceAdvice(
        conform(pd.concat([fits.columns, coming_year], axis=1), MACHINE_ADVICE),
        conform(components, COMPONENT_ADVICE),
        found.types,
        forecast_year(history, counts),
        fit.backtest,
        counts.coming_year,
        costs,
        notes,
        decided.record,
        decided.part_record,
        decided.part_plans,
        decided.machines.curves,
        decided.part_curves,
    )


def _decide_with_parts(
    history: History,
    settings: Settings,
    previous: pd.DataFrame | None,
    tasks: Tasks,
    fits: parts.PartFits,
    expected_failures: Floats,
    memo: Memo,
) -> _Decided:
    """So that a machine and its parts never get advice that disagrees."""
    machines, month = history.machines, history.month

    def part_tasks(serviced: Flags) -> Tasks:
        return parts.part_tasks(
            history, fits, tasks, serviced, expected_failures, settings.decision, previous
        )

    # Where a machine's PMs are the renewals of its parts, those are its routine.
    renewed = _of_those_types(machines, history.components[fits.routine_days > 0])
    own_routine = ~((tasks.deferred == "by_component") & renewed) | (
        numbers(machines, "pm_interval_days") > 0
    )
    tasks = replace(tasks, today_is_routine=tasks.today_is_routine & own_routine)
    record = _decide(tasks, month, memo)
    # A machine is not left to fail while one of its parts needs a PM: that part's advice stands for it.
    alone = _decide(part_tasks(numbers(record, "optimum_days") > 0), month, memo)
    needed = _of_those_types(machines, alone[_policy(alone).isin(["interval", "locked"])])
    if (overruled := needed & (_policy(record) == "run_to_failure").to_numpy()).any():
        tasks = replace(tasks, deferred=np.where(overruled, "by_component", tasks.deferred))
        record = _decide(tasks, month, memo)
    renewals = part_tasks((numbers(record, "optimum_days") > 0) | (tasks.today_days > 0))
    of_parts = _decide(renewals, month, memo)
    plans = parts.part_plans(of_parts, tasks, settings.decision)
    return _Decided(tasks, record, of_parts, plans, renewals.curves)


def _decide(tasks: Tasks, month: Month, memo: Memo) -> pd.DataFrame:
    """No group has a say in another's decision, so a change is worked out only for its own batch."""
    batches = Batches(tasks.group, _DECIDING_IN_LIVES)
    return batches.joined(lambda rows: memo.keep(decide, taken(tasks, rows), month))


def _policy(record: pd.DataFrame) -> pd.Series:
    return record["reason"].map(POLICY_OF_REASON)


def _of_those_types(machines: pd.DataFrame, rows: pd.DataFrame) -> Flags:
    return machines["asset_type"].fillna("").isin(rows["asset_type"].fillna("")).to_numpy()
