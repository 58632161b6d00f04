import os
from pathlib import Path

import pytest
from hypothesis import settings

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
