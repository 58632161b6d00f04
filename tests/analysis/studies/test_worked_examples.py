"""Published worked examples. Their answers were recomputed independently, since several are misprinted."""

import json
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

from siyana.analysis import run_study
from siyana.domain.cases import parse_case
from siyana.domain.i18n.language import Language
from siyana.render.study.text import as_json, as_lines

EXAMPLES = json.loads(Path(__file__).with_name("worked_examples.json").read_text(encoding="utf-8"))

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("name", EXAMPLES)
def test_gives_the_known_answer(name):
    figures = json.loads(as_json(run_study(EXAMPLES[name]["case"]), Language("en")))

    for path, expected in EXAMPLES[name]["expected"].items():
        wanted = expected if isinstance(expected, str | None) else pytest.approx(expected, rel=1e-4)
        assert reduce(getitem, path.split("."), figures) == wanted, path


@pytest.mark.parametrize("name", EXAMPLES)
def test_is_told_wholly_in_arabic(name):
    case = parse_case(EXAMPLES[name]["case"])
    study = run_study(case)

    text = "\n".join(as_lines(case, study, Language("ar")))

    for option in study.figures.get("options", ()):
        text = text.replace(f"\u2066{option}\u2069", "")
    assert not [letter for letter in text if letter.isascii() and letter.isalpha()]
