import math

import pytest

from tests.ingest.helpers import GOOD_JOBS, JOB_HEADER, codes, pasted, refused


@pytest.mark.parametrize(
    ("written", "value"),
    [
        *(
            (each, 1234.5)
            for each in ("1,234.50", "1.234,50", "1 234,5", "1\u00a0234,5", "1'234.5", "١٬٢٣٤٫٥")
        ),
        *(
            (each, 1234.5)
            for each in ("1.2345E+03", "$1,234.50", "1234,5 €", "1234.5 د.ع.", "Rs. 1234.5", "１２３４.５")
        ),
        *((each, -45.25) for each in ("(45.25)", "45,25-", "\u221245.25", "-$45.25", "$(45.25)", "'-45.25")),
        *(
            ("1.250.000", 1_250_000),
            ("12,34,567", 1_234_567),
            ("250 ألف دينار", 250_000),
            ("1.5k", 1500),
            (".5", 0.5),
        ),
    ],
)
def test_money(site, written, value):
    assert site.column("cost", [written], "cost") == [value]


@pytest.mark.parametrize(
    "written",
    ["about 100", "10-20", "1.2.3", "#DIV/0!", "#N/A", "inf", "1e400", "12%", ">5", "--5", "1,23,4"],
)
def test_an_unreadable_cost_is_unknown_and_its_failure_counts(site, written):
    table = site.table(f'{JOB_HEADER}{GOOD_JOBS}X,2024-01-15,,"{written}"')
    assert math.isnan(table.rows["cost"][20])
    assert "reading.left_unknown" in codes(table)


def test_a_cost_marked_as_unknown_is_empty_and_said_to_be(site):
    table = site.table(f"{JOB_HEADER}X,2024-01-15,,N/A")
    assert math.isnan(table.rows["cost"][0])
    assert "reading.marked_empty" in codes(table)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.250", "3.5"], [1.25, 3.5]),
        (["1.250", "0.750"], [1.25, 0.75]),
        (["1.250", "3,5"], [1250, 3.5]),
        (["1.250", "1.000.000"], [1250, 1e6]),
        (["1,250", "3.5"], [1250, 3.5]),
        (["1,250", "3,5"], [1.25, 3.5]),
    ],
)
def test_the_column_settles_an_ambiguous_mark(site, cells, values):
    assert site.column("cost", cells, "cost", separator=";") == values


def test_another_column_settles_an_ambiguous_mark(site):
    assert site.table("asset_id;start;downtime_hours;cost\nM;2024-01-01;1,5;1.250").rows["cost"][0] == 1250


@pytest.mark.parametrize(
    ("cells", "separator", "toml"),
    [
        (["1.250", "2.500"], ";", ""),
        (["1,250", "2,500"], ";", ""),
        (["1.250", "750"], ",", ""),
        (["250.000"], ",", '[site]\ncurrency = "IQD"'),
        (["1,250", "1.5", "2,5"], "\t", ""),
    ],
)
def test_a_mark_that_nothing_settles_is_refused(site, cells, separator, toml):
    with refused("refused.decimal_mark") as error:
        site.column("cost", cells, "cost", toml, separator)
    setting = pasted(error).replace('"."', '","')
    assert site.column("cost", ["1.250"], "cost", setting, separator) == [1250]


def test_dinars_with_three_decimals(site):
    assert site.column("cost", ["1.250", "750"], "cost", '[site]\ncurrency = "JOD"') == [1.25, 750]


@pytest.mark.parametrize(
    ("header", "cell", "site_currency", "currency", "value"),
    [
        ("Total Cost ($)", "5", "AUD", "AUD", 5),
        ("Total Cost ($)", "5", "IQD", "USD", 5),
        ("cost_eur", "5", "IQD", "EUR", 5),
        ("Cost", "5 دينار", "KWD", "KWD", 5),
        ("التكلفة (ألف دينار)", "5", "IQD", "IQD", 5000),
        ("التكلفة بالدينار", "5", "IQD", "IQD", 5),
        ("Cost (IQD '000)", "5", "IQD", "IQD", 5000),
        ("Cost (IQD)", "USD 5", "IQD", "USD", 5),
    ],
)
def test_currency_and_scale(site, header, cell, site_currency, currency, value):
    row = site.table(
        f"asset_id,start,{header}\nM,2024-01-01,{cell}", f'[site]\ncurrency = "{site_currency}"'
    ).rows.iloc[0]
    assert (row.currency, row.cost) == (currency, value)


