"""The record of a fleet as the likelihood needs it: a row for each stretch of running between two jobs."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..life.groups import Flags, Floats, Groups, Indices
from ..life.lives import Lives


@dataclass(frozen=True)
class Stretches:
    """A row takes up the virtual age that the row before it left, unless it `opens` a run of rows."""

    units: Groups
    length: Floats
    failed: Flags
    serviced: Flags  # it ended in a PM, which may have come with a repair
    unwatched: Floats  # so much of its start could not have shown a failure
    extra_hazard: Floats  # at its end, from a job shortly before
    opens: Flags
    # The rest matter only where a run opens.
    since_job: Floats  # NaN where that is unknown
    since_pm: Floats  # as the PM calendar implies; NaN where it does not
    least_age: Floats  # since it was new, or since its record began if that is unknown
    greatest_age: Floats  # since it was new; vast if that is unknown

    @classmethod
    def of_lives(cls, lives: Lives) -> Self:
        """Of units that every job renews."""
        length, none = lives.age - lives.entry, np.zeros(len(lives.age))
        no, entry = none > 0, lives.entry
        return cls(lives.units, length, lives.failed, no, none, none, ~no, entry, none + np.nan, entry, entry)

    @cached_property
    def failures(self) -> Floats:
        return self.units.sum(self.failed)

    @cached_property
    def exposure(self) -> Floats:
        return self.units.sum(self.length - self.unwatched)

    @cached_property
    def figures(self) -> NDArray[np.float32]:
        """Each row's `length`, `unwatched`, `extra_hazard`, `failed` and `serviced`, to be fetched as one."""
        columns = self.length, self.unwatched, self.extra_hazard, self.failed, self.serviced
        return np.stack(columns, axis=1, dtype=np.float32)

    def rows(self, keep: Flags) -> Self:
        """A row may go only with the rest of its run."""
        return self if keep.all() else self._with(self.units.rows(keep), keep)

    def take(self, units: Indices) -> Self:
        """The rows of those units, which are numbered afresh in that order."""
        if np.array_equal(units, np.arange(self.units.count)):
            return self
        return self._with(*self.units.take(units))

    def _with(self, units: Groups, rows: Flags | Indices) -> Self:
        return type(self)(units, *(getattr(self, field.name)[rows] for field in fields(self)[1:]))
