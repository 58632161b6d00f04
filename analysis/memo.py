"""Lets an analysis under changed settings take over the results that the change does not touch."""

import hashlib
import pickle
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


class Memo:
    """Each analysis has its own. `before` is that of an analysis of the same records and month."""

    def __init__(self, before: "Memo | None" = None) -> None:
        self._earlier: dict[bytes, Any] = before._results if before else {}
        self._results: dict[bytes, Any] = {}

    def keep(self, work: Callable[..., Result], *inputs: object, **settled: object) -> Result:
        """What `work` gives, from before if the `inputs` are the same. No setting may bear on the `settled`.

        Nobody may change the result, since a later analysis can share it.
        """
        key = hashlib.sha1(pickle.dumps((work, inputs), protocol=5), usedforsecurity=False).digest()
        if key not in self._results:
            self._results[key] = self._earlier[key] if key in self._earlier else work(*inputs, **settled)
        return self._results[key]
