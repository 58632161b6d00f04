"""Opening a warehouse, and turning DuckDB's faults into errors that name a remedy."""

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from ..domain.errors import InputError, PassingError, SiyanaError
from . import schema

_DUCKDB_MAGIC = slice(8, 12), b"DUCK"
_BUSY_WORDS = ("could not set lock", "another process", "already open", "different configuration", "conflict")
_FULL_WORDS = ("no space", "not enough space", "file too large", "quota", "could not write", "truncate")
_DAMAGED_WORDS = ("corrupt", "checksum", "not a valid duckdb", "could not read", "serialization")
_STORAGE_FAULTS = (
    duckdb.IOException,
    duckdb.ConnectionException,
    duckdb.FatalException,
    duckdb.OutOfMemoryException,
    duckdb.PermissionException,
    duckdb.SerializationException,
    duckdb.TransactionException,
)

# DuckDB locks a file against other processes only.
_open_here: set[Path] = set()
_open_here_lock = threading.Lock()


@dataclass
class Warehouse:
    connection: duckdb.DuckDBPyConnection
    path: Path | None = None
    _in_transaction: bool = False

    @contextmanager
    def transaction(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """Everything inside is kept, or nothing is. An inner transaction joins the outer one."""
        if self._in_transaction:
            yield self.connection
            return
        with _explained(self.path):
            self.connection.begin()
            self._in_transaction = True
            try:
                yield self.connection
                self.connection.commit()
            except BaseException:
                # A commit that failed has rolled back already.
                with suppress(duckdb.Error):
                    self.connection.rollback()
                raise
            finally:
                self._in_transaction = False


@contextmanager
def open_warehouse(path: Path | None, *, create: bool = True) -> Iterator[Warehouse]:
    """The warehouse at `path`, brought up to this release's tables; with None, a fresh one in memory."""
    with _sole_user(path), tempfile.TemporaryDirectory(prefix="siyana-") as spill, _explained(path):
        if path is not None:
            try:
                _prepare(path, create, spill)
            except OSError as error:
                raise _storage_error(path, error) from None
        with _connect(path, spill) as connection:
            schema.migrate(connection)
            yield Warehouse(connection, path)


def _connect(path: Path | None, spill: str, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "temp_directory": spill,
    }
    # An absolute path, because DuckDB takes a name such as "md:x" for a service to contact.
    connection = duckdb.connect(str(path.resolve()) if path else ":memory:", read_only, config)
    connection.execute("SET enable_progress_bar = false")
    return connection


def _prepare(path: Path, create: bool, spill: str) -> None:
    """Creates the file, or checks it without writing and backs it up if its tables must change."""
    if path.is_dir():
        raise InputError("warehouse.not_a_warehouse", file=str(path))
    if not path.exists() or path.stat().st_size == 0:
        if not create:
            raise InputError("warehouse.missing", file=str(path))
        _create(path.resolve(), spill)
    with path.open("rb") as stream:
        where, magic = _DUCKDB_MAGIC
        if stream.read(where.stop)[where] != magic:
            raise InputError("warehouse.not_a_warehouse", file=str(path))
    with _connect(path, spill, read_only=True) as connection:
        # The open connection keeps writers out while the copy is made.
        if version := schema.version_to_back_up(connection, path):
            schema.back_up(path.resolve(), version)


def _create(path: Path, spill: str) -> None:
    """Builds it under another name, so that a kill leaves no half-made file under this one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".siyana-", dir=path.parent) as folder:
        draft = Path(folder) / "new.duckdb"
        with _connect(draft, spill) as connection:
            schema.migrate(connection)
            connection.execute("CHECKPOINT")
        if not path.exists():
            # The log of a deleted warehouse must not be replayed into the new one.
            schema.log_of(path).unlink(missing_ok=True)
        try:
            os.link(draft, path)  # unlike a rename, never overwrites what another process just made
        except OSError:
            if not path.exists() or path.stat().st_size == 0:
                draft.replace(path)


@contextmanager
def _sole_user(path: Path | None) -> Iterator[None]:
    if path is None:
        yield
        return
    resolved = path.resolve()
    with _open_here_lock:
        if resolved in _open_here:
            raise PassingError("warehouse.busy", file=str(path))
        _open_here.add(resolved)
    try:
        yield
    finally:
        _open_here.discard(resolved)


@contextmanager
def _explained(path: Path | None) -> Iterator[None]:
    try:
        yield
    except _STORAGE_FAULTS as error:
        raise _storage_error(path, error) from None


def _storage_error(path: Path | None, error: Exception) -> SiyanaError:
    file = str(path or tempfile.gettempdir())
    cause = str(error).partition("\n")[0]
    words = cause.lower().replace(file.lower(), "")
    if isinstance(error, duckdb.OutOfMemoryException):
        return PassingError("warehouse.out_of_memory")
    if any(word in words for word in _FULL_WORDS):
        return PassingError("warehouse.disk_full", file=file)
    if any(word in words for word in _BUSY_WORDS):
        return PassingError("warehouse.busy", file=file)
    if "newer version" in words:
        return InputError("warehouse.newer", file=file)
    if any(word in words for word in _DAMAGED_WORDS):
        return InputError("warehouse.damaged", file=file, cause=cause)
    return InputError("warehouse.unusable", file=file, cause=cause)
