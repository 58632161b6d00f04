"""The management review: what it says, and that it keeps to its pages."""

import re
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from PIL import Image

from siyana.analysis.results.pages import Listing
from siyana.analysis.results.report import Action
from siyana.analysis.results.review import Assignment, SignOff
from siyana.domain.findings import Finding
from siyana.domain.i18n.language import Language
from siyana.render.documents import write_pages
from siyana.render.logo import Logo, read_logo
from siyana.render.monthly.blocks import Block, fitted
from siyana.render.monthly.figures import spelt
from siyana.render.monthly.review import review_contexts
from siyana.render.templating import fill
from siyana.render.workshop import interval_changes
from tests.render.reports import Pdf, analyse, annex_of, page_of, part, rows, words
from tests.sites import EXAMPLES, write_site


@pytest.fixture(scope="module")
def factory():
    return analyse(EXAMPLES / "factory")


def test_a_factorys_review_leads_with_its_lines(factory):
    page, lines = page_of(*factory), factory[0].systems.figures
    first = rows(part(page, "page-one").xpath(".//table[thead]")[0])
    assert [row["Line"] for row in first] == lines["system"].tolist()
    assert re.search("Bottleneck.*mean over machines", words(part(page, "page-one")))
    assert page.find_class("review")[0].find_class("diagram")


def steady(tmp_path, last_month, settings="", until="2024-12-31"):
    """Ten failures a month for two years, each of twelve hours and 500, and then `last_month` of them."""
    months = pd.date_range("2023-01-01", "2024-12-01", freq="MS")
    jobs = [
        (f"M{n % 10}", f"{day:%Y-%m-%d} 08:00", 12, 500)
        for month, count in zip(months, [9, 11] * 11 + [7, last_month], strict=True)
        for n, day in enumerate(
            pd.date_range(month, min(month + pd.offsets.MonthEnd(), pd.Timestamp(until)), count)
        )
    ]
    header = ("asset_id", "start", "downtime_hours", "cost")
    return analyse(write_site(tmp_path, settings, jobs=[header, *jobs]))


@pytest.mark.parametrize(("failures", "verdict"), [(12, "As usual"), (30, "Worse than usual")])
def test_a_month_is_judged_by_its_usual_range_and_not_by_last_month(tmp_path, failures, verdict):
    card = page_of(*steady(tmp_path, failures)).find_class("card")[1]
    assert re.match(rf"Failures {failures} {verdict} .*Usual range: \d+ to \d+$", words(card))


def test_a_missed_target_is_on_page_one_and_in_its_table(tmp_path):
    page = page_of(*steady(tmp_path, 12, "[targets]\nmttr_hours = 8\nspend = 100000"))
    assert "1 of 2. Time to repair, MTTR (hours) is 12, against a target of 8." in words(
        part(page, "standing")
    )
    targets = rows(part(page, "performance").find(".//table"))
    # 2024 has five months each of 9 and 11 failures, one of 7 and one of 12.
    assert [(row["Year to date"], row["Same months last year"], row["Result"]) for row in targets] == [
        ("12", "12", "Missed"),
        ("59,500", "60,000", "Met"),
    ]


def test_a_figure_that_misses_its_target_never_reads_the_same_as_it():
    english = Language("en")
    assert spelt("pm_on_time", 0.948, english, 0.95) == "94.8%"
    assert spelt("pm_on_time", 0.95, english, 0.95) == "95%"
    assert spelt("availability", 0.9897, english, 0.99) == "98.97%"


def test_the_demos_review_has_every_section_and_the_capital_request(hospital):
    page = page_of(*hospital)
    assert len(page.find_class("review")) == 7
    first, wanted = (part(page, name).find_class("sentence") for name in ("page-one", "decisions"))
    assert len(first) == 5
    assert [words(each[0]) for each in first] == [words(each[0]) for each in wanted[:5]]
    assert re.search("Capital request.*A fifth less.*A fifth more", words(part(page, "budget")))
    assert re.search(
        r"PM on time \(High risk\) is \d+%, against a target of 100%", words(part(page, "standing"))
    )
    assert "Calls that need training" in words(part(page, "losses"))


def test_the_sites_own_words_are_printed_as_text(hospital):
    report, settings = hospital
    action = replace(report.actions[0], owner="<b>Sara</b>", due=date(2026, 2, 1))
    report = replace(
        report,
        actions=(action,),
        sign_off=SignOff("Two <i>posts</i> are vacant.", None, "Dr Amal", date(2026, 1, 5)),
        assignments=(Assignment("Train the wards", None, "Ali", date(2025, 11, 1), "2025-10", "overdue"),),
    )
    page = page_of(report, settings)
    text = words(part(page, "page-one"))
    for said in ("Two <i>posts</i> are", "<b>Sara</b>, by 1 February 2026", "Signed by Dr Amal on 5 January"):
        assert said in text
    assert "Train the wards Ali 1 November 2025 Overdue" in words(part(page, "follow_up"))


def test_both_languages_keep_the_rows_that_fit_in_the_wordier():
    short, long = ([Block(items=[text] * 40), Block(items=[text] * 2)] for text in ("word", "word " * 60))
    pages = fitted([short, long], 100)
    assert [[block.rows for block in page] for page in pages] == [[4, 2], [4, 2]]  # of three lines, or 14 mm
    assert [block.omitted for block in pages[0]] == [36, 0]


def test_a_number_keeps_its_multiple_on_its_line(bare_log, tmp_path):
    (tmp_path / "line.html.jinja").write_text("{{ 4100000 | amount }} {{ 3e9 | amount }}")
    settings = bare_log[1].model_copy(
        update={"site": bare_log[1].site.model_copy(update={"templates": str(tmp_path)})}
    )
    for code in ("en", "ar"):
        assert len(fill("line.html.jinja", {}, Language(code), settings, Logo()).split(" ")) == 2


