"""The columns that hold a row's money and its durations, and the units that they are counted in."""

import numpy as np

from ..values.money import currency_code
from ..values.units import HOURS_IN, duration_unit
from ..vocabulary import meaning
from .contents import hours_between
from .headers import duration_unit_of, is_cost_part
from .heading import choice
from .ideas import idea_set, ideas_of, read_header, speaks_only_of
from .weighing import Binder

_UNITS = ("hours", "minutes", "seconds", "days")
_DURATIONS = ("downtime_hours", "work_hours")
_FEWEST_TO_JUDGE = 5  # rows
_LEAST_METER_READING = 500
_NOT_OF_THIS_JOB = "planned another_time measure purchase salvage"
_ABOUT_WORK = idea_set("order labour work maintenance repair preventive")


def take_money(binder: Binder, column: str) -> None:
    """A total if there is one; else the sum of labour, parts and the like; else a column of signed money."""
    parts = [at for at in sorted(binder.free) if is_cost_part(binder.headers[at])]
    parts = [at for at in parts if binder.contents[at].are_amounts or not binder.contents[at].filled]
    wholes = [each for each in binder.candidates_for(column) if each.at not in parts]
    # "Crane cost" beside "Labour cost" is one more part.
    others = [
        each.at
        for each in wholes
        if {"cost"} <= ideas_of(binder.headers[each.at]) and not _is_plain(binder, each.at)
    ]
    if column in binder.settled:
        pass
    elif plain := [
        each for each in wholes if each.at not in others and (not parts or each.weight > each.name_weight)
    ]:
        binder.take_candidate(plain[0])
    elif parts or others:
        binder.take(
            column, [tuple(sorted(parts + others))], "parts" if len(parts + others) > 1 else "name_and_money"
        )
    elif (
        len(
            signed := [
                at for at in binder.unclaimed("total actual") if binder.contents[at].have_currency_signs
            ]
        )
        == 1
    ):
        binder.take(column, [(signed[0],)], "currency_signs")
    if (
        column in binder.binding.picks
        and "currency" not in binder.settled
        and not binder.candidates_for("currency")
    ):
        for at in binder.unclaimed("item money code"):
            if binder.contents[at].share(lambda cell: not cell[-1].isdigit() and currency_code(cell)) == 1:
                binder.take("currency", [(at,)], "words")
                break


def _is_plain(binder: Binder, at: int) -> bool:
    return "total" in ideas_of(binder.headers[at]) or all(
        word.ideas for word in read_header(binder.headers[at])
    )


def take_durations(binder: Binder) -> None:
    """A bare "Duration" is the stop in a log of stops, and the work in a list of work orders."""
    binder.take_best(["downtime_hours"])
    if "downtime_hours" not in binder.settled:
        said = frozenset().union(*map(ideas_of, (*binder.headers, *binder.heading.names)))
        bare = [
            each
            for each in binder.candidates_for("work_hours")
            if speaks_only_of(binder.headers[each.at], idea_set("duration time unit total"))
        ]
        if bare and ("stop" in said or not said & _ABOUT_WORK):
            binder.take_candidate(bare[0], "downtime_hours")
    binder.take_best(["work_hours"])


def settle_units(binder: Binder) -> None:
    for column in _DURATIONS:
        picks = binder.binding.picks.get(column)
        if not picks or len(picks[0]) != 1:
            continue
        at, profile = picks[0][0], binder.binding.profile
        beside = [
            each
            for each in binder.unclaimed("item duration time stop unit")
            if binder.contents[each].share(duration_unit) > 0.9
        ]
        if beside and abs(beside[0] - at) == 1 and binder.contents[at].are_numbers:
            picks[0] = (at, beside[0])
            binder.free.discard(beside[0])
            binder.explain(beside[0], "units")
        elif binder.source.downtime_unit and not duration_unit_of(binder.headers[at]):
            binder.binding.units[column] = binder.source.downtime_unit
        elif not (duration_unit_of(binder.headers[at]) or (profile and profile.downtime_unit)):
            _settle_unit(binder, column, at)


