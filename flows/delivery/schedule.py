"""When a month's report falls due. Times are the site's wall clock."""

import calendar
from datetime import datetime

from ...domain.month import Month
from ...domain.settings.operations import Schedule


def month_just_ended(now: datetime) -> Month:
    return Month.of(now).shifted(-1)


def due_at(month: Month, schedule: Schedule) -> datetime:
    following = month.shifted(1)
    day = min(schedule.day, calendar.monthrange(following.year, following.number)[1])
    return datetime(following.year, following.number, day, schedule.hour, schedule.minute)


def latest_due(now: datetime, schedule: Schedule) -> Month:
    month = month_just_ended(now)
    return month if due_at(month, schedule) <= now else month.shifted(-1)


def next_run(now: datetime, schedule: Schedule) -> datetime:
    return due_at(latest_due(now, schedule).shifted(1), schedule)


def months_due(first: Month, now: datetime, schedule: Schedule) -> list[Month]:
    """From `first` to the latest whose time has come, oldest first, as far back as catching up goes."""
    latest = latest_due(now, schedule)
    months = (latest.shifted(-back) for back in reversed(range(schedule.catch_up_months)))
    return [month for month in months if month >= first]
