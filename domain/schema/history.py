"""What the warehouse hands to the analysis: the site's records up to the end of one month.

`machine` is a row number of `History.machines`. Money is in the site's currency. Operating hours are
on each machine's own clock, which is 0 when its window opens and stands still during stops.
"""

from dataclasses import dataclass, field
from datetime import datetime

import pandas as pd

from ..findings import Finding
from ..month import Month
from .frames import COUNT, FLAG, NUMBER, TEXT, TIME, Schema, empty

DAYS_PER_YEAR = 365.25
RECENT_MONTHS = 24

# Sorted by id. The register's columns have the type's settings filled in.
MACHINES: Schema = {
    "asset_id": TEXT,
    "name": TEXT,
    "name_ar": TEXT,
    "asset_type": TEXT,  # one spelling for each type; likewise departments and components
    "department": TEXT,
    "criticality": TEXT,  # as recorded
    "critical": FLAG,  # as treated: unknown counts as critical in a hospital
    "in_register": FLAG,
    "active": FLAG,  # in service, and not retired, at the end of the month
    "in_service": TIME,
    "retired": TIME,
    "purchase_price": NUMBER,
    "replacement_price": NUMBER,
    "salvage_value": NUMBER,
    "pm_interval_days": NUMBER,
    "pm_locked": FLAG,
    "reliability_floor": NUMBER,
    "downtime_cost_per_hour": NUMBER,
    "pm_cost": NUMBER,
    "pm_cost_source": TEXT,  # register, type or recorded
    "failure_cost": NUMBER,
    "failure_cost_source": TEXT,
    "window_start": TIME,
    "window_end": TIME,
    "clock": TEXT,  # round_the_clock, hours_per_day, calendar or meter
    "running_hours_per_day": NUMBER,  # turns operating hours into calendar days
    "date_only": FLAG,
    "corrective_jobs": COUNT,
    "preventive_jobs": COUNT,
    "failures": COUNT,
    "operating_hours": NUMBER,
    "downtime_hours": NUMBER,
    "mtbf_hours": NUMBER,
    "mttr_hours": NUMBER,
    "availability": NUMBER,
    "operational_availability": NUMBER,
    "total_cost": NUMBER,
    # The part of the operating clock that is left once silences too long to believe are cut off.
    "trusted_from_hours": NUMBER,
    "trusted_to_hours": NUMBER,
    "gone_silent": FLAG,  # such a silence runs to the window's end
    "last_renewal": TIME,
    "last_pm": TIME,
    "observed_pm_interval_days": NUMBER,  # today's practice, as the log shows it
    "down_since": TIME,  # an open corrective job keeps it down
}

# Sorted by machine and start; inside the window.
STOPS: Schema = {
    "machine": COUNT,
    "start": TIME,
    "end": TIME,
    "kind": TEXT,  # corrective if any job in it is, else preventive, else other
    "at_hours": NUMBER,  # on the operating clock
    "downtime_hours": NUMBER,
    "repair_hours": NUMBER,  # what enters MTTR
    "cost": NUMBER,
}

# Sorted by machine and start; they tile the operating clock, less its silences. A life with no running
# time is listed only if it failed.
LIVES: Schema = {
    "machine": COUNT,
    "from_hours": NUMBER,  # where on the operating clock watching of this life began
    "entry_age_hours": NUMBER,  # its age then: above 0 when left-truncated
    "age_hours": NUMBER,  # its age at the end; may equal the entry age
    "age_known": FLAG,  # if not, both ages count from `from_hours` and it is no life for a life law
    "failed": FLAG,
    "ended_by_pm": FLAG,
}
COMPONENT_LIVES: Schema = {**LIVES, "component": TEXT}

# One row for each asset type and component.
COMPONENTS: Schema = {
    "asset_type": TEXT,
    "component": TEXT,
    "units": COUNT,
    "failures": COUNT,
    "preventive_jobs": COUNT,
    "downtime_hours": NUMBER,
    "total_cost": NUMBER,
    "pm_cost": NUMBER,
    "pm_cost_source": TEXT,
    "failure_cost": NUMBER,
    "failure_cost_source": TEXT,
}

# The last RECENT_MONTHS months: a row for each in which a machine was watched or cost something.
MACHINE_MONTHS: Schema = {
    "machine": COUNT,
    "month": TIME,  # its first instant
    "window_hours": NUMBER,
    "operating_hours": NUMBER,
    "downtime_hours": NUMBER,
    "failures": COUNT,
    "timed_failures": COUNT,  # those with a known repair time
    "repair_hours": NUMBER,
    "corrective_jobs": COUNT,
    "preventive_jobs": COUNT,
    "other_jobs": COUNT,
    "spend": NUMBER,  # dated costs; unknown where only a whole year's figure, or none, is kept
}

# Sorted by machine and year.
YEARLY_COSTS: Schema = {
    "machine": COUNT,
    "year": COUNT,
    "service_year": NUMBER,  # 1 in the calendar year of `in_service`
    "cost": NUMBER,  # as recorded, not deflated
    "covered_share": NUMBER,  # of that year; below 1 in a part year
    "source": TEXT,  # ledger or jobs
}


@dataclass(frozen=True)
class History:
    month: Month
    as_of: datetime  # the end of the month, or now if that is earlier
    first_record: datetime | None
    latest_record: datetime | None  # of the jobs, up to `as_of`
    machines: pd.DataFrame
    stops: pd.DataFrame
    lives: pd.DataFrame
    component_lives: pd.DataFrame
    components: pd.DataFrame
    machine_months: pd.DataFrame
    yearly_costs: pd.DataFrame
    findings: tuple[Finding, ...] = ()
    # The LIVES of just those machines that have silences, with the silences taken for running time.
    face_value_lives: pd.DataFrame = field(default_factory=lambda: empty(LIVES))

    @property
    def window_lives(self) -> pd.DataFrame:
        """Every machine's LIVES over its whole window: for figures, never for advice."""
        if self.face_value_lives.empty:
            return self.lives
        others = self.lives[~self.lives["machine"].isin(self.face_value_lives["machine"])]
        return pd.concat([others, self.face_value_lives]).sort_values(
            "machine", kind="stable", ignore_index=True
        )
