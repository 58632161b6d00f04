"""What the warehouse hands to the analysis: the site's records up to the end of one month.

`machine` is a row number of `History.machines`. Money is in the site's currency. Operating hours are
on each machine's own clock, which is 0 when its window opens and stands still during stops.
"""

from dataclasses import dataclass, field
from datetime import datetime

import pandas as pd

from ..findings import Finding
from ..month import Month
from .calls import OPEN_JOBS, OUTCOMES
from .frames import (
    Field,
    LongFrame,
    Schema,
    code,
    count,
    empty,
    exported,
    flag,
    number,
    recurring,
    text,
    time,
)
from .records import ASSETS

DAYS_PER_YEAR = 365.25
RECENT_MONTHS = 24

_MACHINE = count("A row number of `History.machines`.")
_ASSUMED = number("The part of the downtime that the records do not measure.", "hours", "decimal")
_BREAKDOWN = number("The part of the downtime that was lost to failures.", "hours", "decimal")
_UNTIMED = number("Failures that are over, and of unknown length.", style="whole")
_SILENT = number(
    "Time in long logging gaps. It is on the operating clock, but is no running.", "operating hours"
)
_SPARED = number("The part of `pm_cost`, for lost output, that shutdowns have so far spared.", "money")
_COSTS: Schema = {
    "pm_cost": number("The cost of one PM, as the advice used it.", "money"),
    "pm_cost_source": code("Where that cost came from.", "register", "type", "recorded"),
    "failure_cost": number("The cost of one failure, as the advice used it.", "money"),
    "failure_cost_source": code("Where that cost came from.", "register", "type", "recorded"),
}

# Sorted by id. The register's columns have the type's settings filled in.
_MACHINES: Schema = {
    **exported(
        {
            "asset_id": text("The machine's id, as recorded."),
            "name": text("Its name."),
            "name_ar": text("Its Arabic name."),
            "asset_type": text("Its type, in one spelling for each type.", "name"),
            "department": text("Its department.", "name"),
            "critical": flag(
                "It is treated as critical, as is any machine of unknown criticality in a hospital."
            ),
            "active": flag("It is in service, and not retired, at the end of the month."),
            **_COSTS,
            "corrective_jobs": count("Repair jobs."),
            "preventive_jobs": count("PM jobs."),
            "failures": count("Failures. Jobs that overlap are one stop, so there can be fewer than jobs."),
            "operating_hours": number("Time spent running.", "operating hours"),
            "downtime_hours": number("Time for which it stood.", "hours", "decimal"),
            "mtbf_hours": number("The mean time between failures (MTBF).", "operating hours"),
            "mttr_hours": number("The mean time to repair (MTTR).", "hours", "decimal"),
            "availability": number("Availability, counting breakdowns only.", "share"),
            "operational_availability": number("Availability, counting every stop.", "share"),
            "total_cost": number("Everything on record as spent on it.", "money"),
            "assumed_downtime_hours": _ASSUMED,
        }
    ),
    "criticality": code("Its criticality, as recorded or as its risk implies.", "critical", "normal"),
    "risk_class": code("Its risk class, which is high for life support.", "high", "medium", "low"),
    "in_register": flag("The register lists it."),
    "in_service": time("When it entered service."),
    "retired": time("When it left service."),
    "purchase_price": number("What it cost.", "money"),
    "replacement_price": number("What a new one costs.", "money"),
    "salvage_value": number("What it would fetch.", "money"),
    "pm_interval_days": number("Its PM interval, as stated.", "days"),
    "pm_stated_hours": number("Its PM interval, where that is stated in running hours.", "operating hours"),
    "pm_locked": flag("A law or a contract fixes that interval."),
    "reliability_floor": number("The least chance of reaching its next PM without failing.", "share"),
    "downtime_cost_per_hour": number("What an hour of standing costs.", "money an hour"),
    "lost_use_per_hour": number(
        "That, or for a machine of a system, what it costs the systems.", "money an hour"
    ),
    "pm_loss_spared": _SPARED,
    "window_start": time("When watching began."),
    "window_end": time("When watching ended."),
    "clock": code("How its running is counted.", "round_the_clock", "hours_per_day", "calendar", "meter"),
    "running_hours_per_day": number("Turns operating hours into calendar days.", "hours a day"),
    "date_only": flag("Its jobs have dates but no times."),
    "trusted_from_hours": number("Where the clock starts without a logging gap there.", "operating hours"),
    "trusted_to_hours": number("Where the clock ends without a logging gap there.", "operating hours"),
    "gone_silent": flag("It has had no job for too long to believe, while the log went on."),
    "last_renewal": time("The end of its latest repair or PM."),
    "last_pm": time("Its latest PM."),
    "observed_pm_interval_days": number("Today's practice, as the log shows it.", "days"),
    "down_since": time("The start of a repair that keeps it down at the end of the month."),
    "breakdown_hours": _BREAKDOWN,
    "untimed_failures": _UNTIMED,
    "silent_hours": _SILENT,
    "price_is_foreign": Field("boolean", "Its purchase price was converted from another currency."),
    "watched_from": time("When its record begins to be evidence."),
    "lead_in": Field("boolean", "That is its first stop, which is itself no evidence."),
    "present_chance": number("The chance that it has not left unrecorded.", "share"),
}
# Every other column of the register is passed on as it is, and so is any that is added to it.
_USED_UP = (
    "line",
    "asset_key",
    "observed_from",
    "observed_to",
    "hours_per_day",
    "calendar",
    "status",
    "is_type",
    "pm_task",
    "pm_interval_hours",
)
MACHINES: Schema = {
    **_MACHINES,
    **{name: column for name, column in ASSETS.items() if name not in (*_MACHINES, *_USED_UP)},
}

