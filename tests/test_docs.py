"""The manual agrees with the product."""

import re
import runpy
import tomllib
from pathlib import Path

import pytest

from siyana.cli.main import build_parser
from siyana.domain.settings import Settings
from siyana.ingest.starter import settings_template
from tests.sites import results_in

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", text_of(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_column_reference_is_up_to_date():
    generator = runpy.run_path(str(ROOT / "docs/reference/generate.py"))
    assert text_of(generator["PAGE"]) == generator["page"](), "run docs/reference/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text_of(page)):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []


def test_every_command_and_section_of_the_settings_is_listed():
    page = text_of(ROOT / "docs/reference/commands.md")
    commands = build_parser()._subparsers._group_actions[0].choices
    assert [name for name in commands if f"`siyana {name}" not in page] == []
    assert [name for name in Settings.model_fields if f"[{name}" not in page] == []


def test_the_starting_settings_show_every_section():
    shown = tomllib.loads(re.sub(r"(?m)^# ", "", settings_template("en")))
    assert set(shown) == set(Settings.model_fields)


@pytest.mark.parametrize("language", ["en", "ar"])
def test_the_guides_worked_month(siyana, tmp_path, language):
    guide = text_of(ROOT / f"docs/guide/{language}.md")
    (tmp_path / "log.csv").write_text(re.search(r"(?s)```csv\n(.*?)```", guide)[1], encoding="utf-8")
    assert siyana("run", tmp_path / "log.csv", "--no-pdf", "--out", tmp_path / "out").code == 0
    month = results_in(tmp_path / "out")["this_month"]
    assert (month["failures"], month["downtime_hours"]) == (2, 20)
    assert month["availability"] == pytest.approx(1468 / 1488)
    assert f"{month['availability']:.1%}" in guide
