import socket
import sqlite3
from contextlib import closing

import pytest

from siyana.domain.errors import PassingError
from siyana.domain.settings import load_settings
from siyana.ingest import read_records
from tests.ingest.helpers import refused, set_aside


@pytest.fixture
def ask(site):
    rows = [(day, f"2024-01-{day} 08:00", "Repair", 1.125) for day in range(11, 16)] + [
        (7, "never", "PM", None)
    ]
    with closing(sqlite3.connect(site.folder / "cmms.db")) as database, database:
        database.execute("CREATE TABLE orders (machine, failure_date, work_type, cost)")
        database.executemany("INSERT INTO orders VALUES (?, ?, ?, ?)", rows)

    def ask(query, url="sqlite:///cmms.db", more=""):
        settings = site.write(f'[[source]]\nurl = "{url}"\nquery = """{query}"""\n{more}', "siyana.toml")
        return read_records((), load_settings(settings))

    return ask


def test_a_query_gets_the_same_checks_as_a_file(ask):
    query = "SELECT * FROM orders WHERE work_type NOT LIKE '%:x;%'; "
    (table,) = ask(query).tables
    assert (table.file, table.rows["asset_id"][0], table.rows["cost"][0]) == ("sql:orders", "11", 1.125)
    assert set_aside(table) == [(6, "not_a_date")]
    assert table.sha256 == ask(query).tables[0].sha256 != ask("SELECT * FROM orders LIMIT 5").tables[0].sha256


def test_a_query_with_no_rows_is_a_quiet_month(ask):
    assert ask("SELECT * FROM orders WHERE 0").tables == ()


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("DELETE FROM orders RETURNING *", "query.not_a_select"),
        ("SELECT 1; DROP TABLE orders", "query.not_a_select"),
        ("WITH x AS (SELECT 1) DELETE FROM orders RETURNING *", "query.failed"),
        ("SELECT * FROM absent", "query.failed"),
        ("SELECT machine, work_type FROM orders", "header.missing"),
    ],
)
def test_a_query_can_only_read(site, ask, query, code):
    before = (site.folder / "cmms.db").read_bytes()
    with refused(code):
        ask(query)
    assert (site.folder / "cmms.db").read_bytes() == before


def test_a_missing_sqlite_file_is_not_created(site, ask):
    with refused("file.not_found"):
        ask("SELECT 1", "sqlite:///other.db")
    assert not (site.folder / "other.db").exists()


def test_an_unknown_kind_of_database(ask):
    with refused("query.no_driver"):
        ask("SELECT 1", "nosuch:///x")


def test_a_server_that_is_down_is_a_passing_fault_that_shows_no_password(ask, monkeypatch):
    monkeypatch.setenv("CMMS_PASSWORD", "s3cret-words")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held but not listening, so it refuses
        url = f"postgresql+psycopg://reader@127.0.0.1:{ours.getsockname()[1]}/cmms"
        with pytest.raises(PassingError) as error:
            ask("SELECT 1", url, 'password_env = "CMMS_PASSWORD"')
    assert error.value.finding.code == "query.unreachable"
    assert "s3cret" not in str(error.value)
