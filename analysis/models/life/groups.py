"""Sums and other reductions over the consecutive groups of a flat array."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...arithmetic import ratio

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Groups:
    """`index` gives each row's group and never decreases. A group may be empty. Rows are the last axis."""

    index: Indices
    count: int

    @cached_property
    def sizes(self) -> Indices:
        return np.bincount(self.index, minlength=self.count)

    @cached_property
    def starts(self) -> Indices:
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def position(self) -> Indices:
        """Of each row within its group, from 0."""
        return np.arange(len(self.index)) - self.each(self.starts)

    def each(self, per_group: NDArray) -> NDArray:
        """A value for each group, as a value for each row."""
        return np.repeat(per_group, self.sizes, axis=-1)

    def sum(self, values: NDArray) -> Floats:
        return self._reduce(np.add, values, 0.0)

    def max(self, values: NDArray, empty: float = np.nan) -> Floats:
        return self._reduce(np.maximum, values, empty)

    def min(self, values: NDArray, empty: float = np.nan) -> Floats:
        return self._reduce(np.minimum, values, empty)

    def mean(self, values: NDArray) -> Floats:
        return ratio(self.sum(values), self.sizes)

    def cumsum(self, values: NDArray) -> Floats:
        """Within each group, so that rounding in one group cannot reach another."""
        if values.dtype.kind in "bi":  # which do not round
            totals = np.cumsum(np.append(0, values))
            return (totals[1:] - self.each(totals[self.starts])).astype(float)
        return np.asarray(pd.Series(values, dtype=float).groupby(self.index).cumsum(), dtype=float)

    def rows(self, keep: Flags) -> "Groups":
        """The same groups, with some of the rows."""
        return Groups(self.index[keep], self.count)

    def only(self, keep: Flags) -> "Groups":
        """Some of the groups, numbered afresh. Their rows are `each(keep)`."""
        sizes = self.sizes[keep]
        return Groups(np.repeat(np.arange(len(sizes)), sizes), len(sizes))

    def take(self, groups: Indices) -> tuple["Groups", Indices]:
        """Those groups, numbered afresh in that order, and their rows."""
        taken = Groups(np.repeat(np.arange(len(groups)), self.sizes[groups]), len(groups))
        return taken, taken.each(self.starts[groups]) + taken.position

    def _reduce(self, operation: np.ufunc, values: NDArray, empty: float) -> Floats:
        filled = self.sizes > 0
        result = np.full((*values.shape[:-1], self.count), empty)
        if len(self.index):
            result[..., filled] = operation.reduceat(values, self.starts[filled], axis=-1, dtype=float)
        return result


def gather(group: Indices, kept: Flags, count: int) -> tuple[Indices, Groups]:
    """The kept units, group by group, and their groups, of which there are `count`."""
    units = np.flatnonzero(kept)
    units = units[np.argsort(group[units], kind="stable")]
    return units, Groups(group[units], count)


def members(group: Indices, chosen: Flags) -> tuple[Indices, Groups]:
    """The units of the chosen groups, group by group, and those groups numbered afresh."""
    units, groups = gather(group, chosen[group], len(chosen))
    return units, groups.only(chosen)
