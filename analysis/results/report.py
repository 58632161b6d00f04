"""Everything that a month's report shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

import pandas as pd

from ...domain.findings import Finding
from ...domain.month import Month
from ...domain.schema.frames import empty
from ...domain.schema.history import JOBS
from ...domain.schema.records import DataQuality
from ...domain.schema.report import FIGURES as FIGURES
from ...domain.schema.report import MONTHS as MONTHS
from ...domain.schema.report import PARETO as PARETO
from ...domain.schema.report import PAST_FORECASTS as PAST_FORECASTS
from ...domain.schema.report import PM_DUE as PM_DUE
from ...domain.schema.review import TARGETS
from ...domain.span import Span
from .buying import Buying
from .calls import Calls
from .insights import FollowUp, Insights
from .maintenance import Backtest, Forecast, MaintenanceSheet
from .pages import Activity, Listings, PageOne
from .plan import Plan
from .replacement import CapitalPlan, ReplacementSheet
from .review import Assignment, Compliance, Signal, SignOff
from .systems import Systems

PAGE_ONE_ACTIONS = 5
# Findings whose codes begin so are told among the assumptions.
ASSUMED_NOTES = (
    *("history.gives_", "history.downtime_", "history.assumed_"),
    *(
        "replace_note.default_rate",
        "replace_note.no_index",
        "replace_note.restated",
        "replace_note.inflation",
    ),
)


@dataclass(frozen=True)
class Period:
    """The site's FIGURES over some months. What the records cannot tell is None."""

    months: int  # how many of them were watched
    failures: float | None
    operating_hours: float | None
    downtime_hours: float | None
    mtbf_hours: float | None
    mttr_hours: float | None
    availability: float | None
    operational_availability: float | None
    spend: float | None
    corrective_jobs: float | None
    preventive_jobs: float | None
    other_jobs: float | None
    planned_share: float | None
    breakdown_hours: float | None = None
    assumed_downtime_hours: float | None = None
    planned_hours: float | None = None  # the downtime that is not `breakdown_hours`
    pm_due: float | None = None
    pm_on_time: float | None = None  # this and the next two are shares of `pm_due`
    pm_late: float | None = None
    pm_never: float | None = None


@dataclass(frozen=True)
class Action:
    """One sentence for page one, about one machine or several alike."""

    sentence: Finding
    kind: str  # safety, pm, replace, make, contract, crew, data, or the kind of an insight
    money_per_year: float | None  # what acting saves
    firmness: str | None  # firm, fair or weak; None for a plain fact
    asset_ids: tuple[str, ...]
    at_stake_per_year: float | None = None  # what the trouble behind a finding costs, which is no saving
    hours_at_stake_per_year: float | None = None
    basis: tuple[Finding, ...] = ()  # the cost today, the cost after, and the assumption between
    conditional: bool = False  # the saving comes only if a trial or a review bears the advice out
    owner: str | None = None
    due: date | None = None


@dataclass(frozen=True)
class Pareto:
    measure: str  # the column that ranks the rows
    rows: pd.DataFrame  # PARETO, worst first


@dataclass(frozen=True)
class PmSchedule:
    overdue: pd.DataFrame  # PM_DUE
    due_next_month: pd.DataFrame  # PM_DUE
    done_in_month: int  # preventive jobs
    completion: float | None  # the month's `pm_on_time`


@dataclass(frozen=True)
class MachineSheet:
    asset_id: str
    stops: pd.DataFrame  # history.STOPS
    maintenance: MaintenanceSheet
    replacement: ReplacementSheet
    latest_jobs: pd.DataFrame = field(default_factory=lambda: empty(JOBS))  # the newest first
    pm_basis: tuple[Finding, ...] = ()  # as in an Action


@dataclass(frozen=True)
class Report:
    month: Month
    as_of: datetime
    first_record: datetime | None
    latest_record: datetime | None
    department: str | None  # when the report is about one department
    only_machines: tuple[str, ...]  # when only these sheets were asked for
    machines: pd.DataFrame  # REPORT_MACHINES
    components: pd.DataFrame  # REPORT_COMPONENTS
    types: pd.DataFrame  # TYPE_DISTRIBUTIONS
    this_month: Period
    last_month: Period
    last_twelve_months: Period
    whole_window: Period
    period: Span  # what the review is about; `month` is its last month so far
    this_period: Period
    year_to_date: Period  # from `period.year_start`
    last_year_to_date: Period | None  # the same months a year earlier, where the records cover them
    months: pd.DataFrame  # MONTHS: the watched ones of the last twelve
    alerts: tuple[Finding, ...]  # for page one: the most pressing first
    actions: tuple[Action, ...]  # the most valuable first
    worst_machines: Pareto  # over the last twelve months
    departments: pd.DataFrame  # department, machines and FIGURES, over the last twelve months
    type_figures: pd.DataFrame  # likewise, by asset_type
    pm_schedule: PmSchedule
    capital: CapitalPlan | None
    group_rounds: pd.DataFrame
    crews: pd.DataFrame
    forecast: Forecast | None
    backtest: Backtest | None
    past_forecasts: pd.DataFrame  # PAST_FORECASTS
    compared_with: Month | None  # the earlier report that `changes` refers to
    changes: tuple[Finding, ...]
    sheets: tuple[MachineSheet, ...]
    quality: DataQuality
    missing: tuple[Finding, ...]  # which absent data would unlock what, the most valuable first
    findings: tuple[Finding, ...]  # about the site and each machine
    list_failures: Callable[[], pd.DataFrame]  # FAILURES, which is as long as the log and is only exported
    insights: Insights = field(default_factory=Insights)
    follow_up: FollowUp = field(default_factory=FollowUp)
    stale_since: datetime | None = None  # the last believed job, if the log has stopped arriving
    old_log_ends: Month | None = None  # then "the last twelve months" end with this one, not with `month`
    page_one: PageOne = field(default_factory=PageOne)
    listings: Listings = field(default_factory=Listings)
    activity: Activity = field(default_factory=Activity)
    assumptions: tuple[Finding, ...] = ()
    forecast_notes: tuple[Finding, ...] = ()  # what limits the forecast
    backtest_outcome: str | None = None  # the failures came within, above or below the range
    plan: Plan = field(default_factory=Plan)
    calls: Calls = field(default_factory=Calls)
    signals: Mapping[str, Signal] = field(default_factory=dict)  # by figure
    targets: pd.DataFrame = field(default_factory=lambda: empty(TARGETS))
    compliance: Compliance = field(default_factory=Compliance)
    assignments: tuple[Assignment, ...] = ()  # from earlier reviews: the overdue first
    sign_off: SignOff = field(default_factory=SignOff)
    buying: Buying = field(default_factory=Buying)
    systems: Systems = field(default_factory=Systems)

    @property
    def further_advice(self) -> tuple[Action, ...]:
        """The actions after page one's, but for findings and requests for data, which have their pages."""
        listed = [found.sentence for found in self.insights.findings] + list(self.missing)
        return tuple(action for action in self.actions[PAGE_ONE_ACTIONS:] if action.sentence not in listed)

    @property
    def machines_by_attention(self) -> pd.DataFrame:
        return self.machines.sort_values("attention_rank")