def test_auditors_get_one_table_and_sign_only_for_less_pm(hospital):
    paper = interval_changes(hospital[0], Language("en"))
    changes = hospital[0].plan.changes
    assert len(paper["table"].rows) >= len(changes)
    less = [change.asset_type for change in changes if change.rows.rows["less_pm"].any()]
    assert [page["change"].asset_type for page in paper["pages"]] == less


def test_an_auditor_never_signs_on_another_page_than_that_of_the_terms(hospital, tmp_path):
    report, settings = hospital
    change = next(change for change in report.plan.changes if change.needs_signature)
    # From a table that fits to one that fills the page, so that the page breaks at every heading.
    tables = (change.rows.rows.sample(count, replace=True, random_state=0) for count in range(14, 35, 4))
    changes = tuple(replace(change, rows=Listing(table, len(table))) for table in tables)
    english, file = Language("en"), tmp_path / "changes.pdf"
    paper = interval_changes(replace(report, plan=replace(report.plan, changes=changes)), english)
    write_pages({file: fill("pm-changes.html.jinja", paper, english, settings, Logo())})
    signed = [text for text in Pdf(file).texts if "Approved by" in text]
    assert len(signed) == len(changes)
    assert all("The terms" in text for text in signed)


def overfull(report, lines, name):
    """Every list many times too long, with `name` wherever the site's own words can stand."""

    def many(table, **columns):
        return pd.concat([table] * 40, ignore_index=True).assign(**columns)

    subject = Finding("subject.part_of_type", {"component": name, "asset_type": name})
    sentence = Finding("action.replace", {"subject": subject, "price": 5e9, "money": 7e8})
    action = Action(sentence, "replace", 7e8, "fair", (), basis=(sentence,), owner=name, due=date(2026, 1, 1))
    alert = Finding(
        "alert.many_down", {"count": 9, "since": "2025-09-30", "ids": [name] * 3}, severity="warning"
    )
    calls, day = report.calls, pd.Timestamp(2025, 9, 30)
    overdue = pd.DataFrame(
        {"asset_id": [name] * 99, "due": day, "interval_days": 90.0, "days_overdue": 92.0, "critical": True}
    )
    misses = overdue.assign(done=day, days_late=92.0)
    return replace(
        report,
        department=name,
        systems=replace(
            lines,
            figures=many(lines.figures, system=name, bottleneck=name),
            blocks=lines.blocks.assign(system=name, name=name),
            improvements=many(lines.improvements, asset_id=name, system=name, part=name),
        ),
        actions=(action,) * 15 + (replace(action, kind="contract"),) * 5,
        alerts=(alert,) * 9,
        targets=many(report.targets, scope="department", name=name, target=0.5, status="missed"),
        compliance=replace(report.compliance, high_risk_misses=misses),
        listings=replace(
            report.listings,
            overdue=Listing(overdue, 99),
            departments=Listing(many(report.listings.departments.rows, department=name), 999),
        ),
        calls=replace(
            calls,
            outcomes=many(calls.outcomes, department=name),
            open_repairs=many(calls.open_repairs, asset_id=name),
        ),
        capital=replace(report.capital, purchases=many(report.capital.purchases, name=name, name_ar=name)),
        assignments=(Assignment(name, name, name, date(2025, 1, 1), "2024-12", "overdue"),) * 50,
        sign_off=SignOff(name * 9, name * 9, name, date(2026, 1, 5)),
        missing=(Finding("missing.pm_costs", {"count": 9999}),) * 60,
    )


@pytest.mark.usefixtures("pango")
def test_an_overfull_review_has_eight_pages_and_loses_no_line_unsaid(hospital, factory, tmp_path):
    report, settings = hospital
    name = "WM مضخة " * 40
    Image.new("RGB", (200, 400)).save(tmp_path / "logo.png")
    # Without the stylesheet's guard, a section that is too long would make a ninth page or meet the box.
    (tmp_path / "report.css").write_text(".review, .review.halved { max-height: none; overflow: visible }")
    own = {"name": name, "name_ar": name, "logo": str(tmp_path / "logo.png"), "templates": str(tmp_path)}
    settings = settings.model_copy(update={"site": settings.site.model_copy(update=own)})
    languages = [Language.for_site(code, settings) for code in ("ar", "en")]
    contexts = review_contexts(overfull(report, factory[0].systems, name), settings, languages)
    shapes = [
        [
            [block.rows for block in blocks]
            for blocks in (each["summary"]["blocks"], *each["sections"].values())
        ]
        for each in contexts
    ]
    assert shapes[0] == shapes[1]
    pages = {
        tmp_path / f"{language.code}.pdf": fill(
            "report.html.jinja", context, language, settings, read_logo(settings)
        )
        for language, context in zip(languages, contexts, strict=True)
    }
    for file, prepared in zip(write_pages(pages)[0], ("راجعه"[::-1], "Prepared by"), strict=True):
        pdf = Pdf(file)
        assert len(pdf.texts) == 8
        assert pdf.past_the_margins() == []
        # Nothing but the box to sign and the footer reaches as low as the box.
        assert len(pdf.texts[0][pdf.texts[0].index(prepared) :].splitlines()) == 3


def test_the_annex_lists_every_high_risk_miss(hospital, factory):
    report, settings = hospital
    page = annex_of(replace(overfull(report, factory[0].systems, "V-1"), sheets=()), settings)
    assert len(rows(part(page, "schedule").findall("table")[1])) == 99
