"""The top of a table with a sample of its rows, and the questions that can be put about it."""

import re
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...domain.findings import Finding
from ...domain.questions import Choice, Question
from ..grid import place_name
from ..remedies import Origin
from ..vocabulary import meaning, words_of
from .contents import Contents

SAMPLE_ROWS = 3
_SAMPLE_COLUMNS = 6


@dataclass(frozen=True)
class Heading:
    origin: Origin
    sheet: str | None
    headers: Sequence[str]
    contents: Sequence[Contents]
    rows: int = 0
    titles: Sequence[Sequence[str]] = ()  # the rows above the headers
    registered: Set[str] = frozenset()  # the `id_key` of each machine in the site's registers

    @property
    def place(self) -> str:
        return place_name(self.origin.name, self.sheet)

    @property
    def named(self) -> list[str]:
        return [header[:60] for header in self.headers if header][:40]

    @property
    def names(self) -> list[str]:
        """The sheet's, then the file's."""
        file = self.origin.name.rpartition("/")[2]
        return [*filter(None, [self.sheet]), re.sub(r"\.\w{2,7}$", "", file)]

    @cached_property
    def table_in_name(self) -> str | None:
        for name in self.names:
            said = {meaning("table_name", word) for word in words_of(name)}
            # "Equipment failures" are failures, and "repair costs" are costs.
            if table := next((each for each in ("costs", "jobs", "assets") if each in said), None):
                return table
        return None

    def question(self, about: str, choices: Iterable[Choice], *shown: int, **values: Any) -> Question:
        """Its samples show the columns in `shown` first. One alone is the column that it is about."""
        places = columns_shown(self.headers, shown)
        header = self.headers[shown[0]] if len(shown) == 1 else None
        rows = zip(*(self.contents[at].sample for at in places), strict=True)
        samples = [row for row in rows if not shown or row[0]][:SAMPLE_ROWS]
        return Question(
            self.origin.name,
            self.sheet,
            header,
            Finding(f"question.{about}", {"file": self.place, "header": header, **values}),
            tuple(choices),
            tuple(self.headers[at] for at in places),
            tuple(samples),
            is_query=self.origin.is_query,
        )


def columns_shown(headers: Sequence[str], first: Iterable[int]) -> list[int]:
    return list(dict.fromkeys([*first, *(at for at, header in enumerate(headers) if header)]))[
        :_SAMPLE_COLUMNS
    ]


def choice(label: str, settings: dict[str, Any], **values: Any) -> Choice:
    return Choice(Finding(f"choice.{label}", values), settings)


NOT_RECORDS = choice("ignore", {"ignore": True})
