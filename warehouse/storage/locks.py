"""Taking turns at a warehouse, between threads and processes alike.

There are two locks. One is held while the file is open, which is for one step at a time. The other is held
by a run from its first step to its last, so readers can get in between the steps, and a second run cannot.
The system frees both when their holder dies.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout

from ...domain.errors import PassingError
from .faults import handling_files

Opened = TypeVar("Opened")

WAIT_SECONDS = 30.0
WAIT_FOR_ANOTHER_RUN_SECONDS = 60.0
WAIT_ONCE_BEGUN_SECONDS = 1800.0
_POLL_SECONDS = 0.05


@dataclass
class _Run:
    warehouses: set[Path] = field(default_factory=set)
    wait_seconds: float | None = None  # None until it first tries to open a warehouse


_run: ContextVar[_Run | None] = ContextVar("run", default=None)
_opened_by_thread: dict[Path, int] = {}


@contextmanager
def sole_run(path: Path, *, wait_seconds: float | None = None) -> Iterator[None]:
    """Keeps other runs off this warehouse, and makes the steps inside wait long for it. May be nested."""
    run, resolved = _run.get() or _Run(), path.resolve()
    if resolved in run.warehouses:
        yield
        return
    with _lock(path, "run", WAIT_FOR_ANOTHER_RUN_SECONDS if wait_seconds is None else wait_seconds):
        token = _run.set(run)
        run.warehouses.add(resolved)
        try:
            yield
        finally:
            run.warehouses.discard(resolved)
            _run.reset(token)


@contextmanager
def sole_user(path: Path, open_file: Callable[[], Opened], wait_seconds: float | None) -> Iterator[Opened]:
    """Waits for Siyana's other users of the file, then for as long as `open_file` finds it busy."""
    run, resolved = _run.get(), path.resolve()
    if _opened_by_thread.get(resolved) == threading.get_ident():
        raise PassingError("warehouse.busy", file=str(path))  # it would wait for itself
    if wait_seconds is None:
        wait_seconds = WAIT_SECONDS if run is None or run.wait_seconds is None else run.wait_seconds
    deadline = time.monotonic() + wait_seconds
    if run:
        run.wait_seconds = 0  # having given up, it must not wait as long again to record that
    with _lock(path, "open", wait_seconds):
        opened = _when_free(open_file, deadline)
        if run:
            run.wait_seconds = WAIT_ONCE_BEGUN_SECONDS
        _opened_by_thread[resolved] = threading.get_ident()
        try:
            yield opened
        finally:
            del _opened_by_thread[resolved]


def _when_free(open_file: Callable[[], Opened], deadline: float) -> Opened:
    while True:
        try:
            return open_file()
        except PassingError as error:
            if error.finding.code != "warehouse.busy" or time.monotonic() >= deadline:
                raise
        time.sleep(4 * _POLL_SECONDS)


@contextmanager
def _lock(path: Path, purpose: str, wait_seconds: float) -> Iterator[None]:
    resolved = path.resolve()
    file = resolved.parent / ".siyana" / f"{resolved.name}.{purpose}.lock"
    with handling_files(path):
        file.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(file)
        try:
            lock.acquire(timeout=wait_seconds, poll_interval=_POLL_SECONDS)
        except Timeout:
            raise PassingError("warehouse.busy", file=str(path)) from None
    try:
        yield
    finally:
        lock.release()
