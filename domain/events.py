"""All-day events, and how a new list of them revises the list that people's calendars already hold."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple
from uuid import NAMESPACE_OID, uuid5

from .month import Month

# A cancellation is repeated for this long, since a reader may skip a month's file.
CANCELLATIONS_KEPT = timedelta(days=366)
_FIRST_MONTH = Month(1900, 1)
_CLOCK_ZERO = datetime(2025, 1, 1)


class Event(NamedTuple):
    key: str  # stays the same when the event moves
    day: date
    summary: str
    description: str = ""


class Announced(NamedTuple):
    """An event as a calendar file gave it."""

    key: str
    day: date
    summary: str
    description: str
    uid: str
    sequence: int
    revised_at: datetime  # UTC
    cancelled: bool = False


def event_uid(site: str, key: str) -> str:
    return f"{uuid5(NAMESPACE_OID, repr((site, key)))}@siyana"


def announce(
    events: Iterable[Event], earlier: Sequence[Announced], site: str, month: Month, now: datetime
) -> list[Announced]:
    """What is unchanged stays as it was, what differs is revised, and what has gone is cancelled.

    Sequence numbers follow the clock, so that they rise even where the earlier list is lost.
    """
    least = _month_number(month) + max(int((now - _CLOCK_ZERO).total_seconds()), 1)

    def revised(old: Announced, new: Announced) -> Announced:
        if new == old:
            return old
        revised_at = max(now, old.revised_at + timedelta(seconds=1))
        return new._replace(sequence=max(least, old.sequence + 1), revised_at=revised_at)

    # An event keeps its id when the site is renamed or moved, but not one that all unnamed sites share.
    by_key = {old.key: old for old in earlier if old.uid != event_uid("", old.key)}
    standing = [
        revised(old, Announced(*event, old.uid, old.sequence, old.revised_at))
        if (old := by_key.get(event.key))
        else Announced(*event, event_uid(site, event.key), least, now)
        for event in events
    ]
    uids = {event.uid for event in standing}
    gone = [revised(old, old._replace(cancelled=True)) for old in earlier if old.uid not in uids]
    return standing + [event for event in gone if now - event.revised_at <= CANCELLATIONS_KEPT]


def as_history(events: Iterable[Event], site: str, month: Month) -> list[Announced]:
    """Numbered below anything that `announce` gives, so that importing them moves nothing."""
    return [
        Announced(*event, event_uid(site, event.key), _month_number(month), month.end) for event in events
    ]


def _month_number(month: Month) -> int:
    return month.months_since(_FIRST_MONTH)
