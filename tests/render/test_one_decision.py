"""A simulated hospital is reported on for three months, and decides on the first month's advice."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pytest
from icalendar import Calendar
from lxml import html

from siyana.domain.i18n.language import Language
from siyana.domain.month import Month
from siyana.domain.settings import find_settings
from siyana.domain.text import NO_MARKS
from siyana.flows import RunRequest, report_step, run_month
from siyana.flows.run.steps import DIRECT
from siyana.render.monthly.sheet_verdicts import pm_advice
from siyana.render.verdicts import pm_briefs
from siyana.render.workshop import interval_changes
from tests.render.reports import annex_of, part, rows
from tests.sites import machines_in, results_in, write_site

SETTINGS = '[site]\nsector = "hospital"\nwarehouse = "site.duckdb"\n'
# Weibull shape and scale in days, today's interval, and the cost of a PM and of a failure.
TYPES = {
    "pump": (3, 250, 365, 100, 3000),
    "mixer": (3, 250, 365, 100, 3000),
    "chiller": (3, 250, 365, 100, 3000),
    "fan": (4, 420, 122, 400, 900),
    "bed": (1, 300, 91, 300, 400),
}


def simulated(folder, seed):
    random, jobs = np.random.default_rng(seed), [("asset_id", "start", "kind", "cost")]
    assets = [("asset_id", "asset_type", "criticality", "pm_interval_days")]
    for kind, (shape, scale, every, pm_cost, failure_cost) in TYPES.items():
        for machine in (f"{kind}-{number}" for number in range(6)):
            assets.append((machine, kind, "normal", every))
            day, pm = 0.0, random.uniform(0, every)
            while (day := min(day + scale * random.weibull(shape), pm)) < 2980:
                start = f"{datetime(2018, 1, 1) + timedelta(days=day):%Y-%m-%d %H:%M}"
                jobs.append((machine, start, *(("PM", pm_cost) if day == pm else ("CM", failure_cost))))
                pm += every * (day == pm)
    return write_site(folder, SETTINGS, jobs=jobs, assets=assets)


def decision(subject, outcome, days):
    return f'\n[[decision]]\n{subject}\noutcome = "{outcome}"\ninterval_days = {days}\ndate = 2026-01-05\n'


@pytest.fixture(scope="module", params=[1, 2])
def months(request, tmp_path_factory):
    site, found = simulated(tmp_path_factory.mktemp("months") / "site", request.param), []
    for month in (Month(2025, 12), Month(2026, 1), Month(2026, 2)):
        settings, out = find_settings([site]), site.parent / str(month)
        request = RunRequest((site,), settings, out=out, month=month)
        # The report is analysed for print, but its pages are read as HTML, which saves typesetting them.
        steps = replace(DIRECT, report=lambda asked, report: report_step(replace(asked, pdf=False), report))
        report = run_month(request, steps).report
        found.append((report, settings, out))
        first = found[0][0].machines.set_index("asset_id")["proposal_days"]
        (site / "siyana.toml").write_text(
            SETTINGS
            + decision('asset_type = "mixer"', "declined", first["mixer-0"])
            + decision('machine = "chiller-0"', "accepted", first["chiller-0"])
            + decision('machine = "chiller-1"', "changed", 200),
            encoding="utf-8",
        )
    return found


def same(found, wanted):
    np.testing.assert_allclose(np.asarray(found, dtype=float), np.asarray(wanted, dtype=float), atol=1e-6)


def stored(report, out):
    with duckdb.connect(out.parent / "site" / "site.duckdb", read_only=True) as warehouse:
        query = "FROM machine_results SEMI JOIN monthly_results USING (run_id) WHERE month = ?"
        return warehouse.execute(query, [str(report.month)]).df().set_index("asset_id")


@pytest.mark.parametrize("number", range(3))
def test_every_output_gives_the_records_interval_cost_and_saving(months, number):
    report, settings, out = months[number]
    english, results, record = Language.for_site("en", settings), results_in(out), stored(report, out)
    record = record.loc[report.machines["asset_id"]]
    ids, undecided = record.index, record["decision"].isna()
    assert (undecided & (record["saving_per_year"] > 0)).sum() >= 6
    assert (~undecided).sum() == (8 if number else 0)
    given = record["proposal_days"].where(undecided, record["plan_days"])
    saving = record["saving_per_year"].where(undecided, 0)
    same(record["today_cost_per_year"] - record["proposal_cost_per_year"], record["saving_per_year"])

    csv, listed = machines_in(out).loc[ids], pd.DataFrame(results["decisions"]).set_index("asset_id").loc[ids]
    for column, name in {
        "pm_current_days": "today_days",
        "pm_plan_days": "plan_days",
        "pm_cost_today_per_year": "today_cost_per_year",
        "pm_cost_after_per_year": "proposal_cost_per_year",
        "pm_saving_per_year": "saving_per_year",
    }.items():
        same(csv[column], record[name])
        same(listed[name], record[name])
    plan = pd.read_csv(out / "pm-plan.csv", encoding="utf-8-sig")
    same(plan["interval_days"], record.loc[plan["asset_id"], "plan_days"])
    assert (
        csv["pm_due"].dropna().to_dict().items() >= plan.groupby("asset_id")["date"].min().to_dict().items()
    )

    header, *lines = openpyxl.load_workbook(out / "report.xlsx")["Machines"].values
    book = pd.DataFrame(lines, columns=header, index=[line[0] for line in lines]).loc[ids]
    data = json.loads(html.fromstring((out / "index.html").read_text("utf-8")).get_element_by_id("data").text)
    texts = data["languages"]["en"]
    web = pd.DataFrame(data["figures"], [texts["phrases"][n] for n in texts["columns"]["asset_id"]]).loc[ids]
    for column, wanted in (("pm_advised_days", given), ("pm_saving_per_year", saving)):
        for shown in (book[english.text(f"field.{column}")], web[column]):
            same(shown.astype(float).fillna(0), wanted.fillna(0))

    briefs = dict(zip(ids, pm_briefs(report.machines, english), strict=True))
    assert all(
        english.interval(days).removeprefix("1 ") in briefs[name] for name, days in given.dropna().items()
    )
    fleet = rows(part(annex_of(report, settings), "fleet").find("table"))
    assert {row["Machine"]: row["Preventive maintenance"].rstrip(" *†") for row in fleet} == briefs
    events = Calendar.from_ical((out / "pm-calendar.ics").read_bytes()).walk("VEVENT")
    live = [event for event in events if event["STATUS"] == "CONFIRMED"]
    assert live
    assert all(briefs[event["SUMMARY"].partition(":")[0]] in event["DESCRIPTION"] for event in live)
    for page in interval_changes(report, english)["pages"]:
        signed = page["change"].rows.rows
        same(signed["new_days"], given[signed["asset_id"]])
    for row in report.machines[report.machines["pm_quoted_saving_per_year"] > 0].to_dict("records"):
        if row["change"] != "trial":
            sheet = pm_advice(row, (), english).headline.translate(NO_MARKS)
            assert english.text("verdict.saves", money=saving[row["asset_id"]]).translate(NO_MARKS) in sheet
            assert row["near_best_low_days"] <= given[row["asset_id"]] <= row["near_best_high_days"]

    actions = [each for each in results["actions"] if each["money_per_year"] and each["kind"] == "pm"]
    same(sum(each["money_per_year"] for each in actions), saving.sum())
    for action in actions:
        own = record.loc[action["asset_ids"]].query("saving_per_year != 0")
        (costs,) = (each["values"] for each in action["basis"] if "after" in each["values"])
        same([costs["today"], costs["after"]], own[["today_cost_per_year", "proposal_cost_per_year"]].sum())
        same(action["money_per_year"], own["saving_per_year"].sum())
        days = action["sentence"]["values"]["advised"]["values"]["days"]
        assert set(np.atleast_1d(days)) <= set(own["proposal_days"])

    assert results["group_rounds"]
    for group in results["group_rounds"]:
        own = record[undecided & (record["asset_type"] == group["asset_type"])]
        own = own[own["proposal_days"] == group["interval_days"]]
        cost = group["group_cost_per_year" if group["best"] == "group" else "age_cost_per_year"]
        same([group["units"], cost], [len(own), own["proposal_cost_per_year"].sum()])

    followed = report.follow_up.machines.query("advice != 'replace'")
    assert bool(len(followed)) == bool(number)
    earlier = {each.month.start: each.machines.set_index("asset_id") for each, *_ in months}
    for row in followed.to_dict("records"):
        assert row["advised_days"] == earlier[row["advised_in"]].loc[row["asset_id"], "pm_quoted_days"]


def test_declined_advice_leaves_the_work_list_with_its_announced_dates(months):
    before, after = (
        report.plan.visits.query("asset_id.str.startswith('mixer')") for report, *_ in months[:2]
    )
    assert set(before["basis"]) == {"proposal"}
    assert (set(after["basis"]), set(after["interval_days"])) == ({"today"}, {365})
    assert "announced" not in set(after["why"])
    assert not months[1][0].follow_up.machines["asset_id"].str.startswith("mixer").any()
