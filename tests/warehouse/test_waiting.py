"""Runs, readers and other programs that want one warehouse at the same time."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import duckdb
import pytest

from siyana.domain.errors import PassingError
from siyana.domain.settings import load_settings
from siyana.flows import RunRequest, run_month
from siyana.flows.delivery.status import standing
from siyana.flows.run.steps import DIRECT
from siyana.warehouse import open_warehouse
from siyana.warehouse.storage import locks
from siyana.warehouse.storage.faults import storage_error
from tests.flows.parts import make_site, query

QUERY_TOOL = (
    "import duckdb, sys; held = duckdb.connect(sys.argv[1], True); print(flush=True); sys.stdin.read()"
)


@contextmanager
def query_tool(file):
    """Another program, which knows nothing of our locks, and has the file until its input is closed."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", QUERY_TOOL, file], **pipes) as tool:
        tool.stdout.readline()
        yield tool


@pytest.fixture
def request_(tmp_path):
    site = make_site(tmp_path / "site", site='warehouse = "warehouse.duckdb"')
    return RunRequest((site,), load_settings(site / "siyana.toml"), tmp_path / "out", pdf=False)


def test_a_run_that_has_begun_outlasts_a_reader_and_tells_a_second_run(request_, monkeypatch):
    monkeypatch.setattr(locks, "WAIT_SECONDS", 0)
    monkeypatch.setattr(locks, "WAIT_FOR_ANOTHER_RUN_SECONDS", 0)

    def analyse_amid_visitors(request):
        with ThreadPoolExecutor() as pool:
            assert [run.outcome for run in pool.submit(standing, request.settings).result().runs] == [
                "running"
            ]
            with pytest.raises(PassingError, match="in use by another"):
                pool.submit(run_month, request_).result()
        with query_tool(request.warehouse_file) as tool:
            threading.Timer(0.5, tool.stdin.close).start()
            return DIRECT.analyse(request)

    run_month(request_, replace(DIRECT, analyse=analyse_amid_visitors))

    assert query(request_.paths[0], "SELECT outcome FROM runs") == [("done",)]


def test_runs_started_together_take_turns(request_):
    with ThreadPoolExecutor() as pool:
        list(pool.map(run_month, [request_] * 2))

    first, second = query(request_.paths[0], "SELECT started_at, finished_at, outcome FROM runs ORDER BY 1")
    assert first[1] <= second[0]
    assert first[2] == second[2] == "done"


def test_threads_that_create_and_write_at_once_lose_nothing(tmp_path):
    def add(number):
        with open_warehouse(tmp_path / "warehouse.duckdb") as warehouse:
            warehouse.connection.execute("INSERT INTO due_months (month) VALUES (?)", [str(number)])

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(6)))

    assert query(tmp_path, "SELECT count(*) FROM due_months") == [(6,)]


def test_a_file_in_use_on_windows_is_not_blamed_on_permissions(tmp_path, monkeypatch):
    file, real_open = tmp_path / "site.duckdb", Path.open
    with open_warehouse(file):
        pass

    def open_as_on_windows(path, *arguments, **options):
        if path == file:
            raise PermissionError(13, "Permission denied")
        return real_open(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_as_on_windows)
    with query_tool(file), pytest.raises(PassingError, match="in use"), open_warehouse(file, wait_seconds=0):
        pass
    in_arabic = duckdb.IOException("Cannot open file: يتعذر الوصول إلى الملف\nFile is already open in x.exe")
    assert storage_error(file, in_arabic).finding.code == "warehouse.busy"
