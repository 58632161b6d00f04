"""A site's lives, held by batch so that nothing is ever worked out for all of them at once."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from ...batches import Batches, ByUnit, Result
from ...models.life.groups import Indices
from .record import Record


class SiteRecord:
    """Each `work` gets a batch's record, the machines that it is of, and then its item of each of `more`."""

    def __init__(self, whole: Record, batches: Batches) -> None:
        self._batches, self._records = batches, batches.each(whole.take)

    def each(self, work: Callable[..., Result], *more: Iterable[Any]) -> list[Result]:
        return self._batches.each(partial(_on_a_copy, work), self._records, *more)

    def joined(self, work: Callable[..., ByUnit], *more: Iterable[Any]) -> ByUnit:
        return self._batches.joined(partial(_on_a_copy, work), self._records, *more)

    def amend(self, change: Callable[[Record, Indices], Record]) -> None:
        """In place, or the site would be in memory twice."""

        def amend_batch(machines: Indices, place: int) -> None:
            self._records[place] = replace(change(self._records[place], machines))

        self._batches.each(amend_batch, range(len(self._records)))


def _on_a_copy(work: Callable[..., Result], machines: Indices, record: Record, *more: Any) -> Result:
    """What the record caches goes with the copy."""
    return work(replace(record), machines, *more)
