"""What a header's words say: the columns that it could name, and its unit."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from ...domain.schema.columns import COLUMNS, Column, TableName, listed
from ...domain.text import fold
from ..values.days import TO_THE_MONTH, TO_THE_YEAR, Era, read_day
from ..values.money import money_unit
from ..values.quantities import HOURS_IN
from ..vocabulary import by_script, meaning, word_key

SURE, LOOSE, PART = range(3)
_LONGEST_HEADER = 120
_LAST_RANK = 1000
_TIME_WORDS = frozenset(fold("date time datetime timestamp of on at and تاريخ وقت ساعة").split())
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=\w)(?=[$€£])|[,/]")
_NOT_ACTUAL = re.compile(r"plan|estim|target|sched|expect|due|budget|متوقع|مخطط|تقدير")
_YEAR = re.compile(r"(?:fy ?)?(?<!\d)((?:19|20)\d\d)(?:\.0| ?م\b)?(?!\d)")


class Match(NamedTuple):
    tier: int
    rank: int
    column: str


def header_key(text: str) -> str:
    return word_key(text.replace("#", " no ").replace("&", " and "))


@cache
def _known(table: TableName) -> dict[str, list[Match]]:
    known: dict[str, list[Match]] = {}
    for column in COLUMNS[table].values():
        for tier, headers in enumerate((column.headers, listed(column.loose), listed(column.parts))):
            for rank, header in enumerate(headers):
                known.setdefault(header_key(header), []).append(Match(tier, rank, column.name))
    return known


def _readings(header: str) -> Iterator[tuple[str, str, bool]]:
    """Ways to part a header into a name and a remark, and whether the remark stood in brackets."""
    text = fold(_WORD_BREAK.sub(" ", header))
    yield header, "", False
    name, remark = _BRACKETS.sub(" ", text), " ".join(_BRACKETS.findall(text))
    if remark:
        yield f"{remark} {name}", "", False
        yield name, remark, True
    words = name.split()
    for count in range(1, min(4, len(words))):
        yield " ".join(words[:-count]), " ".join(words[-count:]), False
    if len(words) > 1:
        yield " ".join(words[1:]), words[0], False
        yield " ".join(["ساعات", *words[1:]]), words[0], False  # دقائق التوقف is ساعات التوقف in minutes


def _allows(column: Column, remark: str, in_brackets: bool) -> bool:
    if not remark:
        return True
    if column.type == "duration":
        unit = _duration_unit(remark)
        # A PM interval in hours means running hours, which are not a 24th of a day.
        return unit is not None and (column.unit == "hours" or HOURS_IN[unit] >= 24)
    if column.type == "money":
        return money_unit(remark) is not None or (in_brackets and bool(re.search("vat|tax|ضريب", remark)))
    if column.unit:
        return _duration_unit(remark) == column.unit
    return in_brackets and not _NOT_ACTUAL.search(remark)


def _event_of(header: str) -> str:
    """What a header gives the date or time of: "failure" in both Failure Date and Time of Failure."""
    words = re.findall(r"[^\W_]+", fold(_WORD_BREAK.sub(" ", header)))
    return "".join(word for word in words if word not in _TIME_WORDS)


@cache
def _events() -> dict[str, Match]:
    events: dict[str, Match] = {}
    for name in ("start", "end"):
        column = COLUMNS["jobs"][name]
        for tier, headers in enumerate((column.headers, listed(column.loose))):
            for rank, header in enumerate(headers):
                events.setdefault(_event_of(header), Match(tier, rank, name))
    # "Start date" is as much a contract's as a job's.
    return events | {name: Match(LOOSE, 0, name) for name in ("start", "end")}


def _listed_matches(header: str, table: TableName) -> list[Match]:
    for spelling in (header, *by_script(header)):
        for name, remark, in_brackets in _readings(spelling):
            known = _known(table).get(header_key(name), ())
            if found := [each for each in known if _allows(COLUMNS[table][each.column], remark, in_brackets)]:
                return found
    return []


@lru_cache(maxsize=16384)
def matches_of(header: str, table: TableName) -> tuple[Match, ...]:
    if not header or len(header) > _LONGEST_HEADER:
        return ()
    found = _listed_matches(header, table)
    if table != "jobs" or any(match.column in ("start", "end") for match in found):
        return tuple(found)
    event = _event_of(header)
    if event != header_key(header) and event and event in _events():
        found.append(_events()[event])
    if not found and header_key(header).endswith(("description", "shorttext")):
        found.append(Match(LOOSE, _LAST_RANK, "description"))
    return tuple(found)


def is_known_header(header: str) -> bool:
    return any(matches_of(header, table) for table in COLUMNS)


def _duration_unit(words: str) -> str | None:
    return meaning("duration_unit", re.sub(r"^(in |بال)", "", words.strip()))


def duration_unit_of(header: str) -> str | None:
    text = fold(_WORD_BREAK.sub(" ", header))
    words = re.findall(r"\w+", text)
    places = [*_BRACKETS.findall(text), *words[-1:], *(word for word in words if len(word) > 2)]
    return next(filter(None, map(_duration_unit, places)), None)


def money_unit_of(header: str, site_currency: str | None) -> tuple[float, str]:
    """The multiplier and the currency ("" for none) that a header names."""
    text = fold(_WORD_BREAK.sub(" ", header))
    words = text.split()
    remarks = [" ".join(_BRACKETS.findall(text)), *_BRACKETS.findall(text)]
    remarks += [" ".join(words[-count:]) for count in (3, 2, 1) if count < len(words)] + words[:1]
    units = (money_unit(remark, site_currency) for remark in remarks if remark)
    return next(filter(None, units), (1.0, ""))


def date_order_of(header: str) -> str | None:
    form = re.search(r"\b(d|m)\1?[-/. ](d|m)\2?[-/. ]yy", header.lower())
    return f"{form[1]}{form[2]}y" if form and form[1] != form[2] else None


def period_of(header: str) -> str | None:
    """The year or month that heads a column of costs: 2023, Cost 2023 (IQD), Jan 2023."""
    text = fold(header) if len(header) <= _LONGEST_HEADER else ""
    year = _YEAR.search(text)
    if not year:
        return None
    day = read_day(_BRACKETS.sub("", text).removesuffix(" 00:00:00"), "dmy", Era(int(year[1])))
    if day and day.precision == TO_THE_YEAR:
        return year[1]
    if day and (day.precision == TO_THE_MONTH or text.startswith(f"{day.moment:%Y-%m}-01")):
        return f"{day.moment:%Y-%m}"
    rest = re.sub(r"\b(year|fy|سنه|عام|لسنه|لعام)\b", " ", text.replace(year[0], " ")).strip()
    is_cost = any(match.column == "amount" for match in matches_of(rest, "costs"))
    return year[1] if is_cost or money_unit(rest) is not None else None