def _settle_unit(binder: Binder, column: str, at: int) -> None:
    picks, numbers = binder.binding.picks, binder.contents[at].numbers
    known = numbers[numbers > 0]
    is_long = len(known) >= _FEWEST_TO_JUDGE and np.median(known) >= 24 and (known % 1 == 0).all()
    likely = "minutes" if is_long else None
    if "start" in picks and "end" in picks and len(picks["start"][0]) <= 2:
        start, end = (binder.cells_of(picks[name][0]) for name in ("start", "end"))
        hours = hours_between(start, end)
        both = (numbers > 0) & (hours >= 0)
        numbers, hours, is_timed = numbers[both], hours[both], len(start) > 1 or start[0].have_times
        for unit in _UNITS if len(hours) else ():
            stated = numbers * HOURS_IN[unit]
            agrees = np.abs(stated - hours) <= (0.03 * hours + min(HOURS_IN[unit], 0.1) if is_timed else 0)
            if agrees.mean() > 0.6:
                binder.binding.units[column] = unit
                binder.explain(at, "agrees", unit=unit)
                return
        if len(hours):  # hours that fit between the dates are believed
            fits = (numbers <= 1.05 * hours + (0.5 if is_timed else 24)).mean() > 0.6
            likely = None if fits else "minutes" if len(hours) >= _FEWEST_TO_JUDGE else likely
    if likely:
        units = sorted(_UNITS, key=lambda unit: unit != likely)
        choices = [choice("unit", {"downtime_unit": unit}, unit=unit) for unit in units]
        binder.ask("unit", choices, at)


def ask_about_cost(binder: Binder) -> None:
    """Columns that may hold a job's cost, where no other column does."""

    def suits(at: int) -> bool:
        cells, ideas = binder.contents[at], ideas_of(binder.headers[at])
        is_named = ideas & idea_set("cost price amount money labour spares") and "unit" not in ideas
        return cells.have_currency_signs or (bool(is_named) and cells.are_amounts and not cells.are_ticks)

    places = list(filter(suits, binder.unclaimed_without(f"{_NOT_OF_THIS_JOB} id code lost stop")))
    if places and "cost" not in binder.settled:
        headers = [binder.headers[at] for at in places]
        choices = [
            choice("cost", {"columns": {"cost": headers}}),
            choice("unused", {"columns": {"cost": ""}}),
        ]
        binder.ask("cost", choices, *places, headers=headers)


def ask_about_hours(binder: Binder) -> None:
    """A column that may hold a job's downtime, where no other column does."""

    def suits(at: int) -> bool:
        cells, ideas = binder.contents[at], ideas_of(binder.headers[at])
        if not cells.are_durations or cells.are_ticks or meaning("date_part", binder.headers[at]):
            return False
        has_units = not (cells.are_numbers or cells.are_clocks) and cells.mostly(
            lambda cell: cell[0].isdigit()
        )
        is_named = ideas & idea_set("hours minutes duration stop") or (
            cells.are_numbers and ideas & {"time", "days"}
        )
        return has_units or bool(is_named)

    if binder.binding.picks.keys() & {*_DURATIONS, "end"} or "downtime_hours" in binder.settled:
        return
    others = f"{_NOT_OF_THIS_JOB} id code cost money shift interval working start end"
    for at in list(filter(suits, binder.unclaimed_without(others)))[:1]:
        is_meter = np.nanmedian(np.append(binder.contents[at].numbers, 0)) > _LEAST_METER_READING
        columns = sorted((*_DURATIONS, "meter_hours"), key=lambda name: (name == "meter_hours") != is_meter)
        settings = ({"columns": {"downtime_hours": "", name: binder.headers[at]}} for name in columns)
        choices = [choice("column", each, column=name) for name, each in zip(columns, settings, strict=True)]
        binder.ask("hours", [*choices, choice("unused", {"columns": {"downtime_hours": ""}})], at)
