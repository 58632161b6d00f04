"""A progress bar on a terminal, and plain lines in a log."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..domain.i18n.language import Language
from ..flows.runtime.progress import STAGES, logger


class _StageHandler(logging.Handler):
    def __init__(self, show: Callable[[int, str], None], language: Language) -> None:
        super().__init__()
        self._show = show
        self._language = language

    def emit(self, record: logging.LogRecord) -> None:
        stage = record.getMessage()
        self._show(STAGES.index(stage), self._language.text(f"stage.{stage}"))


@contextmanager
def showing_progress(language: Language) -> Iterator[None]:
    with _bar() if sys.stderr.isatty() else _lines() as show:
        handler = _StageHandler(show, language)
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        logger.propagate = False
        try:
            yield
        finally:
            logger.removeHandler(handler)


@contextmanager
def _lines() -> Iterator[Callable[[int, str], None]]:
    yield lambda _, label: print(f"{label}...", flush=True)


@contextmanager
def _bar() -> Iterator[Callable[[int, str], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (
        SpinnerColumn(),
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("", total=len(STAGES))
        yield lambda done, label: bar.update(task, completed=done, description=label)
