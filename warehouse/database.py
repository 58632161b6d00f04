"""Opening a warehouse."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import duckdb

from ..domain.errors import InputError, SiyanaError
from ..domain.findings import Finding
from ..domain.month import Month
from . import schema
from .storage.backups import back_up, backups_of, beside, contents_of
from .storage.faults import explained, handling_files
from .storage.files import connect, log_of, require_duckdb_file
from .storage.locks import sole_user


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
        with explained(self.path):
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
def open_warehouse(
    path: Path | None, *, create: bool = True, wait_seconds: float | None = None
) -> Iterator[Warehouse]:
    """The warehouse at `path`, brought up to this release's tables; with None, a fresh one in memory.

    One thread or process has it open at a time. The others wait, by default as `storage.locks` says.
    """
    with ExitStack() as stack:
        spill = stack.enter_context(tempfile.TemporaryDirectory(prefix="siyana-"))
        stack.enter_context(explained(path))
        if path is None:
            connection = connect(None, spill)
        else:
            if not create:
                require_warehouse(path)
            connection = stack.enter_context(sole_user(path, partial(_open, path, spill), wait_seconds))
        with connection:
            schema.migrate(connection)
            yield Warehouse(connection, path)


def require_warehouse(path: Path) -> None:
    if not path.exists():
        if backups := backups_of(path.resolve()):
            raise InputError("warehouse.lost", file=str(path), backup=backups[0].name)
        raise InputError("warehouse.missing", file=str(path))


def back_up_month(path: Path, month: Month) -> list[Finding]:
    """Gives a warning where it cannot, since the month's own work is done by then.

    Damage is raised, though: in an unattended run nobody reads a warning, and there would be no more backups.
    """
    try:
        with sole_user(path, partial(back_up, path.resolve(), str(month)), None):
            return []
    except SiyanaError as error:
        if error.finding.code == "warehouse.damaged":
            raise
        return [Finding("warehouse.not_backed_up", {"cause": error.finding}, severity="warning")]


def _open(path: Path, spill: str) -> duckdb.DuckDBPyConnection:
    """Checks the file without writing to it, and backs it up if its tables must change."""
    if not path.exists():
        _create(path, spill)
    try:
        with handling_files(path):
            require_duckdb_file(path)
            with connect(path, spill, read_only=True) as connection:
                if version := schema.version_to_back_up(connection, path):
                    back_up(path.resolve(), f"v{version}")
            return connect(path, spill)
    except InputError as error:
        if error.finding.code == "warehouse.not_a_warehouse" and (backups := backups_of(path.resolve())):
            raise InputError("warehouse.lost", file=str(path), backup=backups[0].name) from None
        raise


def _create(named: Path, spill: str) -> None:
    """Builds it under another name, so that a kill leaves no half-made file under this one."""
    path = named.resolve()
    with handling_files(named), tempfile.TemporaryDirectory(prefix=".siyana-", dir=path.parent) as folder:
        if backups := backups_of(path):
            # A new warehouse would not know who has had which month, and would mail them again.
            if any(contents and contents.has_delivered for contents in map(contents_of, backups)):
                raise InputError("warehouse.lost", file=str(named), backup=backups[0].name)
            # Under this name, the new warehouse's backups do not push it out.
            backups[0].replace(beside(path, "earlier-backup"))
        draft = Path(folder) / "new.duckdb"
        with connect(draft, spill, is_new=True) as connection:
            schema.migrate(connection)
            connection.execute("CHECKPOINT")
        # The log of a deleted warehouse must not be replayed into the new one.
        log_of(path).unlink(missing_ok=True)
        try:
            os.link(draft, path)  # unlike a rename, never overwrites what another program just made
        except OSError:
            if not path.exists():
                draft.replace(path)
