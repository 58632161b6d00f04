import pytest

from tests.ingest.helpers import GOOD_JOBS, JOB_HEADER, codes, pasted, refused, set_aside, times


def log(*starts):
    return "asset_id\tstart\n" + "".join(f"M\t{start}\n" for start in starts)


@pytest.mark.parametrize(
    "written",
    [
        *("2023-08-27", "2023/8/27", "27/08/2023", "8/27/2023", "27.08.23", "27-Aug-23", "20230827", "45165"),
        *("Sunday, August 27th, 2023", "27AUG2023", "٢٧/٠٨/٢٠٢٣", "۲۰۲۳/۰۸/۲۷", "27\u200f/8\u200f/2023"),
        *(
            "27 أغسطس 2023",
            "27 آب 2023 م",
            "الأحد 27 أوت 2023",
            "2023-08-27 00:00:00",
            "2023-08-27T00:00:00+03:00",
        ),
        # 11 Safar 1445 in the Umm al-Qura calendar
        *("1445-02-11", "11 صفر 1445 هـ", "١٤٤٥/٠٢/١١هـ"),
    ],
)
def test_a_date_without_a_time(site, written):
    rows = site.table(log(written), '[site]\ntimezone = "America/Los_Angeles"').rows
    assert times(rows["start"]) == ["2023-08-27 00:00:00"]
    assert not rows["start_has_time"][0]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("2023-08-27T14:30", "2023-08-27 14:30:00"),
        ("8/27/2023 2:30:15 PM", "2023-08-27 14:30:15"),
        ("8/27/2023 12:05 am", "2023-08-27 00:05:00"),
        ("8/27/2023 12:05\u202fPM", "2023-08-27 12:05:00"),
        ("٢٧/٠٨/٢٠٢٣ ٠٢:٣٠ م", "2023-08-27 14:30:00"),
        ("02:30 ص 27/08/2023", "2023-08-27 02:30:00"),
        ("27 تشرين الأول 2023 9:15", "2023-10-27 09:15:00"),
        ("27 كانون الثاني 2023، 9:15 مساءً", "2023-01-27 21:15:00"),
        ("Aug 27, 2023 at 2:30 p.m.", "2023-08-27 14:30:00"),
        ("45165.604166667", "2023-08-27 14:30:00"),
        ("20230827143000", "2023-08-27 14:30:00"),
        ("2023-08-27 14:30:00.25", "2023-08-27 14:30:00.250000"),
    ],
)
def test_a_date_with_a_time(site, written, expected):
    rows = site.table(log(written)).rows
    assert times(rows["start"]) == [expected]
    assert rows["start_has_time"][0]


def test_one_late_day_settles_the_whole_column(site):
    assert times(site.table(log("03/04/2024", "04/13/2024")).rows["start"].dt.date) == [
        "2024-03-04",
        "2024-04-13",
    ]
    assert times(site.table(log("03/04/2024", "13/04/2024")).rows["start"].dt.date) == [
        "2024-04-03",
        "2024-04-13",
    ]


def test_another_column_or_the_header_settles_the_order(site):
    assert site.table("asset_id,start,end\nM,03/04/2024,03/14/2024").rows["start"][0].month == 3
    assert site.table("asset_id,start (dd/mm/yyyy)\nM,03/04/2024").rows["start"][0].month == 4


def test_another_months_sheet_settles_the_order(site):
    site.workbook(
        {
            "Mar": [["asset_id", "start"], ["M", "03/04/2024"]],
            "Apr": [["asset_id", "start"], ["M", "04/23/2024"]],
        }
    )
    assert [table.rows["start"][0].month for table in site.read().tables] == [3, 4]


def test_an_ambiguous_order_is_refused_with_a_setting_that_works(site):
    with refused("refused.date_order") as error:
        site.table(log("03/04/2024", "05/06/2024"))
    assert site.table(log("03/04/2024"), pasted(error)).rows["start"][0].month == 4


def test_two_orders_in_one_column_are_refused(site):
    with refused("refused.mixed_date_order"):
        site.table(log("13/04/2024", "14/04/2024", "04/15/2024", "04/16/2024", "05/06/2024"))


def test_a_single_date_in_the_other_order_is_set_aside(site):
    table = site.table(log(*(f"{day}/04/2024" for day in range(13, 20)), "04/25/2024"))
    assert set_aside(table) == [(9, "not_a_date")]


def test_dates_that_excel_half_converted_are_refused(site):
    swapped = [["M", (45292 + 31 * month, "dd/mm/yyyy")] for month in range(6)]
    left_as_text = [["M", f"{day}/01/2024"] for day in range(13, 19)]
    site.workbook({"Log": [["asset_id", "start"], *swapped, *left_as_text]})
    with refused("refused.half_converted"):
        site.read()


@pytest.mark.parametrize(
    "content",
    [
        "Machine,Start Date,Start Time,End Date,End Time\nM,27/08/2023,22:30,28/08/2023,1:15 AM",
        "Machine,Date,Start Time,End Time\nM,2023-08-27,22:30,01:15",
        "Machine,Date of Failure,Time of Failure,Repair Date,Repair Time\nM,2023-08-27,22:30,2023-08-28,1:15",
        "Machine,Breakdown Start Date/Time,Completed Date/Time\nM,27-AUG-23 22.30.00,28/08/2023 01.15",
        "الآلة,تاريخ العطل,وقت العطل,تاريخ الإصلاح,وقت الإصلاح\nM,2023/8/27,10:30 م,2023/8/28,1:15 ص",
        "Machine,Date,From,To\nM,2023-08-27 00:00:00,2230,0115",
        "Machine,Day,Month,Year,Time,Closed\nM,27,8,2023,22.30,2023-08-28 01:15",
        "الآلة,التاريخ,وقت التوقف,وقت التشغيل\nM,2023-08-27,10:30 م,1:15 ص",
        "Machine,Start,,End,\n,Date,Time,Date,Time\nM,2023-08-27,22:30,2023-08-28,01:15",
    ],
)
def test_a_date_and_its_time_in_separate_columns(site, content):
    rows = site.table(content).rows
    assert times([rows["start"][0], rows["end"][0]]) == ["2023-08-27 22:30:00", "2023-08-28 01:15:00"]


