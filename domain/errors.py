"""Errors that the user can put right. The command line prints them without a traceback."""

from functools import partial
from typing import Any

from .findings import Finding


class SiyanaError(Exception):
    """Carries a catalogue key and its values, so that it can be told in any language."""

    exit_code = 1

    def __init__(self, code: str, /, **values: Any) -> None:
        super().__init__(code)
        self.finding = Finding(code, values, severity="warning")

    def __str__(self) -> str:
        from .i18n.language import Language

        try:
            return Language("en").finding(self.finding)
        except KeyError:
            # Pydantic asks for the text of a validator's error before its file and key are added.
            return self.finding.code

    def __reduce__(self) -> tuple[Any, ...]:
        # Errors cross process boundaries, and Exception's own pickling drops keyword arguments.
        return partial(type(self), self.finding.code, **self.finding.values), ()


class InputError(SiyanaError, ValueError):
    """A file, setting or argument cannot be used. Trying again unchanged will not help."""

    exit_code = 2


class PassingError(SiyanaError):
    """A fault that may clear by itself: a busy warehouse, a full disk, a server that is down."""

    exit_code = 2
