"""The warehouse's table of lives, as the arrays that each account of a repair needs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from ...models.life.groups import Flags, Floats, Groups
from ...models.life.lives import Lives

_GOLDEN = 0.6180339887498949
_LONGEST_TICK_HOURS = 24.0


@dataclass(frozen=True)
class Record:
    """A row for each stretch between renewals, in order. Only a silence leaves a hole between two."""

    units: Groups
    start: Floats  # on the operating clock
    entry: Floats
    age: Floats
    age_known: Flags
    failed: Flags
    ended_by_pm: Flags
    rounding: Floats  # a day's running hours where the log has dates without times, else 0

    @classmethod
    def of(cls, lives: pd.DataFrame, machines: pd.DataFrame, units: Groups | None = None) -> Self:
        """The units are the machines, unless others are given for the rows of `lives`."""
        machine = lives["machine"].to_numpy()
        day_hours = numbers(machines, "running_hours_per_day")
        rounding = np.nan_to_num(np.where(flags(machines, "date_only"), day_hours, 0))
        return cls(
            units or Groups(machine, len(machines)),
            numbers(lives, "from_hours"),
            numbers(lives, "entry_age_hours"),
            numbers(lives, "age_hours"),
            flags(lives, "age_known"),
            flags(lives, "failed"),
            flags(lives, "ended_by_pm"),
            rounding[machine],
        )

    @cached_property
    def length(self) -> Floats:
        return self.age - self.entry

    @cached_property
    def lives(self) -> Lives:
        """As recorded."""
        lives = Lives(self.units, self.age, self.failed, self.entry)
        return lives.rows(self.age_known).without_zeros(_LONGEST_TICK_HOURS)

    @cached_property
    def renewing(self) -> Lives:
        """As recorded, but with the rounding of dates undone.

        Whole days, and never two stops in one, look like wear in a machine that fails every few days.
        So ages are spread evenly over their day, and the first half day of a life counts as unwatched.
        """
        spread = (self.units.position * _GOLDEN + 0.5) % 1 - 0.5
        unwatched = np.maximum(self.entry, np.minimum(self.rounding, self.age) / 2)
        age = np.maximum(self.age + spread * np.minimum(self.rounding, self.age), unwatched)
        shortest = np.minimum(self.units.min(np.where(age > 0, age, np.inf)), _LONGEST_TICK_HOURS)
        age = np.where(age > 0, age, self.units.each(shortest) / 2)
        return Lives(self.units, age, self.failed, unwatched).rows(self._usable)

    @cached_property
    def age_since_pm(self) -> Floats:
        """At the end of each stretch. Before the first PM it counts from the earliest age known."""
        fresh = self.units.position == 0
        fresh[1:] |= self.ended_by_pm[:-1]
        cycles = Groups(np.cumsum(fresh) - 1, int(fresh.sum()))
        return cycles.cumsum(self.length) + cycles.each(self.entry[fresh])

    @cached_property
    def age_since_start(self) -> Floats:
        """At the end of each stretch, with any silence between stretches cut out."""
        first_entry = self.units.sum(self.entry * (self.units.position == 0))
        return self.units.cumsum(self.length) + self.units.each(first_entry)

    def ageing(self, pm_renews: Flags) -> Lives:
        """The rows of `renewing`, with the ages that they would have if repairs did not renew."""
        lives = self.renewing
        older = np.where(self.units.each(pm_renews), self.age_since_pm, self.age_since_start) - self.age
        older = np.where(older > 1e-6, older, 0)[self._usable]
        return replace(lives, age=lives.age + older, entry=lives.entry + older)

    @cached_property
    def watched_from_new(self) -> Flags:
        return self.units.sum((self.units.position == 0) & self.age_known & (self.entry == 0)) > 0

    def latest(self, values: Floats) -> Floats:
        """Of each unit's last stretch; 0 where it has none."""
        return self.units.sum(values * (self.units.position == self.units.each(self.units.sizes - 1)))

    def failure_gaps(self) -> tuple[Groups, Floats]:
        """The operating time to each failure from the one before, or from new."""
        failures = self.units.rows(self.failed)
        first = failures.position == 0
        time = self.age_since_start[self.failed]
        gaps = np.maximum(np.where(first, time, np.diff(time, prepend=0.0)), 0)
        whole = ~first | failures.each(self.watched_from_new)
        return failures.rows(whole), gaps[whole]

    def until(self, hours: Floats) -> "Record":
        """What was known when each unit's clock showed those hours."""
        left = self.units.each(hours) - self.start
        begun, ended = left > 0, self.length <= left
        return Record(
            self.units.rows(begun),
            self.start[begun],
            self.entry[begun],
            np.where(ended, self.age, self.entry + left)[begun],
            self.age_known[begun],
            (self.failed & ended)[begun],
            (self.ended_by_pm & ended)[begun],
            self.rounding[begun],
        )

    @cached_property
    def _usable(self) -> Flags:
        ran = self.units.each(self.units.sum(self.length * self.age_known) > 0)
        return self.age_known & ran & (self.failed | (self.length > 0))


def numbers(frame: pd.DataFrame, column: str) -> Floats:
    return frame[column].to_numpy(dtype=float)


def flags(frame: pd.DataFrame, column: str) -> Flags:
    return frame[column].to_numpy(dtype=bool)