def test_the_time_of_stopping_is_a_start_or_a_span_by_what_it_holds(site):
    assert site.table("Machine,Date,Time,Repair time\nM,2023-08-27,8:00,1:30").rows["work_hours"][0] == 1.5
    assert site.table("الآلة,وقت التوقف\nM,2023-08-27 10:30").rows["start"][0].hour == 10
    assert site.table("الآلة,تاريخ العطل,وقت التوقف\nM,2023-08-27,10:30").rows["downtime_hours"][0] == 10.5


OVER_THE_CLOCK_CHANGE = "asset_id,start,end\nM,2023-11-05T01:30-04:00,2023-11-05T01:10-05:00"


@pytest.mark.parametrize(
    ("zone", "start"), [("America/New_York", "01:30"), ("Asia/Baghdad", "08:30"), (None, "05:30")]
)
def test_offsets_become_the_site_clock_and_keep_true_lengths(site, zone, start):
    table = site.table(OVER_THE_CLOCK_CHANGE, f'[site]\ntimezone = "{zone}"' if zone else "")
    row = table.rows.iloc[0]
    assert f"{row.start:%H:%M}" == start
    assert (row.end - row.start).total_seconds() == 40 * 60
    assert ("reading.utc_assumed" in codes(table)) == (zone is None)


@pytest.mark.parametrize(
    ("start", "end", "reason"),
    [
        ("", "", "missing"),
        ("2024-02-30", "", "not_a_date"),
        ("2024-01-05 25:00", "", "not_a_date"),
        ("2024", "", "no_day"),
        ("10:30", "", "no_day"),
        ("2042-01-05", "", "far_future"),
        ("9999-12-31 23:00+03:00", "", "far_future"),
        ("1970-01-01", "", "far_past"),
        ("1900-01-01", "", "far_past"),
        ("2004-01-05", "", "outlying"),
    ],
)
def test_a_job_with_impossible_dates_is_set_aside(site, start, end, reason):
    table = site.table(f"{JOB_HEADER}{GOOD_JOBS}X,{start},{end},5")
    assert set_aside(table) == [(22, reason)]
    assert len(table.rows) == 20


@pytest.mark.parametrize("end", ["soon", "2024-01-15 09:59", "2024-01-14", "2042-01-15", "2024"])
def test_an_impossible_end_costs_only_the_end(site, end):
    table = site.table(f"{JOB_HEADER}{GOOD_JOBS}X,2024-01-15 10:00,{end},5")
    row = table.rows.iloc[20]
    assert (*times([row.start, row.end]), row.cost) == ("2024-01-15 10:00:00", None, 5)
    assert {"reading.left_unknown", "reading.dates_backwards"} & set(codes(table))


@pytest.mark.parametrize("start", ["", "soon", "1970-01-01", "2042-01-15"])
def test_a_job_with_no_usable_start_is_dated_by_its_end(site, start):
    row = site.table(f"{JOB_HEADER}{GOOD_JOBS}X,{start},2024-01-15 10:00,5").rows.iloc[20]
    assert times([row.start, row.end]) == ["2024-01-15 10:00:00", None]


@pytest.mark.parametrize(
    "end",
    [
        "",
        "1970-01-01T03:00:00",
        "31/12/1969 19:00",
        "4712-12-31",
        "0000-00-00",
        "00.00.0000",
        "1900-01-01 00:00:00",
        "NULL",
        "-",
    ],
)
def test_a_placeholder_end_is_no_end(site, end):
    assert times(site.table(f"asset_id,start,end\nM,2024-01-05 10:00,{end}").rows["end"]) == [None]


@pytest.mark.parametrize("end", ["2024-01-05", "2024-01-05 00:00:00"])
def test_an_end_that_gives_only_the_day_may_be_the_starts_day(site, end):
    rows = site.table(f"asset_id,start,end\nM,2024-01-05 10:00,{end}").rows
    assert (rows["start_has_time"][0], rows["end_has_time"][0]) == (True, False)


def test_an_outlying_date_can_be_kept_and_a_sparse_log_has_none(site):
    kept = site.table(f"{JOB_HEADER}{GOOD_JOBS}X,2004-01-05,,5", "[[source]]\nkeep_outlying_dates = true")
    sparse = site.table(log("2001-03-01", *(f"{year}-03-01" for year in range(2010, 2024))))
    assert (len(kept.rows), len(sparse.rows)) == (21, 15)


def test_planned_work_may_lie_years_ahead(site):
    assert len(site.table("asset_id,start,kind,status\nM,2028-01-01,PM,Planned").rows) == 1


def test_a_register_takes_bare_years(site):
    rows = site.table("asset_id,in_service,retired\nA,2015,2023\nB,Mar 2016,\nC,2017-05-20,9999-12-31").rows
    assert times(rows["in_service"].dt.date) == ["2015-01-01", "2016-03-01", "2017-05-20"]
    assert times(rows["retired"].dt.date) == ["2023-12-31", None, None]
