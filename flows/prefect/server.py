"""A real Prefect server on loopback, for when none is configured."""

import os
import socket
import time
from functools import partial
from typing import Self

import httpx

from ...domain.errors import InputError, PassingError
from ..runtime.child import Child, stop_gently

HOST = "127.0.0.1"
_START_SECONDS = 600


class OwnServer:
    """It keeps its runs and secrets in Prefect's usual home, which several such servers can share."""

    def __init__(self, *, lasting: bool, port: int | None = None) -> None:
        """Only a `lasting` server has the UI and fires schedules."""
        with _bound(port or 0) as probe:
            self._port: int = probe.getsockname()[1]
        self._lasting = lasting
        self._child: Child[None] | None = None
        self.ui_url = f"http://{HOST}:{self._port}"
        self.api_url = f"{self.ui_url}/api"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def is_running(self) -> bool:
        return self._child is not None and not self._child.ends_within(0)

    def start(self) -> None:
        self.stop()
        self._child = Child(partial(_serve, self._port, self._lasting), self._environment())
        deadline = time.monotonic() + _START_SECONDS
        with httpx.Client(trust_env=False, timeout=5) as client:
            while not self._answers(client):
                if self._child.ends_within(0.2):
                    self._child.result()
                if not self.is_running or time.monotonic() > deadline:
                    raise PassingError("prefect.not_started")

    def stop(self) -> None:
        if self._child is not None:
            self._child.stop()
            self._child = None

    def _answers(self, client: httpx.Client) -> bool:
        try:
            return client.get(f"{self.api_url}/health").is_success
        except httpx.TransportError:
            return False

    def _environment(self) -> dict[str, str]:
        return {
            "PREFECT_API_URL": self.api_url,
            "PREFECT_SERVER_UI_API_URL": "/api",
            "PREFECT_SERVER_UI_ENABLED": str(self._lasting),
            "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
            # By default any web page open on this computer could read the server's secrets.
            "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": self.ui_url,
        }


def bypass_proxy() -> None:
    """An office's web proxy cannot reach this computer's loopback."""
    hosts = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    if HOST not in hosts.split(","):
        os.environ.update(dict.fromkeys(("no_proxy", "NO_PROXY"), f"{hosts},{HOST}".lstrip(",")))


def _bound(port: int) -> socket.socket:
    listener = socket.socket()
    if os.name == "posix":  # on Windows the option would let two servers share the port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((HOST, port))
    except OSError:
        listener.close()
        raise InputError("prefect.port_taken", port=port) from None
    return listener


def _serve(port: int, lasting: bool) -> None:
    listener = _bound(port)

    import uvicorn
    from filelock import FileLock
    from prefect.server.api.server import create_app
    from prefect.settings import PREFECT_UI_STATIC_DIRECTORY, get_current_settings, temporary_settings

    home = get_current_settings().home
    # Two servers that start together would both try to create the database.
    starting = FileLock(home / "siyana-start.lock")

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            starting.release()
            stop_gently(partial(setattr, self, "should_exit", True))

    starting.acquire()
    # Prefect's default is inside its installation, which a service's user may not write to.
    with temporary_settings(set_defaults={PREFECT_UI_STATIC_DIRECTORY: str(home / "ui")}):
        app = create_app(ephemeral=not lasting, final=True)
        config = uvicorn.Config(app, log_config=None, lifespan="on", timeout_graceful_shutdown=3)
        Server(config).run([listener])
