"""A function called in a process of its own, which never outlives the process that started it.

The parent holds the child's standard input open. However the parent ends, even by a kill, the system
closes that pipe, and the child stops.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import IO, Any, Generic, Self, TypeVar

from ...domain.errors import PassingError
from .faults import explained

Result = TypeVar("Result")

_GRACE_SECONDS = 20
_must_finish = threading.Lock()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A child that is told to stop first finishes this block, if that takes only seconds."""
    with _must_finish:
        yield


class Child(Generic[Result]):
    """`call` and its result must be picklable. Leaving the `with` block stops the process."""

    def __init__(self, call: Callable[[], Result], environment: Mapping[str, str] | None = None) -> None:
        self._answer = tempfile.TemporaryFile()  # noqa: SIM115 (closed by `stop`)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import answer_parent; answer_parent()"],
            stdin=subprocess.PIPE,
            stdout=self._answer,
            env={**os.environ, **(environment or {})},
            # Ctrl-C reaches the parent alone, which then stops its children in order.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin is not None
        self._tether = self._process.stdin
        with suppress(OSError):  # a child that died at once is reported by `result`
            pickle.dump(pickle.dumps(call), self._tether)
            self._tether.flush()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def ends_within(self, seconds: float) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        return self._process.returncode is not None

    def result(self) -> Result:
        while not self.ends_within(1):  # on Windows an endless wait is deaf to Ctrl-C
            pass
        self._answer.seek(0)
        try:
            value, error = pickle.load(self._answer)
        except (EOFError, pickle.UnpicklingError):
            raise PassingError("fault.process_died", status=self._process.returncode) from None
        if error is not None:
            raise error
        return value

    def stop(self) -> None:
        with suppress(OSError):
            self._tether.close()
        if not self.ends_within(_GRACE_SECONDS + 5):
            self._process.kill()
            self._process.wait()
        self._answer.close()


_on_stop: list[Callable[[], object]] = []


def stop_gently(by: Callable[[], object]) -> None:
    """In a child: when told to stop, call `by` and allow the function some seconds to return."""
    _on_stop.append(by)


def answer_parent() -> None:
    """The child's main function."""
    # On Windows, a thread that waits on descriptor 0 blocks the loading of libraries.
    tether, answer = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    try:
        call = pickle.load(tether)
    except (EOFError, pickle.UnpicklingError):
        return
    threading.Thread(target=_stop_with_parent, args=(tether,), daemon=True).start()
    outcome: tuple[Any, Exception | None]
    try:
        with explained():
            outcome = pickle.loads(call)(), None
    except Exception as error:
        outcome = None, error
    pickle.dump(outcome, answer)
    answer.flush()
    os._exit(0)  # libraries' threads and exit handlers must not keep it alive


def _stop_with_parent(tether: IO[bytes]) -> None:
    tether.read()
    for stop in _on_stop:
        stop()
        threading.Event().wait(_GRACE_SECONDS)
    _must_finish.acquire(timeout=_GRACE_SECONDS)
    os._exit(1)
