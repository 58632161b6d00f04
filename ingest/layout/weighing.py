"""The one place where a header's name and a column's cells are weighed together."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ...domain.findings import Finding
from ...domain.questions import Choice
from ...domain.schema.columns import COLUMNS, Column, TableName
from ...domain.settings.sources import CODE_SETTINGS, Source
from ..values.codes import CodeLists
from .binding import Binding, Pick
from .contents import Contents
from .headers import ENOUGH, OWN_NAME, SURE, evidence_for, matches_of
from .heading import Heading
from .ideas import idea_set, ideas_of, read_header, speaks_only_of
from .profiles import Profile

_FITS, _DOUBTFUL, _RULED_OUT = 1.0, -3.0, -99.0  # what the cells add to the name's weight
_SHOWN_BY_CELLS = ("time", "money", "duration", "flag")
_SAYS_WHEN = idea_set("date start end closed reported created installed purchase retired made years observed")


class Candidate(NamedTuple):
    weight: float
    name_weight: float
    column: str
    at: int


def _fit(column: Column, header: str, cells: Contents) -> float:
    """What the cells say for or against a header's being this column."""
    if not cells.filled:
        return _DOUBTFUL
    if column.type == "time":
        says_when = bool(ideas_of(header) & _SAYS_WHEN)
        if cells.are_written_dates or (says_when and cells.are_dates):
            return _FITS
        # A month, a year, or a form that nothing here can read: the rows will be set aside and say why.
        has_digits = cells.mostly(lambda cell: len(cell) > 3 and any(map(str.isdigit, cell)))
        if has_digits and column.name not in ("start", "end"):
            return 0
        return _DOUBTFUL if "date" in ideas_of(header) else _RULED_OUT
    if column.type == "flag":
        return _FITS if cells.are_ticks else _RULED_OUT if cells.are_dates or cells.are_numbers else _DOUBTFUL
    if cells.are_written_dates and not cells.are_numbers:
        return _RULED_OUT
    if column.type in ("money", "duration", "number", "share"):
        if cells.are_yes_or_no:
            return _RULED_OUT
        readable = cells.are_durations if column.type == "duration" else cells.are_amounts
        return _FITS if readable else _DOUBTFUL
    if column.type == "id":
        is_no_id = cells.are_yes_or_no or cells.have_currency_signs
        return _RULED_OUT if is_no_id else _DOUBTFUL if cells.are_fractions or cells.is_prose else _FITS
    if column.name in ("description", "name") and (cells.are_numbers or cells.are_yes_or_no):
        return _DOUBTFUL * 2
    return _DOUBTFUL if cells.are_fractions and column.type != "year" else _FITS


class Binder:
    """A binding in the making: the evidence for each column, and the headers that are still free."""

    def __init__(self, table: TableName, heading: Heading, source: Source, profile: Profile | None) -> None:
        self.binding = Binding(table, profile, fixed=frozenset(source.values))
        self.heading, self.source = heading, source
        self.headers, self.contents = heading.headers, heading.contents
        self.free = set(range(len(heading.headers)))
        self.settled: set[str] = set()  # taken, or switched off by the settings
        self.asked_for: set[str] = set()  # required columns that a question offers headers for
        weighed = (
            self._weighed(at, match.column, match.weight)
            for at, header in enumerate(heading.headers)
            for match in matches_of(header, table)
            # What the settings say of every row outweighs a mere hint in a header.
            if match.weight >= SURE or match.column not in source.values
        )
        self.candidates = sorted(
            (each for each in weighed if each.weight >= ENOUGH), key=lambda each: (-each.weight, each.at)
        )

    def _weighed(self, at: int, column: str, name_weight: float) -> Candidate:
        fit = _fit(COLUMNS[self.binding.table][column], self.headers[at], self.contents[at])
        # A column under its own name is that column, so that its bad cells are reported.
        return Candidate(
            name_weight + (max(fit, _DOUBTFUL) if name_weight == OWN_NAME else fit), name_weight, column, at
        )

    def candidates_for(self, column: str) -> list[Candidate]:
        return [each for each in self.candidates if each.column == column and each.at in self.free]

    def unclaimed(self, ideas: str = "") -> list[int]:
        """Free, filled columns whose headers speak of nothing but these ideas."""
        return [
            at
            for at in sorted(self.free)
            if self.contents[at].filled and speaks_only_of(self.headers[at], idea_set(ideas))
        ]

    def unclaimed_without(self, ideas: str) -> list[int]:
        """Free, filled columns with no word in their header that can only mean one of these ideas."""
        return [
            at
            for at in sorted(self.free)
            if self.contents[at].filled
            and not any(
                word.ideas and word.ideas <= idea_set(ideas) for word in read_header(self.headers[at])
            )
        ]

    def first(self, column: str) -> int | None:
        picks = self.binding.picks.get(column)
        return picks[0][0] if picks else None

    def cells_of(self, pick: Pick) -> list[Contents]:
        return [self.contents[at] for at in pick]

    def own_codes(self, group: str) -> list[CodeLists]:
        return [getattr(owner, CODE_SETTINGS[group][0], {}) for owner in (self.source, self.binding.profile)]

    def take(
        self, column: str, picks: Iterable[Pick], why: str, *, is_sure: bool = False, **values: Any
    ) -> None:
        """Adds to the places where the column stands. `why` is a key under `reason`."""
        self.settled.add(column)
        picks = list(picks)
        if not picks:
            return
        if column not in self.binding.picks:
            if is_sure:
                self.binding.evidence += evidence_for(self.binding.table, column)
            else:
                self.binding.loose.add(column)
        self.binding.picks.setdefault(column, []).extend(picks)
        for at in (at for pick in picks for at in pick):
            self.free.discard(at)
            self.binding.reasons.setdefault(at, Finding(f"reason.{why}", values))

    def take_candidate(self, found: Candidate, column: str | None = None, *more: int) -> None:
        holds = COLUMNS[self.binding.table][found.column].type
        why = f"name_and_{holds}" if found.weight > found.name_weight and holds in _SHOWN_BY_CELLS else "name"
        self.take(column or found.column, [(found.at, *more)], why, is_sure=found.name_weight >= SURE - 0.1)

    def take_best(self, columns: Iterable[str], least: float = ENOUGH) -> None:
        """The weightiest evidence first, so that each header goes to the column that it suits best."""
        wanted = set(columns)
        for found in self.candidates:
            if found.column in wanted - self.settled and found.at in self.free and found.weight >= least:
                self.take_candidate(found)

    def explain(self, at: int, why: str, **values: Any) -> None:
        self.binding.reasons[at] = Finding(f"reason.{why}", values)

    def ask(self, about: str, choices: Iterable[Choice], *shown: int, **values: Any) -> None:
        self.binding.questions.append(self.heading.question(about, choices, *shown, **values))

    def release(self, column: str) -> None:
        self.settled.discard(column)
        for at in (at for pick in self.binding.picks.pop(column, ()) for at in pick):
            self.free.add(at)
            self.binding.reasons.pop(at, None)