# Sorted by machine and start; inside the window.
STOPS: Schema = {
    "machine": _MACHINE,
    "start": time("When the stop began."),
    "end": time("When it ended."),
    "kind": recurring(code("The first of these that any job in it is.", "corrective", "preventive", "other")),
    "at_hours": number("Its place on the operating clock.", "operating hours"),
    "downtime_hours": number("How long the machine stood.", "hours", "decimal"),
    "repair_hours": number("What enters MTTR.", "hours", "decimal"),
    "cost": number("What its jobs cost.", "money"),
}

# Sorted by machine and start: each job that counts, inside the window.
JOBS: Schema = {
    "machine": _MACHINE,
    "start": time("When the job began."),
    "end": time("When it ended, if that is known."),
    "kind": recurring(code("The kind of work.", "corrective", "preventive", "other")),
    "outcome": recurring(code("How a call ended, if not in an ordinary repair.", *OUTCOMES)),
    "work_order": text("Its work order."),
    "description": text("What was done, in the log's own words."),
    "component": recurring(text("The component, as recorded.")),
    "part": recurring(text("The part that it was about, in one spelling for each part.", "name")),
    "part_source": recurring(code("How the part was found.", "recorded", "text", "settings")),
    "symptom": recurring(text("What was wrong, as read from the description.", "name")),
    "cost": number("What it cost. The ledger's figure for its work order comes first.", "money"),
    "downtime_hours": number(
        "How long the machine stood for it. Jobs can overlap, so add up stops for a total.",
        "hours",
        "decimal",
    ),
    "downtime_basis": recurring(
        code(
            "What that rests on. Only the first two measure it.",
            *("stated", "stop", "work", "order", "same_day", "open"),
        )
    ),
    "work_hours": number("How long the work took.", "hours", "decimal"),
    "response_hours": number("From the request until the work began.", "hours", "decimal"),
    "at_hours": number("The place of its stop on the operating clock.", "operating hours"),
    "stop": count("A row number of `History.stops`."),
    "file": recurring(text("The latest file that holds the job.")),
    "sheet": recurring(text("The sheet in that file.")),
    "line": count("The row in that file."),
}

# Sorted by machine and start; they tile the operating clock, less its logging gaps and lead-ins. A life
# with no running time is listed only if it failed.
LIVES: Schema = {
    "machine": _MACHINE,
    "from_hours": number("Where on the operating clock watching of this life began.", "operating hours"),
    "entry_age_hours": number("Its age then, which is above 0 when left-truncated.", "operating hours"),
    "age_hours": number("Its age at the end, which may equal the entry age.", "operating hours"),
    "age_known": flag(
        "If not, both ages count from `from_hours`, and it is no life for a life distribution."
    ),
    "failed": flag("It ended in a failure."),
    "ended_by_pm": flag("It ended in a PM."),
    "with_pm": Field("boolean", "It failed, and the stop that ended it holds a PM as well."),
}
COMPONENT_LIVES: Schema = {**LIVES, "component": text("The part.", "name")}

# One row for each asset type and component.
COMPONENTS: Schema = {
    "asset_type": text("The type of machine.", "name"),
    "component": text("The part.", "name"),
    "units": count("Machines of the type."),
    "failures": count("The part's failures."),
    "preventive_jobs": count("PM jobs on the part."),
    "downtime_hours": number("Time for which machines stood for it.", "hours", "decimal"),
    "total_cost": number("What its jobs cost.", "money"),
    **_COSTS,
    "pm_loss_spared": _SPARED,
    "from_text": number("The share of its jobs whose part was read from the description.", "share"),
}

