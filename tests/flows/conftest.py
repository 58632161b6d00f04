import pytest

from tests.flows.parts import (
    DATABASE_PASSWORD,
    HOST,
    SMTP_PASSWORD,
    MailBox,
    PrefectApi,
    Process,
    free_port,
    wait_until,
)


@pytest.fixture
def passwords(monkeypatch):
    monkeypatch.setenv("SMTP_PASSWORD", SMTP_PASSWORD)
    monkeypatch.setenv("DATABASE_PASSWORD", DATABASE_PASSWORD)


@pytest.fixture
def mail_server(tmp_path_factory, passwords):
    started = []

    def start(**options):
        started.append(MailBox(tmp_path_factory.mktemp("mail"), **options).start())
        return started[-1]

    yield start
    for mailbox in started:
        mailbox.stop()


@pytest.fixture
def mailbox(mail_server):
    return mail_server()


@pytest.fixture
def run(siyana, tmp_path, monkeypatch):
    """`siyana run`, as cron would call it."""
    monkeypatch.chdir(tmp_path)
    return lambda site, *options: siyana("run", site, "--no-pdf", *(options or ("--month", "last")))


@pytest.fixture(scope="session")
def prefect_home(tmp_path_factory):
    """Shared, because making Prefect's database is the slowest part of starting it."""
    return tmp_path_factory.mktemp("prefect")


@pytest.fixture
def launch(prefect_home, tmp_path):
    """Starts `python -m MODULE`, and makes sure that nothing of it outlives the test."""
    processes = []

    def start(*arguments, module="siyana.cli", **environment):
        environment = {"PREFECT_HOME": str(prefect_home), **environment}
        processes.append(Process(["-m", module, *arguments], tmp_path, environment))
        return processes[-1]

    yield start
    for process in processes:
        process.end()


@pytest.fixture(scope="module")
def prefect_server(prefect_home):
    """As a user would start one."""
    port = free_port()
    api = PrefectApi(f"http://{HOST}:{port}/api")
    environment = {
        "PREFECT_HOME": str(prefect_home),
        "PREFECT_API_URL": api.url,
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "DO_NOT_TRACK": "1",
    }
    command = [
        "-m",
        "prefect",
        "server",
        "start",
        "--host",
        HOST,
        "--port",
        port,
        "--no-ui",
        "--analytics-off",
    ]
    server = Process(command, prefect_home, environment)
    try:
        wait_until(lambda: api.answers() or server.popen.poll() is not None, "Prefect")
        assert api.answers(), server.output
        yield api
    finally:
        server.end()
