"""Putting open questions to a user who is at the terminal, and saving the answers."""

import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from ..domain.questions import Answer, Choice, OpenQuestions, Question
from .terminal import Terminal

if TYPE_CHECKING:
    from ..domain.settings import Settings

Result = TypeVar("Result")


def until_answered(arguments: Namespace, terminal: Terminal, work: Callable[["Settings"], Result]) -> Result:
    """With nobody to ask, the questions go on as the error that they are."""
    asked: list[Question] = []
    while True:
        settings = terminal.settings(arguments.paths, arguments.config)
        try:
            return work(settings)
        except OpenQuestions as error:
            # A question that comes back was overruled by another [[source]], which only the user can change.
            if not _someone_is_there() or any(each in asked for each in error.questions):
                raise
            answers = _ask(error.questions, terminal)
            if answers:
                from ..ingest import save_answers

                file = settings.file or _new_settings_file(arguments.paths)
                save_answers(file, answers)
                terminal.say("asking.saved", file=str(file))
            if len(answers) < len(error.questions):
                raise OpenQuestions(error.questions[len(answers) :]) from None
            asked += error.questions


def _someone_is_there() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))


def _new_settings_file(paths: Sequence[Path]) -> Path:
    """Where the same command will find it."""
    from ..domain.settings import SETTINGS_FILE

    return next((path for path in paths if path.is_dir()), Path.cwd()) / SETTINGS_FILE


def _ask(questions: Sequence[Question], terminal: Terminal) -> list[Answer]:
    """The answers given before the user stopped."""
    terminal.say("asking.opening", count=len(questions))
    answers = []
    for number, question in enumerate(questions, 1):
        terminal.line()
        terminal.say("question.numbered", number=number, prompt=question.prompt)
        for line in question.sample_lines:
            terminal.say("question.sample", row=line)
        for place, each in enumerate(question.choices, 1):
            terminal.say("asking.choice", number=place, label=each.label)
        chosen = _chosen(question.choices, terminal)
        if chosen is None:
            break
        answers.append((question, chosen))
    return answers


def _chosen(choices: Sequence[Choice], terminal: Terminal) -> Choice | None:
    while True:
        try:
            typed = input(terminal.language.text("asking.prompt", last=len(choices))).strip() or "1"
        except EOFError:
            return None
        if typed.isdecimal() and len(typed) < 4 and int(typed) <= len(choices):
            return choices[int(typed) - 1] if int(typed) else None
