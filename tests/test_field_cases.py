"""Each folder of field_cases/ gives the answer in expected.toml, whose keys its README explains."""

import csv
import json
import shutil
import tomllib
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "field_cases"
EXPECTED = tomllib.loads((CASES / "expected.toml").read_text(encoding="utf-8"))
KEYS = {"why", "month", "or_asks", "never_says", "machines", "total", "machine", "site"}


def agrees(found, wanted):
    if isinstance(wanted, dict):
        if "not" in wanted:
            return found != wanted["not"]
        return found == "" or float(found) <= wanted["at_most"]
    if isinstance(wanted, str):
        return found == wanted
    if found in ("", None):
        return False
    if isinstance(wanted, list):
        return wanted[0] <= float(found) <= wanted[1]
    return float(found) == pytest.approx(wanted, abs=0.01)


def figures(expected, out):
    """Each figure that the case names: what it is, what was found and what is wanted."""
    with (out / "machines.csv").open(encoding="utf-8-sig", newline="") as stream:
        machines = {row["asset_id"]: row for row in csv.DictReader(stream)}
    if "machines" in expected:
        yield "machines", len(machines), expected["machines"]
    for column, wanted in expected.get("total", {}).items():
        yield f"total.{column}", sum(float(row[column] or 0) for row in machines.values()), wanted
    for machine, columns in expected.get("machine", {}).items():
        for column, wanted in columns.items():
            yield f"machine.{machine}.{column}", machines[machine][column], wanted
    for period, wanted_figures in expected.get("site", {}).items():
        results = json.loads((out / "results.json").read_text(encoding="utf-8"))
        for figure, wanted in wanted_figures.items():
            yield f"site.{period}.{figure}", results[period][figure], wanted


def test_every_folder_has_an_answer():
    assert {each.name for each in CASES.iterdir() if each.is_dir()} == set(EXPECTED)
    assert all(expected.keys() <= KEYS for expected in EXPECTED.values())


@pytest.mark.parametrize("case", EXPECTED)
def test_field_case(case, siyana, tmp_path):
    expected, out = EXPECTED[case], tmp_path / "out"
    site = shutil.copytree(CASES / case, tmp_path / case)
    month = ["--month", expected["month"]] if "month" in expected else []
    result = siyana("run", site, "--no-pdf", "--out", out, *month)
    said = result.out + result.err
    if result.code == 2 and "or_asks" in expected:
        assert expected["or_asks"] in said
        return
    assert result.code == 0, said
    assert "never_says" not in expected or expected["never_says"] not in said.lower()
    wrong = [
        f"{name} is {found!r}, not {wanted!r}"
        for name, found, wanted in figures(expected, out)
        if not agrees(found, wanted)
    ]
    assert not wrong, f"{expected['why']} {'; '.join(wrong)}\n{said}"
