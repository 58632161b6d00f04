"""Questions about a site's own codes, which are never guessed."""

import re
from collections.abc import Iterator

import numpy as np

from ...domain.findings import Finding
from ...domain.questions import Choice, Question
from ...domain.schema.columns import COLUMNS
from ...domain.settings.sources import CODE_SETTINGS, Source
from ...domain.text import fold
from ..grid import Grid
from ..texts import distinct, first_filled, is_empty, joined, rewritten, shown, trimmed
from ..values.codes import code_meaning
from ..vocabulary import NOTHING, meaning, phrases_in, word_key, words
from .binding import Binding
from .heading import SAMPLE_ROWS, Heading, choice, columns_shown

_ASKED_SINGLY, _MOST_ASKED = 20, 300  # codes
_ROWS_FOR_A_GUESS, _ROWS_WITH_STRAYS = 200, 1000
_DEFAULTS = {"status": "done", "state": "down", "sign": "debit", "asset_status": "in_use"}
_MONTHLY = re.compile(r"(?<!\d)20\d\d([-_. ]?\d\d){0,2}(?!\d)")


def _worth_asking(group: str, unknown: int, rows: int) -> bool:
    """Fewer are reported with a warning, so that one new word does not stop an unattended run."""
    if group in ("kind", "state", "sign"):  # the row is lost, or counts the wrong way
        return unknown > rows / 5 or (unknown > 2 and unknown > rows / 20)
    return unknown == rows or (unknown > 2 and unknown > rows * (0.8 if group == "asset_status" else 1 / 3))


def _hint(text: str) -> str | None:
    """The kind that the text's first telling word suggests."""
    phrases = (each for group in ("kind", "likely_kind") for each in phrases_in(group, text))
    return next((said for phrase, said in phrases if said and len(phrase) > 2), None)


def questions_on_codes(heading: Heading, body: Grid, binding: Binding, source: Source) -> Iterator[Question]:
    has_default = binding.values.keys() | source.values.keys()
    for column in ("kind", "status", "state", "sign"):
        if column in binding.picks and column not in has_default and len(body.lines):
            yield from _questions_on(column, heading, body, binding, source)


def _questions_on(
    column: str, heading: Heading, body: Grid, binding: Binding, source: Source
) -> Iterator[Question]:
    group, profile, rows = (
        COLUMNS[binding.table][column].vocabulary or column,
        binding.profile,
        len(body.lines),
    )
    setting = CODE_SETTINGS[group][0]
    own = [getattr(source, setting), binding.codes.get(column, {}), getattr(profile, setting, {})]
    places = [joined([trimmed(body.columns[at]) for at in pick], " ") for pick in binding.picks[column]]
    meanings = [
        rewritten(cells, lambda cell: code_meaning(shown(cell), group, own) or "") for cells in places
    ]
    written, code_at = distinct(first_filled(places))
    firsts: dict[str, int] = {}  # Z4 and z4 are one code, with one answer
    code_at = np.array([firsts.setdefault(fold(shown(code)), at) for at, code in enumerate(written)])[code_at]
    counts = np.bincount(code_at[is_empty(first_filled(meanings))], minlength=len(written))
    if rows > _ROWS_WITH_STRAYS and (counts == 1).sum() <= 2:
        counts[counts == 1] = 0  # a slip of the pen or a shifted row, which is set aside with a warning
    is_blank = np.array([not code or code.lower() in NOTHING for code in written])
    unknown = [int(at) for at in np.argsort(-counts, kind="stable") if counts[at] and not is_blank[at]]
    asker = _Asker(heading, body, binding, group, binding.picks[column][-1][0], code_at)
    if unknown and _worth_asking(group, int(counts[unknown].sum()), rows):
        yield from asker.about(unknown, written, counts)
    blanks = int(counts[is_blank].sum())
    has_default = source.kind or (profile and (profile.kind or profile.blank_kind))
    if group == "kind" and not has_default and rows / 5 < blanks < rows:
        yield asker.about_blanks(np.flatnonzero(is_blank), blanks)