# From RECENT_MONTHS before `History.records_month` ends, up to the report's month: a row for each month in
# which a machine was watched or cost something.
MACHINE_MONTHS: Schema = {
    "machine": _MACHINE,
    "month": time("The month's first instant.", "month"),
    "window_hours": number("Time for which the machine was watched.", "hours"),
    "operating_hours": number("Time spent running.", "operating hours"),
    "downtime_hours": number("Time for which it stood.", "hours", "decimal"),
    "failures": count("Failures that began in the month."),
    "timed_failures": count("Those with a known repair time."),
    "repair_hours": number("Their repair times, summed.", "hours", "decimal"),
    "corrective_jobs": count("Repair jobs."),
    "preventive_jobs": count("PM jobs."),
    "other_jobs": count("Jobs of neither kind."),
    "spend": number("Dated costs. It is unknown where only a year's figure, or none, is kept.", "money"),
    "assumed_downtime_hours": _ASSUMED,
    "breakdown_hours": _BREAKDOWN,
    "untimed_failures": _UNTIMED,
    "silent_hours": _SILENT,
}

# Sorted by machine and month, up to `History.records_month`: the evidence on how often machines fail.
# It reaches back five years at least, and further for a small fleet.
EXPOSURE: Schema = {
    "machine": _MACHINE,
    "month": time("The month's first instant.", "month"),
    "watched": number("The share of the month in which it was there and its jobs were logged.", "share"),
    "failures": count("Failures that began in that time."),
}

# Sorted by machine, with its most frequent first: the services that the register lists.
PM_TASKS: Schema = {
    "machine": _MACHINE,
    "task": text("The service's name.", "name"),
    "days": number("Its interval.", "days"),
    "months": number("Its interval, where that is stated in months."),
    "locked": flag("A law or a contract fixes that interval."),
    "cost": number("What it costs.", "money"),
    "hours": number("The technician hours that it takes.", "hours", "decimal"),
    "shutdown": Field("boolean", "It needs a shutdown of its system."),
}

# Sorted by machine and due date: each PM that has a due date, or was done by the end of the month.
PM_ORDERS: Schema = {
    "machine": _MACHINE,
    "due": time("The day on which it fell or falls due, if the log says."),
    "done": time("The day on which it was done."),
}

# Sorted by machine and year.
YEARLY_COSTS: Schema = {
    "machine": _MACHINE,
    "year": count("The calendar year.", "year"),
    "service_year": number("It is 1 in the calendar year of `in_service`.", style="whole"),
    "cost": number("The cost as recorded, not deflated.", "money"),
    "covered_share": number("The share of the year that the cost covers.", "share"),
    "source": code("Where most of the cost came from.", "ledger", "jobs"),
    "foreign_cost": number("The part of the cost that was converted from another currency.", "money"),
}


@dataclass(frozen=True)
class History:
    month: Month
    as_of: datetime  # the end of the month, or now if that is earlier
    first_record: datetime | None
    latest_record: datetime | None  # of the jobs, up to `as_of`
    machines: pd.DataFrame
    stops: LongFrame
    lives: LongFrame
    component_lives: LongFrame
    components: pd.DataFrame
    machine_months: LongFrame
    yearly_costs: pd.DataFrame
    findings: tuple[Finding, ...] = ()
    # The LIVES of just those machines whose logging gaps are all short, with the gaps taken for running time.
    face_value_lives: pd.DataFrame = field(default_factory=lambda: empty(LIVES))
    jobs: LongFrame = field(default_factory=lambda: empty(JOBS))
    stale_since: datetime | None = None  # the last believed job, if the log has stopped arriving
    # Which of "stop", "work" and "order" the records time: the standstill, the work, or the open order.
    durations: tuple[str, ...] = ()
    pm_tasks: pd.DataFrame = field(default_factory=lambda: empty(PM_TASKS))
    pm_orders: pd.DataFrame = field(default_factory=lambda: empty(PM_ORDERS))
    open_repairs: pd.DataFrame = field(default_factory=lambda: empty(OPEN_JOBS))
    exposure: LongFrame = field(default_factory=lambda: empty(EXPOSURE))

    @property
    def is_on_disk(self) -> bool:
        return not isinstance(self.jobs, pd.DataFrame)

    @property
    def records_month(self) -> Month:
        """The report's month or, if the log has stopped, the one in which it did."""
        return Month.of(self.stale_since) if self.stale_since else self.month

    @property
    def recent_since(self) -> datetime:
        """The start of the last RECENT_MONTHS of records."""
        return self.records_month.shifted(1 - RECENT_MONTHS).start

    @property
    def window_lives(self) -> pd.DataFrame:
        """Every machine's LIVES over the time that its figures count: for figures, never for advice."""
        lives = self.lives[list(LIVES)]
        if self.face_value_lives.empty:
            return lives
        others = lives[~lives["machine"].isin(self.face_value_lives["machine"])]
        return pd.concat([others, self.face_value_lives]).sort_values(
            "machine", kind="stable", ignore_index=True
        )