def test_labour_and_parts_add_up_unless_there_is_a_total(site):
    header = "asset_id,start,Labour cost,Parts cost"
    assert site.table(f"{header}\nM,2024-01-01,10,5\nM,2024-01-02,,7").rows["cost"].tolist() == [15, 7]
    assert site.table(f"{header},Total cost\nM,2024-01-01,10,5,16").rows["cost"].tolist() == [16]
    assert math.isnan(site.table(f"{header}\nM,2024-01-01,$10,€5").rows["cost"][0])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(
            ("Downtime", each)
            for each in ("1.5", "1,5", "1:30", "01:30:00", "90 min", "1.5 Hrs", "1h 30m", "1h30m")
        ),
        *(
            ("Downtime", each)
            for each in ("1 hour and 30 minutes", "PT1H30M", "٩٠ دقيقة", "ساعة ونصف", "1 ساعة و30 دقيقة")
        ),
        *(
            (each, "90")
            for each in ("Downtime (min)", "downtime_minutes", "DowntimeMins", "Downtime in minutes")
        ),
        *(
            (each, "90")
            for each in ("مدة التوقف (دقيقة)", "مدة التوقف بالدقائق", "دقائق التوقف", "Duration [min]")
        ),
        *(
            ("Downtime (days)", "0.0625"),
            ("Downtime (s)", "5400"),
            ("Downtime (min)", "1.5 h"),
            ("Downtime (hh:mm)", "1:30"),
        ),
    ],
)
def test_an_hour_and_a_half(site, header, cell):
    assert site.column(header, [cell], "downtime_hours") == [pytest.approx(1.5)]


def test_the_unit_may_be_set_or_stand_under_the_header(site):
    assert site.column("Downtime", ["90"], "downtime_hours", '[[source]]\ndowntime_unit = "minutes"') == [1.5]
    assert site.table("asset_id,start,Downtime\n,,min\nM,2024-01-01,90").rows["downtime_hours"][0] == 1.5


def test_an_unstated_unit_is_said_to_be_assumed(site):
    assert "reading.hours_assumed" in codes(site.table("asset_id,start,Downtime\nM,2024-01-01,90"))


def test_negative_downtime_is_unknown(site):
    table = site.table(f"asset_id,start,end,downtime_hours\n{GOOD_JOBS}X,2024-01-15,,-2")
    assert math.isnan(table.rows["downtime_hours"][20])
    assert "reading.left_unknown" in codes(table)


def test_register_measures(site):
    rows = site.table("asset_id,PM interval,reliability_floor\nA,90,0.9\nB,quarterly,95%\nC,2 weeks,99").rows
    assert rows["pm_interval_days"].tolist() == pytest.approx([90, 91.3125, 14])
    assert rows["reliability_floor"].tolist() == pytest.approx([0.9, 0.95, 0.99])


def test_a_bad_register_cell_is_a_warning_and_the_machine_keeps_its_safety_settings(site):
    table = site.table(
        "asset_id,criticality,pm_locked,purchase_price,hours_per_day\nA,Life support,نعم,ask Ali,30"
    )
    row = table.rows.iloc[0]
    assert (row.criticality, row.pm_locked) == ("critical", True)
    assert math.isnan(row.purchase_price) and math.isnan(row.hours_per_day)
    assert codes(table) == ["reading.left_unknown"] * 2


def test_register_prices_come_to_the_site_currency_or_stay_unknown(site):
    toml = '[site]\ncurrency = "IQD"\n[economics.exchange_rates]\nUSD = 1300'
    table = site.table("asset_id,purchase_price\nA,$10\nB,€10\nC,10", toml)
    assert table.rows["purchase_price"].fillna(-1).tolist() == [13000, -1, 10]
    assert codes(table) == ["reading.no_rate"]
