"""What becomes of a row as a whole: kept, shared among machines, or reported as left out."""

import random

import pytest

from tests.ingest.helpers import codes, set_aside, times


def left_out(table):
    reported = ("reading.cancelled_entries", "reading.money_set_aside")
    return sum(finding.values["amount"] for finding in table.findings if finding.code in reported)


def test_a_file_of_six_rows_is_not_refused_for_two_bad_ones(site):
    table = site.table("asset_id,start,cost\n" + "A,2024-01-15,1\n" * 4 + "A,never,20\nA,2024-13-45,300")
    assert (len(table.rows), left_out(table)) == (4, 320)
    assert "reading.money_set_aside" in codes(table)


def test_every_amount_of_a_ledger_is_counted_or_reported(site):
    chance = random.Random(1)
    machines, days = ["A", "B", "A; B"] * 5 + [""], ["2024-01-15"] * 15 + ["soon"]
    rows = [
        (chance.choice(machines), chance.choice(days), chance.choice(["Paid", "Cancelled", ""]), amount)
        for amount in chance.sample(range(-100, 900), 200)
    ]
    lines = "\n".join(",".join(map(str, row)) for row in rows)
    table = site.table(f"asset_id,date,status,amount\n{lines}")
    counted = table.rows["amount"][table.rows["status"].isna()].sum()
    assert counted == sum(row[3] for row in rows if row[0] and row[1] != "soon" and row[2] != "Cancelled")
    assert counted + left_out(table) == sum(row[3] for row in rows)
    assert "reading.cancelled_entries" in codes(table)


def test_a_credit_line_and_a_cancelled_document(site):
    content = "asset_id,date,amount,sign,docstatus\nA,2024-01-15,5,debit,1\nA,2024-01-16,2,credit,1\n"
    rows = site.table(f"{content}A,2024-01-17,9,debit,2").rows
    assert rows["amount"][rows["status"].isna()].tolist() == [5, -2]


@pytest.mark.parametrize(
    ("cell", "machines"),
    [
        ("P-8 & P-9", ["P-8", "P-9"]),
        ("Boiler و Chiller", ["Boiler", "Chiller"]),
        ("Boiler/Chiller", ["Boiler", "Chiller"]),
        ("Boiler; north wing", ["Boiler; north wing"]),
        ("Line 1; Pump 2", ["Line 1; Pump 2"]),
    ],
)
def test_an_order_for_several_machines_is_a_job_on_each(site, cell, machines):
    alone = "Boiler,2024-01-15,,\nChiller,2024-01-15,,\n"
    table = site.table(f"asset_id,start,downtime_hours,cost\n{alone}{cell},2024-01-16,3,80")
    shared = table.rows[2:]
    assert shared["asset_id"].tolist() == machines
    assert (shared["cost"].sum(), set(shared["downtime_hours"])) == (80, {3})
    assert ("reading.shared_orders" in codes(table)) == (len(machines) > 1)


@pytest.mark.parametrize(("other", "aside"), [("8101", [(3, "no_machine")]), ("1", [])])
def test_machine_0_is_no_machine_unless_they_are_numbered_from_it(site, other, aside):
    assert set_aside(site.table(f"asset_id,start\n{other},2024-01-15\n0,2024-01-16")) == aside


def test_a_job_known_only_by_its_end_began_its_duration_earlier(site):
    toml = '[[source]]\ntable = "jobs"\ncolumns = { start = "", end = "end" }'
    rows = site.table("asset_id,end,work_hours\nA,2024-01-15 14:00,3\nA,2024-01-16 14:00,", toml).rows
    assert times(rows["start"]) == ["2024-01-15 11:00:00", "2024-01-16 14:00:00"]
    assert (rows["span"][0], times(rows["end"])[1]) == ("work", None)


@pytest.mark.parametrize(
    ("labels", "years", "months"),
    [(["2008-09", "2009-10"], [2008, 2009], [0, 0]), (["2008-09", "2008-10"], [2008, 2008], [9, 10])],
)
def test_a_columns_other_labels_tell_a_fiscal_year_from_a_month(site, labels, years, months):
    rows = site.table("asset_id,date,amount\n" + "".join(f"A,{label},5\n" for label in labels)).rows
    assert (rows["year"].tolist(), rows["date"].dt.month.fillna(0).tolist()) == (years, months)


def test_a_short_year_comes_first_if_only_that_keeps_the_dates_in_the_past(site):
    table = site.table("asset_id,start\nA,24-01-03\nA,24-05-29\nA,25-02-17")
    assert times(table.rows["start"].dt.date) == ["2024-01-03", "2024-05-29", "2025-02-17"]
    assert "reading.year_first_assumed" in codes(table)


def test_a_whole_column_of_years_in_the_forties_is_hijri(site):
    table = site.table("asset_id,start\nA,01/09/45\nA,01/09/46")
    # The first days of Ramadan.
    assert times(table.rows["start"].dt.date) == ["2024-03-11", "2025-03-01"]
    assert "reading.hijri_assumed" in codes(table)


def test_a_machine_that_has_gone_retired_on_the_date_of_its_status(site):
    toml = '[[source]]\ntable = "assets"\nasset_statuses = { retired = "X", in_use = "U" }'
    rows = site.table("asset_id,status,status_date\nA,X,2022-05-20\nB,X,\nC,U,2022-05-20", toml).rows
    assert rows["status"].tolist() == ["retired", "retired", "in_use"]
    assert times(rows["retired"].dt.date) == ["2022-05-20", None, None]


def test_only_rows_alike_in_every_cell_are_copies(site):
    table = site.table("asset_id,start,zzz\nA,2024-01-15,x\nA,2024-01-15,y\nA,2024-01-15,x\nB,2024-01-15,z")
    assert table.distinct_lines == (3,)
