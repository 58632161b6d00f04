"""Records from, and results to, real PostgreSQL and SQLite databases."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.flows.parts import (
    DATABASE_PASSWORD,
    LAST_MONTH,
    Postgres,
    failures_in,
    files_holding,
    job_rows,
    make_site,
    wait_until,
    write_jobs,
    write_settings,
)
from tests.sites import machines_in

WAITING = "SELECT 1 FROM pg_locks WHERE NOT granted"


class Sqlite:
    def __init__(self, file):
        self._file = file
        self.url = "sqlite:///../site.db"  # relative to the settings

    def sql(self, statement, rows=None):
        with closing(sqlite3.connect(self._file)) as connection, connection:
            if rows:
                return connection.executemany(statement.replace("%s", "?"), rows).fetchall()
            return connection.execute(statement).fetchall()


@pytest.fixture(scope="module")
def cluster(lacking):
    if not Postgres.programs():
        lacking("PostgreSQL is not installed")
    server = Postgres().start()
    yield server
    server.remove()


@pytest.fixture
def postgres(cluster, passwords):
    cluster.sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    return cluster


@pytest.fixture(params=["postgres", "sqlite"])
def database(request, tmp_path):
    return (
        request.getfixturevalue("postgres") if request.param == "postgres" else Sqlite(tmp_path / "site.db")
    )


def login(database):
    return f'url = "{database.url}"\n' + (
        'password_env = "DATABASE_PASSWORD"\n' * isinstance(database, Postgres)
    )


def writeback(database):
    return f"[writeback]\n{login(database)}"


def site_reading_from(database, folder, statement="SELECT * FROM work"):
    database.sql(
        "CREATE TABLE work (work_order TEXT, asset_id TEXT, start TIMESTAMP, downtime_hours NUMERIC)"
    )
    database.sql("INSERT INTO work VALUES (%s, %s, %s, %s)", job_rows(LAST_MONTH.end))
    folder.mkdir()
    write_settings(folder, f'[[source]]\n{login(database)}query = "{statement}"')
    return folder


def test_a_query_gives_what_the_same_rows_give_from_a_file(run, tmp_path, database):
    assert run(make_site(tmp_path / "files"), "--out", "from-files").code == 0
    queried = run(
        site_reading_from(database, tmp_path / "site"), "--out", "from-query", "--warehouse", "w.duckdb"
    )

    assert queried.code == 0, queried.err
    assert machines_in(tmp_path / "from-query").equals(machines_in(tmp_path / "from-files"))
    assert not files_holding(DATABASE_PASSWORD, tmp_path)


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM work RETURNING *",
        "WITH gone AS (DELETE FROM work RETURNING *) SELECT * FROM gone",
        "SELECT 1; COMMIT; DELETE FROM work; COMMIT; SELECT * FROM work",
        "SELECT *, nextval('numbers') FROM work",
    ],
)
def test_a_source_cannot_change_the_database(siyana, tmp_path, postgres, statement):
    postgres.sql("CREATE SEQUENCE numbers")
    site = site_reading_from(postgres, tmp_path / "site", statement)

    assert siyana("ingest", site, "--warehouse", tmp_path / "w.duckdb").code == 2
    assert postgres.sql("SELECT count(*), nextval('numbers') FROM work") == [
        (len(job_rows(LAST_MONTH.end)), 1)
    ]


@pytest.mark.parametrize("side", ["source", "writeback"])
def test_a_wrong_password_is_told_without_being_shown(run, tmp_path, postgres, monkeypatch, side):
    folder = tmp_path / "site"
    site = site_reading_from(postgres, folder) if side == "source" else make_site(folder, writeback(postgres))
    monkeypatch.setenv("DATABASE_PASSWORD", "not-the-Pa55word")

    refused = run(site, "--month", "last", "--warehouse", "w.duckdb")

    assert refused.code == 2
    assert "authentication failed" in refused.err
    assert "not-the-Pa55word" not in refused.out + refused.err
    assert not files_holding("not-the-Pa55word", tmp_path)


def test_results_are_upserted_by_site_month_and_machine(run, tmp_path, database):
    north = make_site(tmp_path / "north", writeback(database))
    south = make_site(tmp_path / "south", writeback(database), name="O'South; --")
    assert run(north).code == run(south).code == run(north, "--month", LAST_MONTH.shifted(-1)).code == 0
    database.sql("ALTER TABLE siyana_machines ADD COLUMN remark TEXT")
    database.sql("UPDATE siyana_machines SET remark = 'seen'")

    write_jobs(north, repair_hours=9)
    (north / "jobs.csv").write_text((north / "jobs.csv").read_text().replace("P-2", "P-9"))
    assert run(north).code == 0

    columns = "site, asset_id, mttr_hours, remark, replace_year"
    assert sorted(database.sql(f"SELECT {columns} FROM siyana_machines WHERE month = '{LAST_MONTH}'")) == [
        ("North", "P-0", 9, "seen", None),
        ("North", "P-1", 9, "seen", None),
        ("North", "P-9", 9, None, None),
        *(("O'South; --", f"P-{number}", 3, "seen", None) for number in range(3)),
    ]
    months = "SELECT month, failures, downtime_hours FROM siyana_months WHERE site = 'North' ORDER BY month"
    assert database.sql(months) == [
        (str(month), failures_in(month), hours * failures_in(month))
        for month, hours in ((LAST_MONTH.shifted(-1), 3), (LAST_MONTH, 9))
    ]


def test_a_refused_row_leaves_the_database_as_it_was_and_the_mail_still_goes(
    run, tmp_path, database, mailbox
):
    database.sql(
        "CREATE TABLE siyana_machines"
        " (site TEXT, month TEXT, asset_id TEXT, mttr_hours REAL CHECK (mttr_hours < 5))"
    )
    site = make_site(tmp_path / "site", writeback(database))
    assert run(site).code == 0
    before = database.sql("SELECT * FROM siyana_months")
    make_site(site, writeback(database) + mailbox.settings(), repair_hours=9)

    refused = run(site)

    assert refused.code == 2
    assert "The database refused" in refused.err
    assert database.sql("SELECT * FROM siyana_months") == before
    assert len(mailbox.reports()) == 1


def test_a_table_that_another_site_creates_at_the_same_moment_is_used(run, tmp_path, postgres):
    site = make_site(tmp_path / "site", writeback(postgres))
    with ThreadPoolExecutor() as pool, closing(postgres.connect()) as other:
        other.execute("BEGIN; CREATE TABLE siyana_months (site TEXT, month TEXT)")
        running = pool.submit(run, site)
        wait_until(lambda: running.done() or postgres.sql(WAITING), "the write-back")
        other.execute("COMMIT")

    assert running.result().code == 0
    assert postgres.sql("SELECT * FROM siyana_months") == [("North", str(LAST_MONTH))]


def test_stale_results_are_not_written_back(run, tmp_path):
    assert run(make_site(tmp_path / "site", writeback(Sqlite(None)), until=LAST_MONTH.start)).code == 0
    assert not (tmp_path / "site.db").exists()


def test_a_database_killed_in_mid_write_keeps_no_half_and_the_next_run_finishes(
    run, tmp_path, postgres, mailbox, launch
):
    site = make_site(tmp_path / "site", writeback(postgres))
    run(site, "--month", LAST_MONTH.shifted(-1))
    write_settings(site, writeback(postgres) + mailbox.settings())
    counts = "SELECT (SELECT count(*) FROM siyana_months), (SELECT count(*) FROM siyana_machines)"
    with closing(postgres.connect()) as obstacle:
        # The run writes the site's row, then waits here to write the machines'.
        obstacle.execute("BEGIN; LOCK TABLE siyana_machines IN SHARE MODE")
        doomed = launch("run", site, "--no-pdf", "--month", "last")
        wait_until(lambda: postgres.sql(WAITING), "the write-back")
        postgres.kill()
    assert doomed.finish() == 2
    assert "Traceback" not in doomed.output
    postgres.start()
    assert postgres.sql(counts) == [(1, 3)]

    assert run(site).code == 0
    assert postgres.sql(counts) == [(2, 6)]
    assert len(mailbox.reports()) == 1
