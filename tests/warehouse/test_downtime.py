"""The three durations, what makes one stop, and a period's availability."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from siyana.analysis.report.periods import Periods
from tests.warehouse.builders import asset, codes, findings_of, history_of, job, machine, pm, rows_of


def hours_on(asset_id, *days_and_hours, **columns):
    return [job(asset_id, f"2025-{day}", downtime_hours=hours, **columns) for day, hours in days_and_hours]


def pieces(asset_id, *spans, **columns):
    return [job(asset_id, *(f"2025-{time}" for time in span.split("/")), **columns) for span in spans]


def other(asset_id, start, end, **columns):
    return job(asset_id, start, end, "other", **columns)


WORKING_DAYS = ("03-03 14:00/03-03 16:00", "03-04 08:00/03-04 16:00", "03-05 08:00/03-05 10:00")
TO_THE_MINUTE = ("03-03 12:00/03-03 13:59", "03-03 14:00/03-03 23:59:59", "03-04 00:00/03-04 01:00")
WEEKS = pd.date_range("2025-01-01", "2025-12-31", freq="7D")
STILL_OPEN = [job("", "2025-11-30 00:00", status="open"), other("", "2025-12-05", None, status="open")]
# Each machine's jobs, then its failures, its downtime and the part of that which is assumed.
CASES = {
    "stated within dates": (pieces("", "01-06/01-10", downtime_hours=16), 1, 16, 0),
    "stated within times": (pieces("", "01-06 08:00/01-06 16:00", downtime_hours=3), 1, 3, 0),
    "kept running": (pieces("", "01-06 08:00/01-06 16:00", downtime_hours=0), 1, 0, 0),
    "waited for parts": (pieces("", "01-06 08:00/01-06 10:00", downtime_hours=30, span="work"), 1, 30, 0),
    "work only": (pieces("", "01-06 08:00/01-06 10:00", span="work"), 1, 2, 2),
    "labour only": ([job("", "2025-01-06 08:00", work_hours=5)], 1, 5, 5),
    "two technicians": (pieces("", "01-06 08:00/01-06 10:00", work_hours=4, span="stop"), 1, 2, 0),
    "repair order": (pieces("", "01-06/01-08", span="order", work_hours=2), 1, 48, 48),
    "order left open": (pieces("", "01-06/05-08", "03-01/03-02", span="order"), 2, 24, 24),
    "planned order": ([pm("", "2025-01-01", "2025-02-22", span="order", work_hours=1.5)], 0, 1.5, 1.5),
    "planned order, untimed": ([pm("", "2025-01-01", "2025-02-22", span="order")], 0, 0, 0),
    "open pm": ([pm("", "2025-03-01", status="open", cost=70)], 0, 0, 0),
    "same day": (pieces("", "01-06/01-06", "02-01/02-11", "02-11/02-11"), 3, 256, 16),
    "contract": ([other("", "2025-02-01", "2025-04-30"), *pieces("", "03-01/03-03")], 1, 48, 0),
    "quiet contract": ([other("", "2025-01-01", "2026-01-01")], 0, 0, 0),
    "overhaul": ([other("", "2025-02-01", "2025-03-13")], 0, 960, 0),
    "one date": (hours_on("", ("03-03", 0.5), ("03-03", 1), ("03-03", 1), ("03-04", 2)), 4, 4.5, 0),
    "one date, one long": (hours_on("", ("03-03", 30), ("03-03", 1), ("03-04", 2)), 3, 33, 0),
    "lines of one order": (hours_on("", ("03-03", 4), ("03-03", 4), work_order="7"), 1, 4, 0),
    "dated beside timed": ([*hours_on("", ("03-03", 9)), *pieces("", "03-03 07:00/03-03 08:00")], 2, 10, 0),
    "by day": (hours_on("", ("03-30", 4), ("03-31", 24), ("04-01", 6)), 1, 34, 0),
    "by shift": (hours_on("", *[("03-03", 8)] * 3, ("03-04", 8)), 1, 32, 0),
    "to the minute": (pieces("", *TO_THE_MINUTE), 1, 13, 0),
    "a minute apart": (pieces("", "03-03 12:00/03-03 12:06", "03-03 12:07/03-03 12:13"), 2, 0.2, 0),
    "office: by day": (pieces("", *WORKING_DAYS), 1, 12, 0),
    "office: by date": (hours_on("", ("03-05", 3), ("03-06", 8), ("03-09", 1)), 1, 12, 0),
    "eight: by day": (pieces("", *WORKING_DAYS), 1, 12, 0),
    "eight: by date": (hours_on("", ("03-03", 3), ("03-04", 8), ("03-05", 8)), 1, 19, 0),
    "eight: stated within dates": (pieces("", "01-06/01-10", downtime_hours=20), 1, 20, 0),
    "one order by day": (pieces("", *WORKING_DAYS, work_order="8"), 1, 12, 0),
    "spring": (pieces("", "04-24 22:00/04-25 04:00"), 1, 5, 0),
    "autumn": (pieces("", "10-30 22:00/10-31 04:00"), 1, 7, 0),
    "autumn, stated": (hours_on("", ("10-30 22:00", 2.5)), 1, 2.5, 0),
    "spring, stated": (hours_on("", ("04-24 22:00", 6)), 1, 6, 0),
    "down": (STILL_OPEN, 1, 768, 768),
    "mended later": ([job("", "2025-11-30 00:00", "2026-02-01 00:00")], 1, 768, 0),
    "busy": ([job("", str(day)) for day in WEEKS], 53, np.nan, np.nan),
    "untimed too": ([*hours_on("", ("12-01 08:00", 10)), job("", "2025-12-20 08:00")], 2, 10, 0),
}  # fmt: skip


@pytest.fixture(scope="module")
def site():
    jobs = [row | {"asset_id": name} for name, (rows, *_) in CASES.items() for row in rows]
    clocks = {"office": {"calendar": "office"}, "eight": {"hours_per_day": 8}}
    watched = {"observed_from": "2025-01-01", "observed_to": "2026-01-01"}
    return history_of(
        jobs,
        [asset(name, **watched, **clocks.get(name.partition(":")[0], {})) for name in CASES],
        month="2025-12",
        site={"timezone": "Africa/Cairo"},
        calendars={"office": {"days": ["sun-thu"], "shifts": ["08:00-16:00"]}},
    )


def periods(history, *names):
    return Periods(history, np.flatnonzero(history.machines["asset_id"].isin(names)))


@pytest.mark.parametrize("name", CASES)
def test_failures_and_downtime(site, name):
    figures = machine(site, name)[["failures", "downtime_hours", "assumed_downtime_hours"]].tolist()
    assert figures == pytest.approx(CASES[name][1:], nan_ok=True)


def test_a_planned_order_is_dated_by_its_close_and_an_open_one_is_not_done(site):
    assert rows_of(site, "jobs", "planned order", "start", "work_hours", "downtime_basis") == [
        (datetime(2025, 2, 22), 1.5, "work")
    ]
    assert machine(site, "open pm").preventive_jobs == 0
    assert pd.isna(machine(site, "open pm").last_pm)


def test_the_report_is_told_what_the_records_give_and_what_was_assumed(site):
    assert site.durations == ("stop", "work", "order")
    (told,) = (finding.values for finding in site.findings if finding.code == "history.downtime_assumed")
    downtime, assumed = (np.nansum([case[place] for case in CASES.values()]) for place in (2, 3))
    assert told == pytest.approx({"measured": downtime - assumed, "assumed": assumed})
    assert {"history.gives_order", "history.assumed_open", "history.orders_left_open"} < set(codes(site))
    assert findings_of(site, "contract") == ["history.not_a_stop"]


def test_a_stop_booked_by_day_is_split_where_its_days_are(site):
    assert rows_of(site, "machine_months", "by day", "downtime_hours")[2:4] == [(28,), (6,)]


def test_a_month_with_a_change_of_clocks_is_an_hour_shorter_or_longer(site):
    hours = [hours for (hours,) in rows_of(site, "machine_months", "spring", "window_hours")]
    assert (hours[3], hours[9], sum(hours)) == (30 * 24 - 1, 31 * 24 + 1, 365 * 24)


@pytest.mark.parametrize("name", ["down", "mended later"])
def test_a_machine_that_is_down_stays_down(site, name):
    assert machine(site, name).down_since == datetime(2025, 11, 30)
    assert machine(site, name).availability == pytest.approx(1 - 768 / 8760)
    assert periods(site, name).site(1).availability == 0
    assert periods(site, name, "spring", "autumn", "overhaul").site(1).availability == 0.75


def test_planned_stops_lower_only_the_operational_availability(site):
    year = periods(site, "overhaul").site(12)
    assert (year.availability, year.operational_availability) == (1, pytest.approx(1 - 960 / 8760))


def test_a_failure_of_unknown_length_is_not_taken_for_none(site):
    assert periods(site, "untimed too").site(1).availability == pytest.approx(734 / (734 + 20))
    assert (
        periods(site, "untimed too").whole_window().availability == machine(site, "untimed too").availability
    )
