"""A progress bar on a terminal, and plain lines in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..domain.i18n.language import Language
from ..flows.runtime.progress import STAGES, on_each_stage


@contextmanager
def showing_progress(language: Language) -> Iterator[None]:
    with (
        _bar() if sys.stderr.isatty() else _lines() as show,
        on_each_stage(lambda stage: show(STAGES.index(stage), language.text(f"stage.{stage}"))),
    ):
        yield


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
