"""[calendars.NAME]: the hours in which a machine is meant to run."""

from datetime import date

from ..validation import Section


class Calendar(Section):
    days: tuple[str, ...] = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
    shifts: tuple[str, ...] = ("00:00-24:00",)
    holidays: tuple[date, ...] = ()
