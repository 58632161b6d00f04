"""Small logs, through the warehouse, whose answers can be worked out by hand."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from siyana.analysis.advice.pm import advise_maintenance
from siyana.analysis.insights import failure_table, find_insights
from siyana.analysis.report.follow_up import follow_up
from siyana.analysis.text import part_reader
from siyana.domain.i18n.language import Language
from siyana.domain.month import Month
from siyana.domain.schema.insights import FAILURES
from siyana.domain.settings import Settings, find_settings
from siyana.ingest import read_records
from siyana.render.exports.tables import write_failures
from siyana.warehouse import build_history, default_month, load, open_warehouse
from tests.sites import EXAMPLES, write_site

NOW = datetime(2026, 6, 1)


def history_of(folder, settings=None, month=None):
    settings = settings or find_settings([folder])
    with open_warehouse(None) as warehouse:
        load(warehouse, read_records([folder], settings))
        month = month or default_month(warehouse, NOW)
        return build_history(warehouse, settings, month, NOW, read_parts=part_reader(settings)), settings


def insights_of(folder, *more, forecast=False):
    history, settings = history_of(folder, *more)
    return find_insights(
        history, advise_maintenance(history, settings).counts.mean if forecast else None, settings
    )


def day(number):
    return date(2024, 1, 1) + timedelta(number)


def test_failures_csv_traces_each_repair_to_its_row(tmp_path):
    jobs = [
        ("work_order", "asset_id", "start", "kind", "description", "component"),
        ("W1", "A", day(0), "corrective", "boom cyl leaking", ""),
        ("W2", "A", day(5), "preventive", "monthly service", ""),
        ("W3", "A", day(30), "corrective", "=reseal boom cylinder", ""),
        ("W4", "A", day(30), "corrective", "boom cylinder leak", ""),
        ("W5", "A", day(61), "corrective", "تسريب في بستم الذراع", ""),
        ("W6", "A", day(62), "corrective", "boom cylinder", "Hose"),
        ("W7", "B", day(62), "corrective", "hose burst", ""),
    ]
    history, settings = history_of(write_site(tmp_path / "site", jobs=jobs))
    write_failures(failure_table(history, settings.parts.repeat_days), tmp_path / "failures.csv")
    table = pd.read_csv(tmp_path / "failures.csv", encoding="utf-8-sig", index_col="work_order")
    assert table["part"].tolist() == ["boom cylinder"] * 4 + ["Hose"] * 2
    assert table["part_source"].tolist() == ["text"] * 4 + ["recorded", "text"]
    assert table["row"].tolist() == [2, 4, 5, 6, 7, 8]
    assert table[table["repeat"]][["repeat_of", "repeat_of_row"]].to_numpy().tolist() == [["W1", 2]]
    assert table.loc["W5", ["days_since_repair", "days_since_pm", "symptom"]].tolist() == [31, 56, "leak"]
    assert table.loc["W3", "description"] == "'=reseal boom cylinder"


def test_a_log_of_pms_alone_has_no_findings_and_an_empty_file(tmp_path):
    jobs = [("asset_id", "start", "kind"), ("A", day(0), "preventive"), ("A", day(30), "preventive")]
    site = write_site(tmp_path / "site", jobs=jobs)
    write_failures(failure_table(history_of(site)[0], 30), tmp_path / "failures.csv")
    assert insights_of(site).findings == ()
    assert pd.read_csv(tmp_path / "failures.csv").shape == (0, len(FAILURES))


def test_stock_covers_the_lead_time_and_cleaning_needs_no_spare(tmp_path):
    texts = ("replace belt", "clean condenser")
    jobs = [("asset_id", "start", "description"), *(("A", day(10 * n), texts[n % 2]) for n in range(60))]
    settings = "[parts]\nstock_cover = 0.99\nlead_times = { 'سير' = 60 }"
    insights = insights_of(write_site(tmp_path, settings, jobs=jobs), forecast=True)
    (belt,) = insights.spares.itertuples()
    assert belt.used_per_year == pytest.approx(365.25 / 20, rel=0.1)
    rate = stats.gamma(30.5, scale=belt.used_per_year / 30 / 365.25)

    def cover(stock):
        return integrate.quad(lambda each: stats.poisson.cdf(stock, 60 * each) * rate.pdf(each), 0, 0.2)[0]

    assert (belt.part, belt.lead_time_days, belt.lead_time_assumed) == ("belt", 60, False)
    assert cover(belt.stock - 1) < 0.99 <= belt.cover == pytest.approx(cover(belt.stock))


def test_a_lapse_in_one_machines_log_is_no_finding(tmp_path):
    random = np.random.default_rng(0)
    days = {name: np.unique(random.integers(0, 720, 90)) for name in "ABCDE"}
    days["A"] = days["A"][(days["A"] < 80) | (days["A"] > 480)]
    jobs = [("asset_id", "start"), *((name, day(int(each))) for name in days for each in days[name])]
    assert insights_of(write_site(tmp_path, jobs=jobs)).findings == ()


@pytest.fixture(scope="module")
def demo():
    return history_of(EXAMPLES / "hospital")


def test_the_demos_planted_faults_are_found_in_order_of_stake(demo):
    insights = find_insights(demo[0], None, demo[1])
    found = {(each.kind, each.part or each.asset_ids[0]) for each in insights.findings}
    assert {("bad_actor", "DIAL-04"), ("repeat", "handset")} <= found
    money = [each.money_per_year for each in insights.findings]
    assert money == sorted(money, reverse=True)
    rows = failure_table(demo[0], 30).query("start >= @insights.since")
    for part in insights.rankings[0].rows.itertuples():
        ids = demo[0].machines.query("asset_type == @part.asset_type")["asset_id"]
        assert part.cost == rows["cost"][(rows["part"] == part.part) & rows["asset_id"].isin(ids)].sum()


def test_a_department_hears_only_of_its_own(demo):
    history, settings = demo
    rows = np.flatnonzero(history.machines["department"] == "Wards")
    insights = find_insights(history, None, settings, rows)
    assert set(insights.parts["asset_type"]) == {"Electric bed", "Infusion pump"}
    assert set(failure_table(history, 30, rows)["asset_id"]) <= set(
        history.machines.query("department == 'Wards'")["asset_id"]
    )


def test_the_demo_is_serviced_in_working_hours_and_its_ledger_holds_its_jobs():
    jobs, ledger = (
        pd.read_csv(EXAMPLES / "hospital" / f"simulated-{name}.csv") for name in ("jobs", "costs")
    )
    starts = pd.to_datetime(jobs["start"][jobs["kind"] == "preventive"])
    assert not starts.dt.day_name().isin(["Friday", "Saturday"]).any()
    assert starts.dt.hour.between(8, 14).all()
    assert ledger["amount"][ledger["work_order"].notna()].sum() == jobs["cost"].sum()


def test_follow_up_tells_taken_from_ignored_and_claims_no_more_than_the_counts(tmp_path):
    def pms(name, *days):
        return [(name, day(each), "preventive") for each in days]

    jobs = [
        ("asset_id", "start", "kind"),
        *pms("taken", 0, 120, *range(190, 540, 60)),
        *pms("ignored", *range(0, 540, 120)),
        *pms("eased", *range(0, 181, 60), 300, 420, 540),
        *pms("missed", *range(0, 181, 60), 300, 360, 420, 480, 540),
        *pms("dropped", *range(0, 181, 60)),
        *pms("early", 0, 170),
        *pms("old", 0, 170),
        ("taken", day(260), "corrective"),
    ]
    assets = [
        ("asset_id", "retired"),
        *((name, "") for name in ("taken", "ignored", "eased", "early")),
        ("old", day(300)),
    ]
    history, _ = history_of(write_site(tmp_path, jobs=jobs, assets=assets))
    columns = ["asset_id", "change", "proposal_days", "today_days", "replace_verdict"]
    advice = [
        ("TAKEN", "shorten", 60, 120, "keep"),
        ("ignored", "shorten", 60, 120, "keep"),
        *((name, "lengthen", 120, 60, "keep") for name in ("eased", "missed", "dropped")),
        ("early", "shorten", 400, 800, "keep"),
        ("old", "keep_practice", None, None, "replace_now"),
    ]
    june = pd.DataFrame(advice, columns=columns).assign(
        month=pd.Timestamp("2024-06-01"), forecast_failures=3.0, in_trial=False, decision=None
    )
    results = pd.concat([june.assign(month=pd.Timestamp("2024-08-01")), june], ignore_index=True)
    decisions = history.machines.assign(decision=None)
    found = follow_up(history, decisions, results)
    table = found.machines.set_index("asset_id")
    assert table["status"].to_dict() == {
        **dict.fromkeys(("taken", "eased", "old"), "taken"),
        **dict.fromkeys(("ignored", "missed", "dropped"), "not_taken"),
        "early": "too_early",
    }
    # From 1 July 2024 to the day after the last job.
    assert table.loc["taken", ["failures", "forecast"]].tolist() == [1, pytest.approx(3 * 359 / 365.25)]
    assert {each.values["verdict"] for each in found.sentences if "verdict" in each.values} == {"too_few"}
    many = follow_up(history, decisions, results.assign(forecast_failures=20.0))
    assert "fewer than chance explains" in " ".join(map(Language("en").finding, many.sentences))
    assert all(Language("ar").finding(each) for each in many.sentences)
    assert follow_up(history, decisions, None).machines.empty


def test_the_pumps_pms_go_to_the_motor_and_its_money_to_the_seal(public_logs):
    columns = {"start": "Date", "kind": "Work Order Type", "description": "Work Order Description"}
    columns["cost"] = ["Labour cost", "Material cost"]
    source = {"files": "*.csv", "table": "jobs", "columns": columns, "values": {"asset_id": "P1"}}
    (found,) = insights_of(public_logs / "pump", Settings.model_validate({"source": [source]})).findings
    values = found.sentence.values
    assert (found.kind, values["served"], values["pms"]) == ("pm_effort", "motor", 9)
    assert values["share"] == pytest.approx((23_130 + 14_520) / (49_700 - 1_505))


def test_the_excavators_bare_log_gives_four_things_to_do(public_logs):
    columns = {
        "asset_id": "Asset",
        "start": "BscStartDate",
        "kind": "PMType",
        "description": "OriginalShorttext",
    }
    kinds = {"corrective": ["PM01"], "preventive": ["PM02"], "other": ["PM04", "PM05", "PM06", "PM13"]}
    settings = Settings.model_validate(
        {"source": [{"files": "*.csv", "table": "jobs", "columns": columns, "kinds": kinds}]}
    )
    insights = insights_of(public_logs / "excavators", settings, Month(2010, 12))
    headlines = [each for each in insights.findings if each.headline]
    assert len(headlines) >= 4
    assert ("D",) in [each.asset_ids for each in headlines]


def test_machines_that_arrive_late_are_not_credited_with_quiet_years(tmp_path):
    random = np.random.default_rng(1)
    first_days = {f"M{n}": 0 if n < 4 else 640 for n in range(24)}
    jobs = [("asset_id", "start", "description")]
    for name, first in first_days.items():
        days = first + np.flatnonzero(random.random(850 - first) < 0.03)
        jobs += [(name, day(int(each)), "replace belt") for each in days]
    insights = insights_of(write_site(tmp_path, jobs=jobs), forecast=True)
    assert insights.findings == ()
    assert insights.parts["failures"].tolist() == [len(jobs) - 1]
    assert insights.spares["used_per_year"].tolist() == [pytest.approx(24 * 0.03 * 365, rel=0.2)]
