"""A site that runs unattended: where its records, reports, warehouse and working files are."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock, Timeout

from ...domain.errors import PassingError, SiyanaError
from ...domain.month import Month
from ...domain.secrets import safe_cause
from ...domain.settings import Settings
from ...domain.span import Span
from ...warehouse.storage import locks
from ..runtime.faults import kind_of
from .request import RunRequest

DEFAULT_WAREHOUSE = "warehouse.duckdb"
TEMPORARY_WAREHOUSE = "for-this-run-only.duckdb"


class SiteBusyError(PassingError):
    """Another process is at the same work, so nothing has gone wrong."""


def site_folder(settings: Settings) -> Path:
    return settings.path(".")


def site_name(settings: Settings, language: str = "en") -> str:
    """On one line, since it goes in mail headers and in Prefect's names."""
    name = settings.site.name_in(language) or site_folder(settings).name
    return " ".join("".join(c if c.isprintable() else " " for c in name).split())


def site_digest(settings: Settings) -> str:
    """Tells apart sites that share a name."""
    return hashlib.sha256(bytes(settings.file or site_folder(settings))).hexdigest()[:8]


def site_warehouse(settings: Settings) -> Path:
    """Holds the record of deliveries, even when a run keeps its records in another warehouse."""
    return settings.path(settings.site.warehouse or DEFAULT_WAREHOUSE)


def kept_warehouse(request: RunRequest) -> Path | None:
    """The run's warehouse, if it outlasts the run."""
    file = request.warehouse_file
    return file if file and file.name != TEMPORARY_WAREHOUSE else None


@contextmanager
def temporary_warehouse() -> Iterator[Path]:
    with TemporaryDirectory(prefix="siyana-", ignore_cleanup_errors=True) as folder:
        yield Path(folder) / TEMPORARY_WAREHOUSE


def working_file(settings: Settings, name: str) -> Path:
    return settings.path(".siyana") / name


def unattended_request(settings: Settings, month: Month | Span | None, *, pdf: bool = True) -> RunRequest:
    return RunRequest(
        paths=tuple(map(settings.path, settings.schedule.records)) or (site_folder(settings),),
        settings=settings,
        out=settings.path(f"reports/{month}") if month else None,
        month=month if isinstance(month, Month) else None,
        period=month if isinstance(month, Span) else None,
        warehouse=site_warehouse(settings),
        pdf=pdf,
    )


@contextmanager
def site_lock(settings: Settings, name: str, *, wait_seconds: float) -> Iterator[None]:
    """The system frees the lock when its holder dies, so none is ever left behind."""
    file, folder = working_file(settings, f"{name}.lock"), str(site_folder(settings))
    try:
        file.parent.mkdir(exist_ok=True)
        lock = FileLock(file)
        lock.acquire(timeout=wait_seconds)
    except Timeout:
        raise SiteBusyError(f"site_busy.{name}", folder=folder) from None
    except OSError as error:
        raise kind_of(error)("fault.site_folder", folder=folder, cause=safe_cause(error)) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def sole_site_run(settings: Settings) -> Iterator[None]:
    """From a run's first step to the end of its delivery."""
    with (
        site_lock(settings, "run", wait_seconds=locks.WAIT_FOR_ANOTHER_RUN_SECONDS),
        locks.sole_run(site_warehouse(settings)),
    ):
        yield


def is_served(settings: Settings) -> bool:
    if not working_file(settings, "serve.lock").exists():
        return False
    try:
        with site_lock(settings, "serve", wait_seconds=0):
            return False
    except SiyanaError as error:
        return isinstance(error, SiteBusyError)
