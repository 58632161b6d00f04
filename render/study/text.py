"""A study for the terminal, and for another program."""

import json
import re
import textwrap
from collections.abc import Iterator

from ...analysis.results.study import Study
from ...domain.cases import Case
from ...domain.i18n.language import Language
from ...domain.text import DIRECTION_MARKS
from .wording import WordedTable, case_title, worded_tables

_WIDTH = 100
_NARROWEST_HEADING = 10
_TAKES_NO_ROOM = re.compile(f"[{DIRECTION_MARKS}\u064b-\u0652]")


def as_json(study: Study, language: Language) -> str:
    words = {
        "verdict": " ".join(map(language.finding, study.verdict)),
        "notes": [{"code": note.code, "text": language.finding(note)} for note in study.notes],
    }
    # Escaped to ASCII, which reaches the reader whole whatever the pipe's encoding.
    return json.dumps({**study.figures, **words}, indent=2, allow_nan=False)


def as_lines(case: Case, study: Study, language: Language) -> Iterator[str]:
    """The verdict comes last, where it stays on the screen."""
    kind, title = language.text(f"study_kind.{case.kind}"), case_title(case, language)
    yield f"{kind}: {language.isolate(' '.join(title.split()))}" if title else kind
    for table in worded_tables(study, language):
        yield ""
        yield from _table_lines(table)
    yield ""
    for note in study.notes:
        yield from textwrap.wrap(language.finding(note), _WIDTH, initial_indent="- ", subsequent_indent="  ")
    if study.notes:
        yield ""
    yield from textwrap.wrap(" ".join(map(language.finding, study.verdict)), _WIDTH)


def _table_lines(table: WordedTable) -> Iterator[str]:
    widths = [max(map(_width, cells)) for cells in zip(*(row.cells for row in table.rows), strict=True)]
    headings = [
        textwrap.wrap(column, max(width, _NARROWEST_HEADING), break_long_words=False)
        for column, width in zip(table.columns, widths, strict=False)
    ]
    if headings:
        widths = [max(width, *map(_width, lines)) for width, lines in zip(widths, headings, strict=True)]

    def line(cells: list[str], mark: str = " ") -> str:
        gaps = (" " * (width - _width(cell)) for cell, width in zip(cells, widths, strict=True))
        padded = (
            gap + cell if numeric else cell + gap
            for cell, gap, numeric in zip(cells, gaps, table.numeric, strict=True)
        )
        return f"{mark} {'  '.join(padded)}".rstrip()

    yield table.heading
    for above in range(max(map(len, headings), default=0), 0, -1):
        yield line([lines[-above] if above <= len(lines) else "" for lines in headings])
    if headings:
        yield line(["-" * width for width in widths])
    for row in table.rows:
        yield line(row.cells, "*" if row.best else " ")


def _width(text: str) -> int:
    return len(_TAKES_NO_ROOM.sub("", text))
