import duckdb
import pandas as pd
import pytest

from siyana.domain.settings import find_settings
from siyana.flows import RunRequest, ingest_step
from siyana.warehouse import build_history, open_warehouse, tuning
from siyana.warehouse.database import back_up_month
from siyana.warehouse.tuning import in_little_memory, unswapped_joins
from tests.sites import EXAMPLES


def settings_of(connection):
    return dict(connection.sql("SELECT name, value FROM duckdb_settings()").fetchall())


def test_duckdbs_settings_are_put_back_after_work_that_fails():
    connection, limits = duckdb.connect(), []
    before = settings_of(connection)

    def fail():
        with unswapped_joins(connection):
            limits.append(settings_of(connection)["memory_limit"])
            raise KeyError

    with pytest.raises(KeyError):
        in_little_memory(connection, fail)
    assert limits == ["1.3 GiB"]
    assert settings_of(connection) == before


def test_a_small_computer_is_given_no_more_than_it_has():
    connection = duckdb.connect(config={"memory_limit": "512MiB"})
    assert in_little_memory(connection, lambda: settings_of(connection)["memory_limit"]) == "512.0 MiB"


def test_records_that_do_not_fit_our_own_limit_are_stored_analysed_and_backed_up(tmp_path, monkeypatch):
    site = EXAMPLES / "hospital"
    settings = find_settings([site])

    def outcome(file):
        summary = ingest_step(RunRequest((site,), settings, warehouse=file))
        with open_warehouse(file) as warehouse:
            history = build_history(warehouse, settings, None, settings.now())
        return summary, back_up_month(file, history.month), history.lives

    *expected, expected_lives = outcome(tmp_path / "roomy.duckdb")
    monkeypatch.setattr(tuning, "LEAST_MEMORY_BYTES", 1_000_000)
    *found, lives = outcome(tmp_path / "tight.duckdb")
    assert found == expected
    pd.testing.assert_frame_equal(lives, expected_lives)
