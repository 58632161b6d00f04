"""Kills, full disks, second writers, and warehouses from other releases."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import duckdb
import pytest

from siyana.domain.errors import InputError, PassingError
from siyana.warehouse import list_loads, open_warehouse, schema
from tests.warehouse.builders import job, store, table

ROWS = 60_000
# Loads ROWS jobs in a process of its own, with its files limited to so many bytes.
LOADER = f"""
import sys
from dataclasses import replace
from pathlib import Path
from siyana.domain.errors import SiyanaError
from siyana.warehouse import open_warehouse
from tests.warehouse.builders import job, store, table

one = table("big.csv", [job("B", "2024-02-01")])
rows = one.rows.loc[[0] * {ROWS}].assign(cost=range({ROWS}), line=range({ROWS}))
if limit := int(sys.argv[2]):
    import resource
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
try:
    with open_warehouse(Path(sys.argv[1])) as warehouse:
        with warehouse.transaction():
            print("loading", flush=True)
            store(warehouse, replace(one, rows=rows))
            print("committing", flush=True)
        print("committed", flush=True)
        if not limit:
            sys.stdin.read()
except SiyanaError as error:
    print(error.finding.code)
"""


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "site.duckdb"
    with open_warehouse(path) as warehouse:
        store(warehouse, table("first.csv", [job("A", "2024-01-01")]))
    return path


def start_loader(file, size_limit=0):
    command = [sys.executable, "-c", LOADER, str(file), str(size_limit)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, cwd=Path(__file__).parents[2], text=True, **pipes)


def wait_for(loader, stage):
    assert stage in (line.strip() for line in loader.stdout)


def state(file, **options):
    with open_warehouse(file, **options) as warehouse:
        counts = "SELECT (SELECT count(*) FROM jobs), (SELECT count(*) FROM job_rows)"
        return (len(list_loads(warehouse)), *warehouse.connection.sql(counts).fetchall()[0])


BEFORE, AFTER = (1, 1, 1), (2, ROWS + 1, ROWS + 1)


@pytest.mark.parametrize(("stage", "delay"), [("loading", 0.08), ("committing", 0.005)])
def test_a_kill_leaves_the_warehouse_as_it_was_before_or_after(file, stage, delay):
    with start_loader(file) as loader:
        wait_for(loader, stage)
        time.sleep(delay)
        loader.kill()
    assert state(file) in (BEFORE, AFTER)


def test_a_second_writer_is_told_and_a_commit_survives_a_kill(file):
    with start_loader(file) as loader:
        wait_for(loader, "committed")
        with pytest.raises(PassingError, match="in use by another"):
            state(file, wait_seconds=0.1)
        loader.kill()
    assert state(file) == AFTER
    with open_warehouse(file), pytest.raises(PassingError, match="in use by another"):
        state(file)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a process's file sizes")
def test_a_full_disk_is_named_and_loses_nothing(file):
    with start_loader(file, size_limit=100_000) as loader:
        assert loader.communicate()[0].split()[-1] == "warehouse.disk_full"
    assert state(file) == BEFORE


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    """Installs one more migration."""

    def install(statements):
        folder = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
        (folder / "9000_later.sql").write_text(statements)
        monkeypatch.setattr(schema, "MIGRATIONS", folder)

    return install


def test_an_upgrade_is_backed_up_and_then_refused_untouched_by_the_old_release(
    file, next_release, monkeypatch
):
    next_release("CREATE TABLE later (x INTEGER)")
    assert state(file) == BEFORE
    monkeypatch.undo()
    (backup,) = file.parent.glob("site.v*-backup.duckdb")
    assert state(backup) == BEFORE
    content = file.read_bytes()
    with pytest.raises(InputError, match="newer release"):
        state(file)
    assert file.read_bytes() == content


def test_a_migration_that_fails_changes_nothing(file, next_release, monkeypatch):
    next_release("DELETE FROM job_rows; SELECT error('broken')")
    with pytest.raises(duckdb.Error, match="broken"):
        state(file)
    monkeypatch.undo()
    assert state(file) == BEFORE


def test_other_files_are_refused_untouched(tmp_path, file):
    log, foreign, cut = tmp_path / "jobs.csv", tmp_path / "other.duckdb", tmp_path / "cut.duckdb"
    log.write_text("asset_id,start\n")
    with duckdb.connect(foreign) as connection:
        connection.execute("CREATE TABLE theirs (x INTEGER)")
    cut.write_bytes(file.read_bytes()[:20_000])
    for path, message in ((log, "not a Siyana"), (foreign, "not a Siyana"), (cut, "damaged")):
        content = path.read_bytes()
        with pytest.raises(InputError, match=message):
            state(path)
        assert path.read_bytes() == content


def test_extensions_are_never_fetched():
    with open_warehouse(None) as warehouse:
        query = "SELECT current_setting('autoinstall_known_extensions')"
        assert warehouse.connection.sql(query).fetchall() == [(False,)]


def test_listing_and_undoing_from_the_command_line(siyana, file, tmp_path):
    assert "first.csv (jobs): 1 read = 1 stored" in siyana("loads", "--warehouse", file).out
    assert siyana("undo", "7", "--warehouse", file).code == 2
    assert "Rows taken out: 1" in siyana("undo", "--warehouse", file).out
    assert "(أُلغي)" in siyana("loads", "--warehouse", file, "--lang", "ar").out
    assert "no load to undo" in siyana("undo", "--warehouse", file).err
    assert siyana("loads", "--warehouse", tmp_path / "typo.duckdb").code == 2
    assert not (tmp_path / "typo.duckdb").exists()
