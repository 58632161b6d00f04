"""Which header holds which column, supposing that the grid is a given table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...domain.findings import Finding
from ...domain.schema.columns import COLUMNS, REQUIRED, Column, TableName
from ...domain.settings.sources import Source
from ..vocabulary import meaning
from .headers import LOOSE, PART, SURE, Match, header_key, matches_of, period_of
from .profiles import Profile, position_of
from .samples import (
    Sample,
    holds_clocks,
    holds_clocks_with_colons,
    holds_dates,
    holds_kinds,
    holds_numbers,
    holds_written_dates,
    holds_yes_or_no,
)

Pick = tuple[int, ...]  # the positions of the headers that together give one value


@dataclass
class Binding:
    table: TableName
    profile: Profile | None = None
    picks: dict[str, list[Pick]] = field(default_factory=dict)  # a row takes the first that it fills
    periods: dict[int, str] = field(default_factory=dict)  # a ledger's column for each year or month
    end_is_clock: bool = False  # the end is a time of day, with no date of its own
    fixed: frozenset[str] = frozenset()  # columns that the settings give a value for
    span: str | None = None  # what start to end measures: stop, work or order
    units: dict[str, str] = field(default_factory=dict)  # of durations, where the cells show it
    codes: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # such as a tick box's meanings
    values: dict[str, str] = field(default_factory=dict)  # for every row, such as the machine of a card
    prefix: str = ""  # put before each machine's id
    reasons: dict[int, Finding] = field(default_factory=dict, compare=False)  # by header
    evidence: int = field(default=0, compare=False)
    loose: set[str] = field(default_factory=set, compare=False)

    @property
    def missing(self) -> list[str]:
        present = {*self.picks, *self.fixed, *(("year", "amount") if self.periods else ())}
        return [options[0] for options in REQUIRED[self.table] if present.isdisjoint(options)]

    @property
    def uses(self) -> dict[int, str]:
        """The column that each used header was taken for."""
        picked = {at: name for name, picks in reversed(self.picks.items()) for pick in picks for at in pick}
        return picked | dict.fromkeys(self.periods, "amount")


def mapped_headers(source: Source) -> Iterator[tuple[str, tuple[str, ...]]]:
    """An empty name switches a column off."""
    for name, headers in source.columns.items():
        yield name, tuple(filter(None, (headers,) if isinstance(headers, str) else headers))


def find_header(wanted: str, headers: Sequence[str]) -> int | None:
    if wanted in headers:
        return headers.index(wanted)
    keys = [header_key(header) for header in headers]
    return keys.index(header_key(wanted)) if header_key(wanted) and header_key(wanted) in keys else None


def bind(
    table: TableName,
    headers: Sequence[str],
    samples: Sequence[Sample],
    source: Source,
    profile: Profile | None,
) -> Binding:
    """By the settings first, then the exporting system's profile, then the headers' own words."""
    binder = _Binder(Binding(table, profile, fixed=frozenset(source.values)), headers, samples, source)
    binder.take_mapped()
    if profile:
        binder.take_profile(profile)
    if table == "jobs":
        binder.take_job_times()
        binder.take_kind()
    binder.take_known()
    if table == "costs":
        binder.take_month()
        binder.take_periods()
    return binder.binding


class _Binder:
    def __init__(
        self, binding: Binding, headers: Sequence[str], samples: Sequence[Sample], source: Source
    ) -> None:
        self.binding, self._headers, self._samples, self._source = binding, headers, samples, source
        self._columns = COLUMNS[binding.table]
        self._free = set(range(len(headers)))
        self._settled: set[str] = set()
        found = (
            (match, at) for at, header in enumerate(headers) for match in matches_of(header, binding.table)
        )
        self._matches: list[tuple[Match, int]] = sorted(found)

    def _take(self, name: str, picks: list[Pick], tier: int = SURE) -> None:
        self._settled.add(name)
        if not picks:
            return
        self.binding.picks[name] = picks
        self._free -= {at for pick in picks for at in pick}
        if tier != SURE:
            self.binding.loose.add(name)
        elif name in self._columns:
            self.binding.evidence += self._columns[name].evidence

    def take_mapped(self) -> None:
        for name, wanted in mapped_headers(self._source):
            if name in self._columns:
                pick = tuple(at for each in wanted if (at := find_header(each, self._headers)) is not None)
                self._take(name, [pick] if pick else [])

    def take_profile(self, profile: Profile) -> None:
        self._free -= {position_of(spellings, self._headers) for spellings in profile.ignore}
        for name, places in profile.columns.items():
            is_sum = name in self._columns and self._columns[name].type == "money"
            picks = []
            for place in places:
                found = [
                    position_of(each, self._headers)
                    for each in ([place] if isinstance(place, str) else place)
                ]
                if found[0] is not None or is_sum:
                    picks.append(tuple(at for at in found if at is not None))
            if any(picks) and name not in self._settled:
                self._take(name, list(filter(None, picks)))

    def _candidates(self, name: str) -> list[tuple[Match, int]]:
        return [(match, at) for match, at in self._matches if match.column == name and at in self._free]

    def take_job_times(self) -> None:
        """A date may have its time in the next column, or lie in three; an end may be a time alone."""
        self._take_time("end")
        end = self.binding.picks.get("end", [()])[0]
        self.binding.end_is_clock = len(end) == 1 and holds_clocks(self._samples[end[0]])
        self._take_time("start")

    def _take_time(self, name: str) -> None:
        if name in self._settled:
            return
        dated, clocks = self._dates_and_clocks(name)
        date = (dated[0][1],) if dated else self._date_in_parts() if name == "start" else ()
        if any(":" in cell and "00:00" not in cell for at in date for cell in self._samples[at]):
            clocks = []  # the date has its own
        if date:
            # Each time of day stands just after its date, or failing that nearest to it.
            clock = sorted((at for _, at in clocks), key=lambda at: abs(at - date[-1] - 0.6))[:1]
            self._take(name, [(*date, *clock)], dated[0][0].tier if dated else LOOSE)
        elif clocks and name == "end":
            self._take(name, [(clocks[0][1],)], clocks[0][0].tier)

    def _dates_and_clocks(self, name: str) -> tuple[list[tuple[Match, int]], list[tuple[Match, int]]]:
        dated, clocks, clocks_or_spans = [], [], []
        for match, at in self._candidates(name):
            sample, rivals = self._samples[at], matches_of(self._headers[at], "jobs")
            # "Repair time" and وقت التوقف say either when or for how long.
            could_be_span = any(rival.column == "downtime_hours" for rival in rivals)
            # "Closed" may hold yes or no, and "To" a name.
            holds_words = match.tier == LOOSE and sample and not any(map(str.isdigit, "".join(sample)))
            if could_be_span and not holds_written_dates(sample):
                clocks_or_spans += [(match, at)] if holds_clocks_with_colons(sample) else []
            elif holds_clocks(sample):
                clocks.append((match, at))
            elif holds_dates(sample) or not (holds_words or holds_yes_or_no(sample)):
                dated.append((match, at))
        clocks = clocks or [
            each for each in clocks_or_spans if self._is_time_of_day(each[1], name, bool(dated))
        ]
        return sorted(dated, key=lambda each: not holds_dates(self._samples[each[1]])), clocks

    def _is_time_of_day(self, at: int, name: str, has_date: bool) -> bool:
        """If it says a.m. or p.m., or if the job's other end has its time of day in a column too."""
        if any(cell[-1].isalpha() for cell in self._samples[at]):
            return True
        others = [place for match, place in self._matches if {match.column, name} == {"start", "end"}]
        return has_date and any(place != at and holds_clocks(self._samples[place]) for place in others)

    def _date_in_parts(self) -> Pick:
        parts = {meaning("date_part", self._headers[at]): at for at in sorted(self._free, reverse=True)}
        if not parts.keys() >= {"year", "month", "day"} or not holds_numbers(self._samples[parts["day"]]):
            return ()
        return parts["year"], parts["month"], parts["day"]

    def take_kind(self) -> None:
        """Under any header: a missed kind column would turn every service into a failure."""
        if "kind" in self._settled or self._candidates("kind"):
            return
        spoken_for = {
            at for match, at in self._matches if match.column != "asset_type" and match.tier == SURE
        }
        spoken_for |= {at for match, at in self._matches if match.column == "description"}
        for at in sorted(self._free - spoken_for):
            sample, named_kind = self._samples[at], meaning("kind", self._headers[at])
            is_tick_box = named_kind in ("corrective", "preventive") and holds_yes_or_no(sample)
            if is_tick_box or holds_kinds(sample, self._source):
                self._take("kind", [(at,)])
                return

    def take_known(self) -> None:
        for match, at in self._matches:
            column = self._columns[match.column]
            if column.name in self._settled or at not in self._free or not self._suits(column, match, at):
                continue
            parts = tuple(sorted(place for _, place in self._candidates(column.name)))
            self._take(column.name, [parts if match.tier == PART else (at,)], match.tier)

    def _suits(self, column: Column, match: Match, at: int) -> bool:
        if self.binding.table == "jobs" and column.type == "time":
            return False
        sample = self._samples[at]
        if column.type == "duration":
            return not holds_yes_or_no(sample)
        if column.name == "date" and match.tier == LOOSE:  # a month, which needs its year
            return any(len(cell) > 4 and any(map(str.isdigit, cell)) for cell in sample)
        return True

    def take_month(self) -> None:
        """A ledger's month, and perhaps its day, in columns beside the year."""
        parts = {meaning("date_part", self._headers[at]): at for at in self._free}
        if "month" in parts and "year" in self.binding.picks and "date" not in self._settled:
            rest = [parts[part] for part in ("month", "day") if part in parts]
            self._take("date", [(*self.binding.picks["year"][0], *rest)])

    def take_periods(self) -> None:
        picks = self.binding.picks
        periods = {at: period for at in sorted(self._free) if (period := period_of(self._headers[at]))}
        if not periods or "year" in picks or ("date" in picks and "amount" in picks):
            return
        # A year's column beside its months is their total.
        totalled = {period[:4] for period in periods.values() if "-" in period}
        self.binding.periods = {at: period for at, period in periods.items() if period not in totalled}
        self.binding.evidence += 4
        for name in ("date", "amount", "credit"):
            picks.pop(name, None)
