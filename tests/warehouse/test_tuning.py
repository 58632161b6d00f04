import pytest

from siyana.warehouse import open_warehouse
from siyana.warehouse.tuning import limited_memory, unswapped_joins


def test_duckdbs_settings_are_put_back_after_work_that_fails():
    with open_warehouse(None) as warehouse:
        connection = warehouse.connection

        def settings():
            return dict(connection.sql("SELECT name, value FROM duckdb_settings()").fetchall())

        before = settings()
        with pytest.raises(KeyError), limited_memory(connection, 2**30), unswapped_joins(connection):
            assert settings()["memory_limit"] == "100.0 GiB"
            raise KeyError
        assert settings() == before
