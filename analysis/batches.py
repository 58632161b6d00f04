"""Works through a site a few whole types at a time, so that every core has work and memory stays small.

A batch decides nothing that another could have a say in. What is learnt across types is learnt between two
passes, from all their results, so the size of a batch changes the time and not the answer.
"""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from .models.life.groups import Indices

# A frame or an array with a row for each unit, or a dataclass of those.
ByUnit = TypeVar("ByUnit")
Result = TypeVar("Result")

LIVES_A_BATCH = 300_000
_LIVES_A_UNIT = 100  # a unit's draws take about as much memory and time as so many lives
_MOST_THREADS = 4  # each holds a batch, and more would only wait for the interpreter


class Batches:
    """`group` numbers each unit's type from 0, and `lives` counts its lives. No type is divided."""

    def __init__(self, group: Indices, lives: Indices | int = 0) -> None:
        load = np.bincount(group, np.broadcast_to(lives + _LIVES_A_UNIT, group.shape))
        batch = ((np.cumsum(load) - load) // LIVES_A_BATCH)[group]
        self._order = np.argsort(batch, kind="stable")
        self._units = np.split(self._order, np.flatnonzero(np.diff(batch[self._order])) + 1)

    def each(self, work: Callable[..., Result], *more: Iterable[Any]) -> list[Result]:
        """`work` gets a batch's units, in order, and then its item of each of `more`."""
        if len(self._units) == 1:
            return list(map(work, self._units, *more))
        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
        try:
            return list(pool.map(work, self._units, *more))
        finally:
            pool.shutdown(cancel_futures=True)

    def joined(self, work: Callable[..., ByUnit], *more: Iterable[Any]) -> ByUnit:
        """The same, as one result for all the units."""
        return joined(self.each(work, *more), self._order)


def joined(pieces: Sequence[ByUnit], units: Indices) -> ByUnit:
    """`units` says whose each row of the pieces is, when they are laid end to end."""
    return pieces[0] if len(pieces) == 1 else _joined(pieces, np.argsort(units))


def taken(whole: ByUnit, units: Indices) -> ByUnit:
    """The rows of those units."""
    if is_dataclass(whole) and not isinstance(whole, type):
        return type(whole)(*(taken(getattr(whole, field.name), units) for field in fields(whole)))
    rows: Any = whole
    return rows.iloc[units].reset_index(drop=True) if isinstance(whole, pd.DataFrame) else rows[units]


def _joined(pieces: Sequence[Any], order: Indices) -> Any:
    first = pieces[0]
    if isinstance(first, pd.DataFrame):
        return pd.concat(pieces).iloc[order].reset_index(drop=True)
    if isinstance(first, np.ndarray):
        row = np.broadcast_shapes(*(each.shape[1:] for each in pieces))
        return np.concatenate([np.broadcast_to(each, (len(each), *row)) for each in pieces])[order]
    names = (field.name for field in fields(first))
    return type(first)(*(_joined([getattr(each, name) for each in pieces], order) for name in names))
