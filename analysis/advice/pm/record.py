"""The warehouse's table of lives, as the arrays that the tests and the likelihood need."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats, Groups, Indices
from ...models.life.lives import Lives
from ...models.repair.stretches import Stretches

_GOLDEN = 0.6180339887498949
_LONGEST_TICK_HOURS = 24.0
_LONGEST_RUN = 400  # stretches; a longer record is cut into runs, which are worked through side by side


@dataclass(frozen=True)
class Record:
    """A row for each stretch between jobs, in order. Only a logging gap leaves a hole between two."""

    units: Groups
    start: Floats  # on the operating clock
    entry: Floats
    age: Floats  # since the last job
    age_known: Flags
    failed: Flags
    ended_by_pm: Flags
    with_pm: Flags  # it failed, and that stop holds a PM too
    day_hours: Floats
    rounding: Floats  # a day's running hours where the log has dates without times, else 0
    unwatched: Floats  # up to this age, a failure is put down to the job before
    extra_hazard: Floats  # at its end, from the job before
    row: Indices  # of the table of lives, for the stop that ends it

    @classmethod
    def of(cls, lives: pd.DataFrame, machines: pd.DataFrame, units: Groups | None = None) -> Self:
        """The units are the machines, unless others are given for the rows of `lives`."""
        machine = lives["machine"].to_numpy()
        day_hours = np.nan_to_num(numbers(machines, "running_hours_per_day"))
        return cls(
            units or Groups(machine, len(machines)),
            numbers(lives, "from_hours"),
            numbers(lives, "entry_age_hours"),
            numbers(lives, "age_hours"),
            flags(lives, "age_known"),
            flags(lives, "failed"),
            flags(lives, "ended_by_pm"),
            lives["with_pm"].to_numpy(dtype=bool, na_value=False),
            np.where(day_hours > 0, day_hours, 24)[machine],
            (day_hours * flags(machines, "date_only"))[machine],
            np.zeros(len(lives)),
            np.zeros(len(lives)),
            np.arange(len(lives)),
        )

    @cached_property
    def length(self) -> Floats:
        return self.age - self.entry

    @cached_property
    def serviced(self) -> Flags:
        return self.ended_by_pm | self.with_pm

    @cached_property
    def opens(self) -> Flags:
        """It does not take up where the row before it ended."""
        return (self.units.position == 0) | ~self.age_known

    def after(self, ended: Flags) -> Flags:
        """The rows that follow one which ended so."""
        return np.roll(ended, 1) & ~self.opens

    @cached_property
    def lives(self) -> Lives:
        """As recorded."""
        lives = Lives(self.units, self.age, self.failed, self.entry)
        return lives.rows(self.age_known).without_zeros(_LONGEST_TICK_HOURS)

    @cached_property
    def renewing(self) -> Lives:
        """As recorded, but with the rounding of dates undone, and without what was not watched."""
        return self._watched.rows(self.usable)

    @cached_property
    def age_since_pm(self) -> Floats:
        """At the end of each stretch. Before the first PM it counts from the earliest age known."""
        fresh = (self.units.position == 0) | np.roll(self.serviced, 1)
        cycles = Groups(np.cumsum(fresh) - 1, int(fresh.sum()))
        return cycles.cumsum(self.length) + cycles.each(self.entry[fresh])

    @cached_property
    def follows_a_pm(self) -> Flags:
        """There is a PM before it, with no logging gap between."""
        rows = np.arange(len(self.age))
        latest = [np.maximum.accumulate(rows * each) for each in (self.after(self.serviced), self.opens)]
        return latest[0] > latest[1]

    @cached_property
    def age_since_start(self) -> Floats:
        """At the end of each stretch, with any logging gap between stretches cut out."""
        first_entry = self.units.sum(self.entry * (self.units.position == 0))
        return self.units.cumsum(self.length) + self.units.each(first_entry)

    def at_ages(self, final_ages: Floats) -> Lives:
        """The rows of `renewing`, had each stretch ended at that virtual age."""
        lives, older = self.renewing, final_ages - self.age
        older = np.where(older > 1e-6, older, 0)[self.usable]
        return replace(lives, age=lives.age + older, entry=lives.entry + older)

    @cached_property
    def watched_from_new(self) -> Flags:
        return self.units.sum((self.units.position == 0) & self.age_known & (self.entry == 0)) > 0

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
        ended = self.length <= left
        endings = {name: getattr(self, name) & ended for name in ("failed", "ended_by_pm", "with_pm")}
        return replace(self, age=np.where(ended, self.age, self.entry + left), **endings).rows(left > 0)

    def without(self, failures: Flags) -> "Record":
        """As if those failures had not been. A PM in the same stop stays."""
        if not failures.any():
            return self
        last = ~(failures & ~self.with_pm & ~np.roll(self.opens, -1))
        first = np.roll(last, 1)
        length = np.add.reduceat(self.length, np.flatnonzero(first))
        return replace(
            self.rows(first),
            age=self.entry[first] + length,
            failed=(self.failed & ~failures)[last],
            ended_by_pm=(self.ended_by_pm | (self.with_pm & failures))[last],
            with_pm=(self.with_pm & ~failures)[last],
            extra_hazard=self.extra_hazard[last],
            row=self.row[last],
        )

    def rows(self, keep: Flags) -> "Record":
        return Record(self.units.rows(keep), *(getattr(self, field.name)[keep] for field in fields(self)[1:]))

    def take(self, units: Indices) -> "Record":
        """The rows of those units, which are in order and are numbered afresh."""
        if len(units) == self.units.count:
            return self
        taken, rows = self.units.take(units)
        return Record(taken, *(getattr(self, field.name)[rows] for field in fields(self)[1:]))

    def rate(self, ended: Flags, group: Indices) -> Floats:
        """Of those events an hour, in each unit's group."""
        return np.nan_to_num(
            ratio(*(group_total(self.units.sum(each), group) for each in (ended, self.length)))
        )

    def stretches(self, opening_age: Floats, calendar_hours: Floats) -> tuple[Stretches, Flags]:
        """For the likelihood, and which rows it has.

        Each unit is of that age when its clock starts, and has PMs at that calendar interval. Either may be
        NaN, and the interval is infinite for no PM. Without a calendar, a stretch of unknown age is left out:
        when it ends says too much about when it began.
        """
        lives, interval = self._watched, self.units.each(calendar_hours)
        ran = self.units.each(self.units.sum(self.length) > 0)
        kept = ran & (self.age_known | ((self.length > 0) & ~np.isnan(interval)))
        opens = self.opens | np.roll(~kept, 1) | (self.units.position % _LONGEST_RUN == 0)
        to_pm = np.full(len(kept), np.inf)
        first_pm = self.serviced & ~self.follows_a_pm
        run = np.cumsum(self.opens) - 1
        to_pm[np.flatnonzero(self.opens)[run[first_pm]]] = (self.start + self.length)[first_pm]
        to_pm = np.where(to_pm - self.start < 1.25 * interval, to_pm - self.start, np.nan)
        oldest = self.units.each(opening_age) + self.start
        stretches = Stretches(
            self.units,
            lives.age - self.entry,
            self.failed,
            self.serviced,
            lives.entry - self.entry,
            self.extra_hazard,
            opens,
            since_job=np.where(self.age_known, self.entry, np.nan),
            since_pm=np.where(np.isfinite(interval), np.maximum(interval - to_pm, 0), np.nan),
            least_age=np.where(np.isnan(oldest), self.age_since_start - self.length, oldest),
            greatest_age=np.nan_to_num(np.maximum(oldest, self.entry), nan=1e30),
        )
        return stretches.rows(kept), kept

    @cached_property
    def usable(self) -> Flags:
        """The rows that are lives of a known age."""
        ran = self.units.each(self.units.sum(self.length * self.age_known) > 0)
        return self.age_known & ran & (self.failed | (self.length > 0)) & (self.age >= self.unwatched)

    @cached_property
    def _watched(self) -> Lives:
        """Whole days, and never two stops in one, look like wear in a machine that fails every few days.

        So ages are spread evenly over their day, and the first half day of a life counts as unwatched.
        """
        spread = (self.units.position * _GOLDEN + 0.5) % 1 - 0.5
        rounding = np.minimum(self.rounding, self.age)
        unwatched = np.maximum(self.entry, np.maximum(rounding / 2, np.minimum(self.unwatched, self.age)))
        age = np.maximum(self.age + spread * rounding, unwatched)
        shortest = np.minimum(self.units.min(np.where(age > 0, age, np.inf)), _LONGEST_TICK_HOURS)
        return Lives(
            self.units, np.where(age > 0, age, self.units.each(shortest) / 2), self.failed, unwatched
        )


def numbers(frame: pd.DataFrame, column: str) -> Floats:
    return frame[column].to_numpy(dtype=float)


def flags(frame: pd.DataFrame, column: str) -> Flags:
    return frame[column].to_numpy(dtype=bool)


def in_use(machines: pd.DataFrame) -> Flags:
    return flags(machines, "active") & ~flags(machines, "gone_silent")


def group_total(values: np.ndarray, group: Indices) -> Floats:
    """For each unit, the sum over its group."""
    return np.bincount(group, values).astype(float)[group]
