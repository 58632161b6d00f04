import pytest

from tests.render.reports import analyse
from tests.sites import EXAMPLES, write_site


@pytest.fixture(scope="session")
def hospital():
    return analyse(EXAMPLES / "hospital")


@pytest.fixture(scope="session")
def bare_log(tmp_path_factory):
    """Three failures, with no times, costs or register."""
    jobs = [("asset_id", "start"), ("12-VENT", "2024-01-10"), ("12-VENT", "2024-02-20"), ("P2", "2024-03-05")]
    return analyse(write_site(tmp_path_factory.mktemp("bare"), jobs=jobs))


@pytest.fixture(scope="session")
def pango(lacking):
    try:
        import weasyprint  # noqa: F401
    except OSError:
        lacking("Pango is not installed")
