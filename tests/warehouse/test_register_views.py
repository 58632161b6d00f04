"""What several stored rows mean together: a reused tag, PM plans, and a log of status changes."""

from dataclasses import replace

import pytest

from siyana.warehouse import open_warehouse
from tests.warehouse.builders import asset, codes, cost, job, store, table


@pytest.fixture
def warehouse():
    with open_warehouse(None) as opened:
        yield opened


def rows(warehouse, query):
    return warehouse.connection.execute(f"{query} ORDER BY ALL").fetchall()


@pytest.mark.parametrize("gone", [{"retired": "2024-12-31"}, {"status": "retired"}])
def test_a_reused_tag_names_the_new_machine_and_the_old_one_keeps_its_records(warehouse, gone):
    register = [asset("T-7", in_service="2025-01-01"), asset("T-7", purchase_price=5, **gone)]
    log = [job("T-7", "2024-03-01"), job("T-7", "2025-03-01")]
    ledger = [cost("T-7", 2024, 10), cost("T-7", 2025, 20)]
    summary = store(warehouse, table("a.csv", register), table("j.csv", log), table("c.csv", ledger))
    assert codes(summary) == []
    machines = rows(warehouse, "SELECT asset_id, year(retired), purchase_price FROM assets")
    assert machines == [("T-7", None, None), ("T-7 (2024)", 2024, 5)]
    assert rows(warehouse, "SELECT asset_id, year(start) FROM jobs") == [("T-7", 2025), ("T-7 (2024)", 2024)]
    assert rows(warehouse, "SELECT asset_id, amount FROM costs") == [("T-7", 20), ("T-7 (2024)", 10)]


@pytest.mark.parametrize("order", [1, -1])
def test_the_most_frequent_of_several_services_speaks_for_the_machine(warehouse, order):
    plans = [
        asset("A", pm_task="Filter", pm_interval_days=30, pm_locked=False),
        asset(
            "A", pm_task="Overhaul", pm_interval_days=365.25, pm_interval_months=12, pm_cost=9, pm_locked=True
        ),
    ]
    store(warehouse, table("a.csv", plans[::order]))
    query = "SELECT pm_task, pm_interval_days, pm_interval_months, pm_cost, pm_locked FROM assets"
    assert rows(warehouse, query) == [("Filter", 30, None, None, True)]
    assert rows(warehouse, "SELECT pm_task FROM pm_plans") == [("Filter",), ("Overhaul",)]


def test_a_stop_in_a_log_of_status_changes_may_end_in_a_later_file(warehouse):
    def changes(*states):
        return [job("A", f"2025-{day} 08:00", state=state, status="open") for day, state in states]

    query = 'SELECT day(start), day("end"), status FROM jobs'
    store(warehouse, table("jan.csv", changes(("01-01", "up"), ("01-29", "down"), ("01-30", "down"))))
    assert rows(warehouse, query) == [(29, None, "open")]
    store(warehouse, table("feb.csv", changes(("02-01", "down"), ("02-02", "up"), ("02-03", "up"))))
    assert rows(warehouse, query) == [(29, 2, "done")]


@pytest.mark.parametrize("order", [None, "W1"])
def test_an_invoice_that_a_later_export_cancels_stops_counting(warehouse, order):
    kept, withdrawn = cost("A", "2025-01-01", 5), cost("A", "2025-01-02", 900, work_order=order)
    store(warehouse, table("jan.csv", [kept, withdrawn]))
    store(warehouse, table("feb.csv", [kept, {**withdrawn, "status": "cancelled"}]))
    assert rows(warehouse, "SELECT amount FROM costs") == [(5,)]


@pytest.mark.parametrize("order", [None, "W1"])
def test_rows_that_differ_in_a_cell_that_is_not_stored_both_count(warehouse, order):
    log = table("a.csv", [job("A", "2025-01-01", cost=5, work_order=order)] * 2)
    assert codes(store(warehouse, replace(log, distinct_lines=(3,)))) == []
    assert rows(warehouse, "SELECT sum(cost) FROM jobs") == [(10,)]
