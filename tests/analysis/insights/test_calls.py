"""A call's outcome, from the file to the report."""

import pandas as pd
import pytest

from siyana.analysis.text import read_parts
from siyana.domain.i18n.language import Language
from siyana.flows.run.opening import open_site
from siyana.ingest.values.outcomes import awaited_in, outcome_of
from tests.sites import write_site


def run(folder, settings="", **tables):
    return open_site(write_site(folder, settings, **tables)).run(pdf=False)[1]


def test_a_cell_gives_an_outcome_only_where_it_is_plain():
    said = {
        "no_fault": ["NFF", "Closed - no fault found", "لم يتم العثور على عطل", "Aucun défaut", "Arıza yok"],
        "user_error": ["Use error", "خطأ المستخدم", "Bedienfehler", "Error de usuario", "Erro do usuário"],
        "damage": ["Damage", "Physical damage", "User error, screen replaced", "سوء الاستخدام"],
        "repaired": ["تم الإصلاح", "NFF, replaced cable"],
        None: ["Bearing damage", "Not user error", "No damage", "Closed", "تلف", "Pressure dropped", ""],
    }
    assert {
        name: [cell for cell in cells if outcome_of(cell) == name] for name, cells in said.items()
    } == said


def test_a_status_says_what_is_awaited_only_if_it_speaks_of_waiting():
    said = {
        "parts": [
            "Waiting for parts",
            "Parts on order",
            "WMATL",
            "بانتظار قطع الغيار",
            "En attente de pièces",
        ],
        "vendor": ["Sent to vendor", "لدى الوكيل"],
        "approval": ["Awaiting approval", "Onay bekliyor"],
        None: ["Parts received", "On hold", "Assigned to technician", "Open"],
    }
    assert {
        name: [cell for cell in cells if awaited_in(cell) == name] for name, cells in said.items()
    } == said


def test_a_description_gives_an_outcome_only_where_it_is_plain():
    said = {
        "alarm reported, no fault found": "no_fault",
        "بلاغ عن إنذار ولم يتم العثور على عطل": "no_fault",
        "not working, user error": "user_error",
        "operator error, replaced the screen": "damage",
        "probe cracked, user error": "damage",
        "monitor was dropped, case broken": "damage",
        "كسر الشاشة بسبب سوء الاستخدام": "damage",
        "no fault found, replaced battery": "repaired",
        "no fault codes": "",
        "no fault shown, engine will not start": "",
        "gives false alarm": "",
        "tested ok": "",
        "pressure dropped": "",
        "bearing damaged": "",
        "RAS pump tripped": "",
        "pump seized, not user error": "",
    }
    read = read_parts(pd.DataFrame({"description": list(said)}))["outcome"].fillna("")
    assert dict(zip(said, read, strict=True)) == said


def test_calls_are_costed_apart_and_neither_end_a_life_nor_restart_the_clock(tmp_path):
    jobs = [
        ("asset_id", "start", "kind", "status", "Finding", "description", "cost"),
        ("A", "2025-01-01", "PM", "Closed", "No fault found", "", 50),
        ("A", "2025-01-11", "Repair", "Closed", "Repaired", "belt, no fault found at first, replaced", 100),
        ("A", "2025-02-01", "Repair", "Closed", "No fault found", "", 10),
        ("A", "2025-03-01", "Repair", "No fault found", "", "", 20),
        ("A", "2025-04-01", "Repair", "Closed", "X9", "", 7),
        ("A", "2025-05-01", "Repair", "Closed", "User error", "replaced the screen", 900),
        ("B", "2025-05-02", "Repair", "Closed", "", "wrong mode, user error", 5),
        ("B", "2025-05-03", "No fault found", "Closed", "", "", 3),
        ("B", "2025-05-04", "Inspection", "Closed", "No fault found", "", 1),
    ]
    assets = [("asset_id", "department"), ("A", "ICU"), ("B", "")]
    settings = '[[source]]\nfiles = "jobs.csv"\noutcomes = { user_error = ["X9"] }'
    done = run(tmp_path, settings, jobs=jobs, assets=assets)
    machines, lives = done.history.machines, done.history.lives
    assert machines["failures"].tolist() == [2, 0]
    assert machines["total_cost"].tolist() == [1087, 9]
    assert machines["last_renewal"][0] == pd.Timestamp("2025-01-11")
    assert lives["age_hours"][lives["failed"]].tolist() == [240]
    table = done.report.calls.outcomes.fillna({"department": ""}).set_index(["department", "outcome"])
    assert done.report.calls.total == machines["corrective_jobs"].sum() == 7
    assert done.report.last_twelve_months.planned_share == pytest.approx(2 / 9)
    assert {key: row for key, *row in table[["calls", "cost", "share"]].itertuples()} == {
        ("ICU", "no_fault"): [2, 30, pytest.approx(0.4)],
        ("ICU", "user_error"): [1, 7, pytest.approx(0.2)],
        ("ICU", "damage"): [1, 900, pytest.approx(0.2)],
        ("", "no_fault"): [1, 3, 0.5],
        ("", "user_error"): [1, 5, 0.5],
    }


def test_open_repairs_are_aged_and_only_the_unexplained_are_asked_about(tmp_path):
    jobs = [
        ("asset_id", "start", "end", "status"),
        *((name, "2025-01-05 08:00", "2025-01-05 10:00", "Closed") for name in "ABCD"),
        ("A", "2025-02-01 00:00", "", "Parts on order"),
        ("B", "2025-06-21 00:00", "", "In progress"),
        ("C", "2025-06-28 00:00", "", "Awaiting approval"),
        ("D", "2025-06-29 00:00", "", "Cancelled"),
    ]
    report = run(tmp_path, jobs=jobs).report
    assert report.calls.open_repairs[["asset_id", "age_days", "is_down"]].to_numpy().tolist() == [
        ["A", 150, True],
        ["B", 10, True],
        ["C", 3, False],
    ]
    assert report.calls.backlog.fillna({"waiting_for": ""}).to_numpy().tolist() == [
        ["approval", 1, 1, 0, 0, 0, 3],
        ["parts", 1, 0, 0, 0, 1, 150],
        ["", 1, 0, 1, 0, 0, 10],
    ]
    alerts = {each.code: each for each in report.alerts}
    assert (alerts["calls.waiting"].values["ids"], alerts["alert.down"].values["ids"]) == (["A"], ["B"])
    assert Language("en").finding(alerts["calls.waiting"]).startswith("Still down and waiting for parts")
    assert "بانتظار قطع الغيار" in Language("ar").finding(alerts["calls.waiting"])


def test_a_column_of_causes_gives_both_the_outcome_and_the_part(tmp_path):
    causes = ["Belt worn", "Bedienfehler", "Belt worn", "Bearing damage"]
    jobs = [
        ("asset_id", "start", "Cause"),
        *(("A", f"2025-0{n + 1}-15", each) for n, each in enumerate(causes)),
    ]
    assert run(tmp_path, jobs=jobs).report.list_failures()["part"].tolist() == ["belt", "belt", "bearing"]