class _Asker:
    def __init__(
        self, heading: Heading, body: Grid, binding: Binding, group: str, at: int, code_at: np.ndarray
    ) -> None:
        self._heading, self._body, self._binding = heading, body, binding
        self._group, self._header, self._code_at = group, heading.headers[at], code_at
        telling = (
            pick[0]
            for name in ("description", "asset_id", "start")
            for pick in binding.picks.get(name, ())[:1]
        )
        self._shown = columns_shown(heading.headers, [at, *telling])

    def about(self, unknown: list[int], written: list[str], counts: np.ndarray) -> Iterator[Question]:
        setting, meanings = CODE_SETTINGS[self._group]
        batches = [[each] for each in unknown[:_ASKED_SINGLY]] + [unknown[_ASKED_SINGLY:_MOST_ASKED]]
        if len(unknown) > _MOST_ASKED:  # free text, of which no list could be complete
            batches = []
            yield self._question("not_codes", unknown, self._not_this_column(), count=len(unknown))
        for batch in filter(None, batches):
            codes = [shown(written[each]) for each in batch]
            likely = self._likely(codes[0], batch)
            choices = [
                choice(f"{self._group}_{each}", {setting: {each: codes}})
                for each in sorted(meanings, key=lambda each: each != likely)
            ]
            values = {"codes": [code[:80] for code in codes[:10]], "count": int(counts[batch].sum())}
            yield self._question(
                "code" if len(batch) == 1 else "rare_codes", batch, choices + self._as_states(codes), **values
            )

    def about_blanks(self, blanks: np.ndarray, count: int) -> Question:
        choices = [
            choice(f"kind_{kind}", {"kind": kind, "columns": {"kind": self._header}})
            for kind in CODE_SETTINGS["kind"][1]
        ]
        return self._question("blank_kind", blanks.tolist(), choices, count=count)

    def _not_this_column(self) -> list[Choice]:
        if self._group != "kind":
            return [choice("unused", {"columns": {self._group.removeprefix("asset_"): ""}})]
        kinds = CODE_SETTINGS["kind"][1]
        return [choice("every_row", {"kind": kind, "columns": {"kind": ""}}, kind=kind) for kind in kinds]

    def _as_states(self, codes: list[str]) -> list[Choice]:
        """With nothing but a machine, a date and a status, the status may be the machine's own."""
        if self._binding.table != "jobs" or self._binding.picks.keys() - {"description"} != {
            "asset_id",
            "start",
            "status",
        }:
            return []
        columns = {"state": self._header, "status": ""}
        return [
            choice(f"state_{each}", {"columns": columns, "states": {each: codes}}) for each in ("down", "up")
        ]

    def _rows(self, batch: list[int], most: int) -> list[list[str]]:
        rows = np.flatnonzero(np.isin(self._code_at, batch))
        rows = rows[:: max(len(rows) // most, 1)][:most]
        return self._body.take(rows).rows(0, most)

    def _likely(self, code: str, batch: list[int]) -> str:
        if self._group != "kind":
            key = word_key(code)  # it may be a known word cut short, as CAN is
            begun = {
                said for word, said in words(self._group).items() if len(key) > 2 and word.startswith(key)
            }
            return begun.pop() if len(begun) == 1 else _DEFAULTS[self._group]
        if said := meaning("likely_kind", code) or _hint(code):
            return said
        described = [pick[0] for pick in self._binding.picks.get("description", ())]
        hints = (
            [_hint(row[described[0]]) for row in self._rows(batch, _ROWS_FOR_A_GUESS)] if described else []
        )
        return next(
            (kind for kind in ("corrective", "preventive") if hints.count(kind) > len(hints) / 2), "other"
        )

    def _question(self, about: str, batch: list[int], choices: list[Choice], **values: object) -> Question:
        origin = self._heading.origin
        is_for_codes = about in ("code", "rare_codes")
        place = origin.name if is_for_codes else self._heading.place
        return Question(
            origin.name,
            None if is_for_codes else self._heading.sheet,
            self._header,
            Finding(f"question.{about}", {"file": place, "header": self._header, **values}),
            tuple(choices),
            tuple(self._heading.headers[at] for at in self._shown),
            tuple(tuple(row[at] for at in self._shown) for row in self._rows(batch, SAMPLE_ROWS)),
            # A code means the same in next month's export.
            files=_MONTHLY.sub("*", origin.name) if is_for_codes and "[" not in origin.name else None,
            is_query=origin.is_query,
        )
