"""What only the user can settle about a file, as data that a terminal or the app can put to them."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from .errors import InputError
from .findings import Finding

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_LONGEST_SAMPLE = 150


@dataclass(frozen=True)
class Choice:
    label: Finding
    settings: Mapping[str, Any]  # the keys that it writes in the file's [[source]]


@dataclass(frozen=True)
class Question:
    """About one column, or about one code in it. The likeliest choice comes first."""

    file: str
    sheet: str | None  # None where the answer holds for the whole file
    column: str | None  # its header; None where the question is about the whole table
    prompt: Finding
    choices: tuple[Choice, ...]
    headers: tuple[str, ...] = ()
    samples: tuple[tuple[str, ...], ...] = ()  # a few rows, with a cell under each of `headers`
    files: str | None = None  # a pattern, where the answer also holds for other months' exports
    is_query: bool = False  # `file` is then the name of a database source

    @property
    def source(self) -> dict[str, Any]:
        """The keys that say which [[source]] the answer belongs to."""
        if self.is_query:
            return {"name": self.file}
        sheet = {"sheet": self.sheet, "other_sheets": True} if self.sheet else {}
        return {"files": self.files or self.file, **sheet}

    @property
    def sample_lines(self) -> list[str]:
        return [" | ".join(" ".join(cell.split()) for cell in row)[:_LONGEST_SAMPLE] for row in self.samples]


Answer = tuple[Question, Choice]


class OpenQuestions(InputError):
    """Its message gives every question, and the lines that would accept each likeliest answer."""

    def __init__(self, questions: Sequence[Question]) -> None:
        self.questions = tuple(questions)
        asked = [_written_out(number, each) for number, each in enumerate(questions, 1)]
        super().__init__(
            "question.open", count=len(asked), questions=_lines(asked), paste=_paste(self.questions)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), self.questions), ()


def likeliest(questions: Iterable[Question]) -> list[Answer]:
    return [(question, question.choices[0]) for question in questions]


def sources_of(answers: Iterable[Answer]) -> list[dict[str, Any]]:
    """One [[source]] for each file or sheet that was asked about."""
    sources: dict[str, dict[str, Any]] = {}
    for question, choice in answers:
        key = repr(question.source)
        sources[key] = _merged(sources.get(key, question.source), choice.settings)
    return list(sources.values())


def _merged(earlier: Any, later: Any) -> Any:
    if isinstance(earlier, Mapping) and isinstance(later, Mapping):
        return {**earlier, **{key: _merged(earlier.get(key), value) for key, value in later.items()}}
    if isinstance(earlier, list) and isinstance(later, list):
        return list(dict.fromkeys(earlier + later))
    return later


def toml_lines(keys: Mapping[str, Any], within: str = "") -> list[str]:
    """With dotted keys, so that each line stands by itself under [[source]]."""
    lines = []
    for key, value in keys.items():
        name = within + (key if _BARE_KEY.fullmatch(key) else json.dumps(key, ensure_ascii=False))
        if isinstance(value, Mapping):
            lines += toml_lines(value, f"{name}.")
        else:
            lines.append(f"{name} = {json.dumps(value, ensure_ascii=False)}")
    return lines


def _paste(questions: Sequence[Question]) -> str:
    blocks = []
    for source in sources_of(likeliest(questions)):
        # A query has its [[source]] already, and the lines go into that.
        opening = "[[source]]" if "files" in source else f"# [[source]] {source.pop('name')}"
        blocks.append("\n".join([opening, *toml_lines(source)]))
    return "\n\n".join(blocks)


def _written_out(number: int, question: Question) -> Finding:
    samples = [Finding("question.sample", {"row": line}) for line in question.sample_lines]
    choices = [
        Finding("question.choice", {"label": each.label, "lines": "; ".join(toml_lines(each.settings))})
        for each in question.choices
    ]
    asked = Finding("question.numbered", {"number": number, "prompt": question.prompt})
    return _lines([asked, *samples, *choices])


def _lines(findings: Sequence[Finding]) -> Finding:
    """One under another. Halving keeps a long list from nesting deeply."""
    if len(findings) == 1:
        return findings[0]
    middle = len(findings) // 2
    return Finding("question.lines", {"upper": _lines(findings[:middle]), "lower": _lines(findings[middle:])})
