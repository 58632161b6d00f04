"""What bears on each unit's PM, apart from its law."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ....domain.schema.history import DAYS_PER_YEAR
from ...models.life.groups import Flags, Floats
from ...models.pm.expected import Behaviour, Pricing, Schedule


@dataclass(frozen=True)
class Situation:
    """What is unknown is NaN."""

    pm_cost: Floats
    failure_cost: Floats
    unfound_cost_per_day: Floats
    current_days: Floats
    current_by_age: Flags
    earlier_advice: pd.DataFrame  # last month's policy, hours, clock and round interval
    day_hours: Floats  # running hours in a calendar day
    critical: Flags
    locked: Flags
    reliability_floor: Floats
    faults_found: Floats  # by its type's PMs; 0 unless that is beyond chance
    by_component: Flags  # its PMs renew components, not the whole
    worsens_despite_pm: Flags
    type_wears: Flags  # some machines of its type do, if it is set apart from them

    @cached_property
    def today(self) -> Schedule:
        hours = self.current_days * self.day_hours
        return Schedule(np.where(hours > 0, hours, np.inf), self.current_by_age & (hours > 0))

    @property
    def earlier(self) -> Schedule:
        policy, hours, clock = (self.earlier_advice[name] for name in EARLIER_COLUMNS[:3])
        hours = np.select(
            [policy == "interval", policy == "run_to_failure", policy.isin(["keep_current", "locked"])],
            [hours.to_numpy(dtype=float), np.inf, self.today.hours],
            np.nan,
        )
        by_age = np.where(policy == "interval", clock == "age", self.today.by_age)
        return Schedule(np.where(hours > 0, hours, np.nan), by_age)

    @property
    def earlier_proposal(self) -> Floats:
        return self.earlier_advice["pm_proposed_days"].to_numpy(dtype=float)

    @property
    def year_hours(self) -> Floats:
        return self.day_hours * DAYS_PER_YEAR

    @property
    def costed(self) -> Flags:
        """A PM that costs nothing would be done without cease, so 0 is a cost not yet given."""
        return (self.pm_cost > 0) & (self.failure_cost >= 0) & (self.day_hours > 0)

    @property
    def guarded(self) -> Flags:
        return self.critical | np.isfinite(self.reliability_floor)

    @property
    def finds_faults(self) -> Flags:
        return self.faults_found > 0

    @property
    def seeks_faults(self) -> Flags:
        """Its PM finds faults, and what it costs to leave one unfound is known."""
        return self.finds_faults & (self.unfound_cost_per_day > 0) & (self.pm_cost > 0) & (self.day_hours > 0)

    def pricing(self, behaviour: Behaviour) -> Pricing:
        """A unit without costs gets stand-ins, and its results are of no use."""
        return Pricing(
            behaviour,
            np.where(self.pm_cost > 0, self.pm_cost, 1.0),
            np.where(self.failure_cost >= 0, self.failure_cost, 0.0),
            np.where(self.seeks_faults, self.unfound_cost_per_day * DAYS_PER_YEAR, 0.0),
        )


EARLIER_COLUMNS = ["pm_policy", "pm_interval_hours", "pm_clock", "pm_proposed_days"]


def earlier_advice(previous: pd.DataFrame | None, units: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Row for row with `units`."""
    if previous is None:
        return pd.DataFrame(index=units.index, columns=EARLIER_COLUMNS)
    previous = previous.reindex(columns=[*key, *EARLIER_COLUMNS]).drop_duplicates(key)
    return units[key].merge(previous, on=key, how="left")
