"""Any error as a sentence for the user."""

import tempfile
import traceback

from .errors import SiyanaError
from .findings import Finding
from .secrets import redact


def as_finding(error: Exception) -> Finding:
    """A fault of our own leaves its traceback in a file, where it helps a maintainer and frightens nobody."""
    if isinstance(error, SiyanaError):
        return error.finding
    if isinstance(error, OSError):
        return Finding("fault.system", {"cause": redact(str(error))[:200]})
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", prefix="siyana-fault-", suffix=".txt", delete=False
    ) as log:
        log.write(redact("".join(traceback.format_exception(error))))
    cause = redact(f"{type(error).__name__}: {error}")[:200]
    return Finding("run.unexpected", {"cause": cause, "file": log.name})
