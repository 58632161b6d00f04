import contextlib
import io
import os
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from siyana.cli.main import main

os.environ["SIYANA_DEBUG"] = "1"
# A developer's own Prefect profile must not send test runs to their server.
for name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[name]
PREFECT_HOME = tempfile.TemporaryDirectory(prefix="siyana-tests-", ignore_cleanup_errors=True)
os.environ["PREFECT_HOME"] = PREFECT_HOME.name

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

PUBLIC_LOGS = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def public_logs():
    if not PUBLIC_LOGS.is_dir():
        pytest.skip("the public maintenance logs are not beside the checkout")
    return PUBLIC_LOGS


@pytest.fixture(scope="session")
def lacking():
    """Skips for want of a system program, except in CI, where everything must run."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture(scope="session")
def siyana():
    """Runs the command line in this process."""

    def run(*arguments):
        with (
            contextlib.redirect_stdout(io.StringIO()) as out,
            contextlib.redirect_stderr(io.StringIO()) as err,
        ):
            code = main([str(argument) for argument in arguments])
        return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue())

    return run
