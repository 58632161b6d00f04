"""Descriptions written for these tests, with the part that an engineer would take each to be about."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.descriptions.accuracy import last_word
from siyana.analysis.text import read_parts
from siyana.domain.errors import InputError
from siyana.domain.i18n.catalogue import bundled_catalogue
from siyana.domain.parts import is_one_part, part_key, part_name
from siyana.domain.parts.lexicon import Role, lexicon
from siyana.domain.settings.parts import Parts
from siyana.domain.validation import validate


def read(*texts, components=None, **settings):
    frame = pd.DataFrame({"description": texts, "component": components}, dtype="str")
    return read_parts(frame, Parts(**settings)).fillna("")


def parts(*texts, **settings):
    return read(*texts, **settings)["part"].tolist()


ENGLISH_AND_FRENCH = {
    "r/h boom cyl leaking": ("boom cylinder", "leak"),
    "C/OUT L.H. TRACK ROLLERS - seized": ("track roller", "stuck"),
    "hydralic pmup leakng": ("hydraulic pump", "leak"),
    "bering noisy": ("bearing", "noise"),
    "cmprsr overheated": ("compressor", "overheating"),
    "oil leak from gearbox": ("gearbox", "leak"),
    "change engine oil": ("engine oil", ""),
    "fan noisy, replaced the drive belt": ("drive belt", "noise"),
    "a/c not cooling": ("air conditioner", "weak"),
    "fuel return hose chafed": ("fuel hose", "worn"),
    "replace sparger WO-1234": ("sparger", ""),
    "ventilator not working": ("", "not_working"),
    "Quarterly service visit": ("", ""),
    "Under investigation": ("", ""),
    "radiator checked, no leak": ("radiator", ""),
    "Remplacement du filtre à air": ("air filter", ""),
    "fuite d'huile sur le vérin": ("cylinder", "leak"),
    "changement joint de porte": ("door gasket", ""),
    "universal joint worn": ("joint", "worn"),
}
ARABIC = {
    "تبديل فلتر الزيت": ("فلتر الزيت", "oil filter", ""),
    "إنقطاع قايش المروحه": ("قايش المروحة", "fan belt", "broken"),
    "تسريب ماء بالمضخّة": ("مضخة", "pump", "leak"),
    "الجهاز لا يعمل بسبب تلف البطاريات": ("بطارية", "battery", "damaged"),
    "تبديل حسااااس الضغط": ("حساس الضغط", "pressure sensor", ""),
    "فحص وتبديل flow sensor": ("حساس التدفق", "flow sensor", ""),
    "تم تبديل الشمعات": ("شمعات", "شمعات", ""),
    "صيانة وقائية دورية": ("", "", ""),
}


def test_english_and_french():
    found = read(*ENGLISH_AND_FRENCH)
    assert (
        dict(zip(ENGLISH_AND_FRENCH, zip(found["part"], found["symptom"], strict=True), strict=True))
        == ENGLISH_AND_FRENCH
    )


def test_an_arabic_site_keeps_its_own_words_and_has_them_in_english():
    found = read(*ARABIC)
    rows = [
        (part, part_name(part, "en"), symptom)
        for part, symptom in zip(found["part"], found["symptom"], strict=True)
    ]
    assert dict(zip(ARABIC, rows, strict=True)) == ARABIC


def test_one_part_has_one_name_in_a_log_of_several_languages():
    assert set(
        parts("replace oil filter", "oil fltr blocked", "filtre à huile colmaté", "تبديل مرشح الدهن")
    ) == {"oil filter"}


def test_a_recorded_component_wins_and_lends_its_spelling():
    found = read("replaced belt", "تبديل جلدة الباب", None, components=["Door Gasket", None, None])
    assert found[["part", "part_source"]].to_numpy().tolist() == [
        ["Door Gasket", "recorded"],
        ["Door Gasket", "text"],
        ["", ""],
    ]


def test_settings_merge_correct_and_ignore():
    terms = {"Main seal": ["door gasket", "gland"], "P101": ["feed unit 2"]}
    texts = (
        "gland leaking",
        "جلدة الباب تالفة",
        "feed unit 2 tripped",
        "p101 noisy",
        "replace acme",
        "belt worn",
    )
    found = read(*texts, terms=terms, ignore=["acme"])
    assert found["part"].tolist() == ["Main seal", "Main seal", "P101", "P101", "", "belt"]
    assert found["part_source"].tolist() == ["settings"] * 4 + ["", "text"]


def test_reading_can_be_switched_off():
    assert parts("belt worn", "x", components=[None, "Fan"], read_descriptions=False) == ["", "Fan"]


def test_a_term_cannot_mean_two_parts():
    with pytest.raises(InputError, match=r"two_meanings|means both"):
        validate(Parts, {"terms": {"a": ["seal"], "b": ["Seal"]}}, "siyana.toml")


def test_it_learns_the_sites_own_words():
    assert parts("kelly spindle") == [""]
    habit = [f"replace kelly spindle {number}" for number in range(8)]
    assert set(parts(*habit, "kelly spindle", "kelly spindel worn")) == {"kelly spindle"}


def test_a_bare_name_joins_the_sites_only_kind_of_it():
    assert set(parts(*["mech seal leaking"] * 3, "seal leaking")) == {"mechanical seal"}
    assert parts(*["oil filter", "air filter"] * 3, "filter blocked")[-1] == "filter"


WORDS = [*" ".join([*ENGLISH_AND_FRENCH, *ARABIC]).split(), "", "-", "ـ", "\u200f", "ال", "و"]


@given(
    st.lists(
        st.one_of(
            st.none(), st.text(max_size=12), st.lists(st.sampled_from(WORDS), max_size=6).map(" ".join)
        ),
        max_size=8,
    )
)
def test_any_text_is_read_and_the_order_of_rows_makes_no_difference(texts):
    assert parts(*texts) == parts(*reversed(texts))[::-1]


def test_every_listed_name_goes_to_arabic_and_back():
    terms = {term for term in lexicon().meanings["en"].values() if term.role <= Role.GENERIC}
    assert [term.name for term in terms if part_key(part_name(term.name, "ar")) != part_key(term.name)] == []


@pytest.mark.parametrize(
    ("english", "arabic"),
    [
        ("hydraulic pump", "مضخة هيدروليكية"),
        ("hydraulic hose", "خرطوم هيدروليكي"),
        ("pump seal", "مانع التسرب للمضخة"),
        ("air conditioner compressor", "ضاغط مكيف الهواء"),
        ("Ward 7", "Ward 7"),
    ],
)
def test_names_are_composed_by_arabic_grammar(english, arabic):
    assert (part_name(english, "ar"), part_name(arabic, "en")) == (arabic, english)


def test_a_whole_machine_is_no_part():
    names = ("entire chiller system", "Other", "عام", "control system", "comp1", "A", "7")
    assert [is_one_part(name) for name in names] == [False] * 3 + [True] * 4


def test_every_symptom_has_a_message():
    codes = {term.name for term in lexicon().meanings["en"].values() if term.role == Role.SYMPTOM}
    assert {f"symptom.{code}" for code in codes} <= bundled_catalogue("en").keys()


def test_four_in_five_public_work_orders(public_logs):
    table = pd.read_csv(public_logs / "maintie" / "parts.csv").sample(frac=1, random_state=15).iloc[253:]
    found = zip(parts(*table["text"]), table["parts"], strict=True)
    assert sum(
        bool(part) and last_word(part) in map(last_word, wanted.split("|")) for part, wanted in found
    ) >= 0.8 * len(table)
