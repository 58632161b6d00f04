"""Lives as they were observed: one sample, or those of a whole fleet in flat arrays."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ....domain.errors import InputError
from .groups import Flags, Floats, Groups, Indices


@dataclass(frozen=True)
class Lives:
    """Each life was watched from the age `entry` to `age`, and then either failed or was still running."""

    units: Groups
    age: Floats
    failed: Flags
    entry: Floats

    @classmethod
    def of(
        cls,
        unit: ArrayLike,
        age: ArrayLike,
        failed: ArrayLike,
        entry: ArrayLike | None = None,
        *,
        units: int | None = None,
    ) -> Self:
        """From columns in any order. `unit` numbers the machines from 0."""
        index = np.asarray(unit, dtype=np.int64)
        ages = _durations(age)
        entries = np.zeros_like(ages) if entry is None else _durations(entry)
        failures = np.asarray(failed, dtype=bool)
        if not index.shape == ages.shape == entries.shape == failures.shape:
            raise InputError("life_error.unequal_columns")
        if (entries > ages).any():
            raise InputError("life_error.ends_before_start")
        numbered = int(index.max(initial=-1)) + 1
        if index.min(initial=0) < 0 or (units is not None and units < numbered):
            raise InputError("life_error.bad_unit")
        order = np.argsort(index, kind="stable")
        groups = Groups(index[order], numbered if units is None else units)
        return cls(groups, ages[order], failures[order], entries[order])

    @cached_property
    def failures(self) -> Floats:
        return self.units.sum(self.failed)

    @cached_property
    def exposure(self) -> Floats:
        return self.units.sum(self.age - self.entry)

    def rows(self, keep: Flags) -> "Lives":
        if keep.all():
            return self
        return Lives(self.units.rows(keep), self.age[keep], self.failed[keep], self.entry[keep])

    def only(self, keep: Flags) -> "Lives":
        """The lives of some units, which are numbered afresh."""
        if keep.all():
            return self
        rows = self.units.each(keep)
        return Lives(self.units.only(keep), self.age[rows], self.failed[rows], self.entry[rows])

    def take(self, units: Indices) -> "Lives":
        """The lives of those units, which are numbered afresh in that order."""
        taken, rows = self.units.take(units)
        return Lives(taken, self.age[rows], self.failed[rows], self.entry[rows])

    def merged(self, groups: Groups) -> "Lives":
        """With each group of units as one unit."""
        return Lives(Groups(self.units.each(groups.index), groups.count), self.age, self.failed, self.entry)

    def sample(self, unit: int) -> "Sample":
        rows = slice(self.units.starts[unit], self.units.starts[unit] + self.units.sizes[unit])
        return Sample(self.age[rows], self.failed[rows], self.entry[rows])

    def without_zeros(self, tick: float = np.inf) -> "Lives":
        """Ready for logarithms.

        A failure at age 0 came before the clock had moved, so it is put at half of `tick` or of the
        unit's shortest life, whichever is less. A running life of no length says nothing, and goes.
        """
        lives = self.rows(self.failed | (self.age > self.entry))
        zero = lives.age == 0
        if not zero.any():
            return lives
        shortest = lives.units.each(lives.units.min(np.where(zero, np.inf, lives.age)))
        age = np.where(zero, np.minimum(shortest, tick) / 2, lives.age)
        return Lives(lives.units, age, lives.failed, lives.entry).rows(np.isfinite(shortest))


@dataclass(frozen=True)
class Sample:
    """One set of lives, in any unit of time. Build it with `Sample.of`."""

    age: Floats
    failed: Flags
    entry: Floats
    intervals: Floats = field(default_factory=lambda: np.empty((0, 2)))

    @classmethod
    def of(cls, failed: ArrayLike = (), running: ArrayLike = (), intervals: ArrayLike = ()) -> Self:
        """`intervals` are pairs of ages, for failures known only to lie between two inspections."""
        ended, going = _durations(failed), _durations(running)
        pairs = _durations(intervals)
        if pairs.size and pairs.shape[1:] != (2,):
            raise InputError("life_error.not_pairs")
        pairs = pairs.reshape(-1, 2)
        if (pairs[:, 0] > pairs[:, 1]).any():
            raise InputError("life_error.ends_before_start")
        exact = pairs[:, 0] == pairs[:, 1]
        age = np.concatenate([ended, pairs[exact, 0], going])
        return cls(age, np.arange(len(age)) < len(age) - len(going), np.zeros_like(age), pairs[~exact])

    @property
    def failures(self) -> int:
        return int(self.failed.sum()) + len(self.intervals)

    @property
    def complete(self) -> bool:
        """Every life was watched from new to its failure."""
        return bool(self.failed.all()) and not self.entry.any() and not len(self.intervals)

    @cached_property
    def lives(self) -> Lives:
        """As a fleet of one, with each interval's failure at its middle."""
        middles = self.intervals.mean(axis=1)
        age = np.concatenate([self.age, middles])
        failed = np.concatenate([self.failed, np.ones(len(middles), dtype=bool)])
        entry = np.concatenate([self.entry, np.zeros_like(middles)])
        return Lives(Groups(np.zeros(len(age), dtype=np.int64), 1), age, failed, entry).without_zeros()


def _durations(values: ArrayLike) -> Floats:
    durations = np.atleast_1d(np.asarray(values, dtype=float))
    if not (np.isfinite(durations) & (durations >= 0)).all():
        raise InputError("life_error.bad_duration")
    return durations
