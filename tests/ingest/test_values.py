"""Single cells, as people and programs of many countries write them."""

import math
import random
from datetime import date, timedelta

import numpy as np
import pytest
from babel.dates import format_date
from babel.numbers import format_currency
from babel.units import format_unit

from siyana.ingest.texts import texts
from siyana.ingest.values.days import Era, fiscal_year, read_day
from siyana.ingest.values.intervals import read_interval
from siyana.ingest.values.quantities import read_hours, read_money
from siyana.ingest.values.times import TimeColumn

ERA = Era(2025, zone="Asia/Baghdad")
LOCALES = ["en_GB", "ar_EG", "ar_IQ", "ar_MA", "fr", "es", "pt", "tr", "de"]


def in_baghdad(cell):
    return str(TimeColumn(texts([cell]), ERA).times("dmy").in_zone(ERA.zone).moments[0])[:16]


@pytest.mark.parametrize("locale", [*LOCALES, "it", "ru", "id"])
def test_any_date_that_cldr_writes_is_read_back(locale):
    chance = random.Random(locale)
    for _ in range(40):
        day = date(2000, 1, 1) + timedelta(chance.randrange(9000))
        for form in ("medium", "long", *(["full"] if locale in LOCALES else [])):
            written = format_date(day, form, locale)
            read = read_day(written, "dmy", ERA)
            assert read and read.moment.date() == day, written


@pytest.mark.parametrize(
    "written",
    [
        *("14 janv. 2025 à 11h30", "14/01/2025 11:30 a. m.", "14/01/2025 1130", "2025年1月14日 11:30"),
        *("1736843400", "1736843400000", "/Date(1736843400000)/", "20250114T083000Z"),
        *("Tue Jan 14 08:30:00 UTC 2025", "Tue Jan 14 2025 11:30:00 GMT+0300 (Arabian Standard Time)"),
        *("2025-01-14 09:30 CET", "2025-01-14 03:30 America/New_York", "2025-01-14 11:30 AST"),
        *("Jan 14 2025 11:30:00:000AM", "14-JAN-25 11.30.00.000000 AM", "14/Jan/2025:08:30:00 +0000"),
    ],
)
def test_one_moment_as_many_systems_write_it(written):
    assert in_baghdad(written) == "2025-01-14T11:30"


@pytest.mark.parametrize("written", ["14/02/47 هـ", "47/02/14هـ", "14 صفر 47", "14/2/47 AH", "14/02/1447"])
def test_a_hijri_date_whatever_the_order_of_the_other_dates(written):
    # Umm al-Qura began Safar 1447 on 26 July 2025.
    day = read_day(written, "mdy", ERA)
    assert day and day.moment.date() == date(2025, 8, 8)


def test_fiscal_years():
    labels = ["2018-19", "2018/2019", "FY 18/19", "Exercice 2018-2019", "FY18", "1999-00", "2018-05", "2018"]
    assert list(map(fiscal_year, labels)) == [2018] * 5 + [1999, None, None]


@pytest.mark.parametrize("locale", LOCALES)
def test_any_duration_that_cldr_writes_is_read_back(locale):
    for hours, minutes in ((1, 30), (2, 2), (3, 1), (11, 45)):
        counts = {"duration-hour": hours, "duration-minute": minutes}
        written = " ".join(format_unit(count, unit, locale=locale) for unit, count in counts.items())
        assert read_hours(written, 1).with_point == pytest.approx(hours + minutes / 60), written


@pytest.mark.parametrize(
    "written",
    [
        "2h30",
        "2H30'",
        "2 1/2 hrs",
        "2½",
        "deux heures et demie",
        "2 horas y 30 min",
        "ساعتين ونصف",
        "0.02:30:00",
    ],
)
def test_two_and_a_half_hours(written):
    assert read_hours(written, 1).with_point == 2.5


@pytest.mark.parametrize(
    "written", ["2-3 h", "2 or 3 hours", "hours", ">2h", "2h 3h", "2h75", "1d 4", "2 men"]
)
def test_what_is_no_duration(written):
    assert math.isnan(read_hours(written, 1).with_point)


@pytest.mark.parametrize(
    "written",
    [
        *("Half-yearly", "6M", "six monthly", "2/year", "twice a year", "once every 6 months", "0.5 years"),
        *("2 fois par an", "Semestrielle", "cada 6 meses", "2 vezes ao ano", "6 ayda bir", "yılda 2 kez"),
        *("نصف سنوي", "مرتين في السنة", "كل ٦ أشهر", "6 months or 5000 km"),
    ],
)
def test_every_six_calendar_months(written):
    assert read_interval(written, "days") == pytest.approx((182.625, 6, math.nan), nan_ok=True)


@pytest.mark.parametrize(
    ("written", "unit", "expected"),
    [
        ("6 weekly", "days", (42, None, None)),
        ("1 an", "days", (365.25, 12, None)),
        ("3", "months", (91.3125, 3, None)),
        ("1,000 running hours", "days", (None, None, 1000)),
        ("250", "hours", (None, None, 250)),
        ("500 h / 3 months, whichever comes first", "days", (91.3125, 3, 500)),
        ("as needed", "days", (None, None, None)),
        ("0 times a year", "days", (None, None, None)),
    ],
)
def test_other_intervals(written, unit, expected):
    np.testing.assert_allclose(read_interval(written, unit), np.array(expected, dtype=float))


@pytest.mark.parametrize(
    ("code", "locale"),
    [
        ("BRL", "pt"),
        ("TRY", "tr"),
        ("EUR", "fr"),
        ("MAD", "ar_MA"),
        ("KWD", "ar_KW"),
        ("XOF", "fr_SN"),
        ("PLN", "pl"),
    ],
)
def test_any_amount_that_cldr_writes_is_read_back(code, locale):
    amount = read_money(format_currency(-1234567, code, locale=locale), 1, "IQD")
    assert -1234567 in amount[:2] and amount.currency in (code, "XAF" if code == "XOF" else code)


@pytest.mark.parametrize(
    ("written", "site", "code"),
    [("$5", "COP", "COP"), ("$5", "BRL", "USD"), ("5 ريال", "QAR", "QAR"), ("5 دينار أردني", "IQD", "JOD")],
)
def test_a_shared_sign_is_the_sites_own_currency_if_it_can_be(written, site, code):
    assert read_money(written, 1, site).currency == code
