"""DuckDB's and the system's faults, as errors that name a remedy."""

import errno
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from ...domain.errors import InputError, PassingError, SiyanaError

_BUSY_WORDS = (
    *("could not set lock", "another process", "sharing violation", "already open"),
    *("different configuration", "conflict"),
)
_FULL_WORDS = ("no space", "not enough space", "file too large", "quota", "could not write", "truncate")
_MEMORY_WORDS = ("out of memory error", "could not allocate", "failed to allocate", "failed to pin")
_DAMAGED_WORDS = ("corrupt", "checksum", "not a valid duckdb", "could not read", "serialization", "replaying")
_STORAGE_FAULTS = (
    duckdb.IOException,
    duckdb.ConnectionException,
    duckdb.FatalException,
    duckdb.OutOfMemoryException,
    duckdb.PermissionException,
    duckdb.SerializationException,
    duckdb.TransactionException,
)


@contextmanager
def explained(path: Path | None) -> Iterator[None]:
    """A mistake in our own SQL passes through as it is."""
    try:
        yield
    except duckdb.Error as error:
        # A bad checksum has no class of its own, and takes that of whichever operator met it.
        if isinstance(error, _STORAGE_FAULTS) or "corrupt database file" in str(error).lower():
            raise storage_error(path, error) from None
        raise


@contextmanager
def handling_files(path: Path | None) -> Iterator[None]:
    """For a block that only opens, copies or checks the file, so that any fault is the file's."""
    try:
        yield
    except (duckdb.Error, OSError) as error:
        raise storage_error(path, error) from None


def is_out_of_memory(error: Exception) -> bool:
    """Met in a commit or while Arrow fetches rows, it comes as another class of error."""
    if isinstance(error, SiyanaError):
        return error.finding.code == "warehouse.out_of_memory"
    cause = str(error).partition("\n")[0].lower()
    return isinstance(error, duckdb.OutOfMemoryException) or any(word in cause for word in _MEMORY_WORDS)


def storage_error(path: Path | None, error: Exception) -> SiyanaError:
    file = str(path or tempfile.gettempdir())
    cause = str(error).partition("\n")[0]
    # Windows words its own part in the user's language, and DuckDB adds who has the file on a later line.
    words = str(error).lower().replace(str(Path(file).resolve()).lower(), "")
    if is_out_of_memory(error):
        return PassingError("warehouse.out_of_memory")
    if getattr(error, "errno", None) == errno.ENOSPC or any(word in words for word in _FULL_WORDS):
        return PassingError("warehouse.disk_full", file=file)
    if any(word in words for word in _BUSY_WORDS):
        return PassingError("warehouse.busy", file=file)
    if "newer version" in words:
        return InputError("warehouse.newer", file=file)
    if any(word in words for word in _DAMAGED_WORDS):
        return InputError("warehouse.damaged", file=file, cause=cause)
    return InputError("warehouse.unusable", file=file, cause=cause)
