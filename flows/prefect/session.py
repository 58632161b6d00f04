"""Connects this process to the configured Prefect server, or to one of its own."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import httpx
from prefect.blocks.system import Secret
from prefect.client.orchestration import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

from ...domain.secrets import redact, safe_cause, using_vault
from ..runtime.faults import PrefectDownError
from .server import OwnServer, bypass_proxy

_FLUSH_SECONDS = 15

# The notice that the server is down may need a password that only the server held.
_last_known_secrets: dict[str, str] = {}


@contextmanager
def prefect_session(*, lasting: bool = False, port: int | None = None) -> Iterator[OwnServer | None]:
    """Gives the server that it had to start, and stops that server afterwards."""
    with ExitStack() as stack:
        server = None
        if not get_current_settings().api.url:
            bypass_proxy()
            server = stack.enter_context(OwnServer(lasting=lasting, port=port))
            server.start()
            stack.enter_context(temporary_settings({PREFECT_API_URL: server.api_url}))
        stack.callback(_flush)
        stack.enter_context(using_vault(read_secret))
        with reaching_prefect():
            with get_client(sync_client=True) as client:
                client.hello()
            yield server


@contextmanager
def reaching_prefect() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # Prefect's check of the server's version wraps the connection's error.
        if not any(isinstance(fault, httpx.HTTPError) for fault in (error, error.__cause__)):
            raise
        raise PrefectDownError("prefect.unreachable", url=api_url(), cause=safe_cause(error)) from None


def api_url() -> str:
    return redact(get_current_settings().api.url or "")


def ui_url() -> str:
    return api_url().removesuffix("/").removesuffix("/api")


def environment_for_child() -> dict[str, str]:
    return get_current_settings().to_environment_variables(exclude_unset=True)


def read_secret(name: str) -> str | None:
    try:
        with reaching_prefect():
            block = Secret.load(name, _sync=True)  # pyright: ignore[reportCallIssue]
    except PrefectDownError:
        if name not in _last_known_secrets:
            raise
    except ValueError:
        return None
    else:
        assert isinstance(block, Secret)
        _last_known_secrets[name] = str(block.get())
    return _last_known_secrets[name]


def _flush() -> None:
    """Logs and task states go out in the background, and would be lost when the server stops."""
    for worker in (APILogWorker, EventsWorker):
        with suppress(Exception):
            worker.drain_all(timeout=_FLUSH_SECONDS, at_exit=False)
