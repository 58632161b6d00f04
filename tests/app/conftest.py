import threading
from contextlib import contextmanager

import pytest

from siyana.app.server import listen
from siyana.flows.run.starting import ensure_settings


@pytest.fixture(scope="session")
def serving():
    """The app on a folder, as `siyana open` starts it."""

    @contextmanager
    def serve(folder):
        ensure_settings(folder, "en")
        server = listen(folder)
        thread = threading.Thread(target=server.serve)
        thread.start()
        try:
            yield server
        finally:
            server.stop()
            thread.join()

    return serve
