"""Workbooks as other programs than Excel write them, and what a cell's format adds to its number."""

import math
import re
import zipfile

import pandas as pd
import pytest

from tests.ingest.helpers import codes, refused

HEADERS = ["asset_id", "start", "cost"]
SHEET = "xl/worksheets/sheet1.xml"


def rewrite(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts[part].decode()).encode()
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | {part: changed}).items():
            archive.writestr(name, content)


def prefixed(xml):
    return re.sub(r"<(/?)(?=[a-zA-Z])", r"<\1x:", xml).replace('xmlns="', 'xmlns:x="')


WRITERS = {
    "namespace prefix": prefixed,
    "no cell references": lambda xml: re.sub(r'<c r="\w+"', "<c", xml),
    "other order": lambda xml: re.sub(r'<c (r="\w+")([^>/]+)>', r"<c\2 \1>", xml),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "indented": lambda xml: re.sub(r"(<v>|</c>|<f>)", r"\n  \1", xml),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_padding_and_errors_are_seen_however_the_xml_is_written(site, writer):
    rows = [HEADERS, [(7, "000"), "2024-01-15", 5], ["M", "2024-01-16"]]
    path = site.workbook(
        {"Log": rows}, finish=lambda book: book.worksheets()[0].write_formula("C3", "=1/0", None, "#DIV/0!")
    )
    rewrite(path, SHEET, WRITERS[writer])
    (table,) = site.read().tables
    assert table.rows["asset_id"].tolist() == ["007", "M"]
    assert [each.values["value"] for each in table.findings if each.severity == "warning"] == ["#DIV/0!"]


def test_a_formulas_zero_is_a_result_only_if_the_workbook_was_calculated(site):
    rows = [HEADERS, ["M", "2024-01-15", "=100+20"], ["M", "2024-01-16", 0]]
    path = site.workbook({"Log": rows})
    (table,) = site.read().tables
    assert table.rows["cost"].tolist() == pytest.approx([math.nan, 0], nan_ok=True)
    assert "reading.left_unknown" in codes(table)
    rewrite(path, "xl/workbook.xml", lambda xml: xml.replace(' fullCalcOnLoad="1"', ""))
    assert site.read().tables[0].rows["cost"].tolist() == [0, 0]


def test_a_cell_is_in_the_currency_that_its_format_shows(site):
    formats = {
        '"$"#,##0.00': "USD",
        "[$$-409]#,##0.00": "USD",
        "[$$-C09]#,##0.00": "AUD",
        "#,##0.00\\ [$€-40C]": "EUR",
        "[$EGP] #,##0": "EGP",
        '_-"R$" * #,##0.00_-;-"R$" * #,##0.00_-': "BRL",
        '#,##0 "د.ع."': "IQD",
        "[Red]#,##0.00": "",
        '#,##0,"k"': "",
    }
    rows = [[(101, form), "2024-01-15", (1250.125, form)] for form in formats]
    site.workbook({"Log": [HEADERS, *rows]})
    rows = site.read(toml='[site]\ncurrency = "IQD"').tables[0].rows
    assert rows["currency"].fillna("").tolist() == list(formats.values())
    assert (set(rows["cost"]), set(rows["asset_id"])) == ({1250.125}, {"101"})


def test_a_duration_is_in_the_unit_that_its_format_shows(site):
    site.workbook({"Log": [["asset_id", "start", "downtime"], ["M", "2024-01-15", (90, '0 "min"')]]})
    assert site.read().tables[0].rows["downtime_hours"].tolist() == [1.5]


def ods(site, change):
    path = site.folder / "log.ods"
    pd.DataFrame([["M", "2024-01-15", 1.125]], columns=HEADERS).to_excel(path, index=False, engine="odf")
    rewrite(path, "content.xml", change)


def test_an_ods_cell_is_in_its_own_currency(site):
    ods(site, lambda xml: xml.replace('value-type="float"', 'value-type="currency" office:currency="EUR"'))
    row = site.read().tables[0].rows.iloc[0]
    assert (row.cost, row.currency) == (1.125, "EUR")


@pytest.mark.parametrize("writer", [str, prefixed])
def test_an_xlsx_sheet_over_the_limit_is_not_called_damaged(site, writer):
    path = site.workbook({"Log": [HEADERS, ["M", "2024-01-15", 5]]})
    far = '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row></sheetData>'
    rewrite(path, SHEET, lambda xml: writer(xml.replace("</sheetData>", far)))
    with refused("limit.sheet_cells"):
        site.read()


def test_an_ods_sheet_over_the_limit_is_not_called_damaged(site):
    far = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>'
        '<table:table-row><table:table-cell table:number-columns-repeated="200"/>'
        '<table:table-cell office:value-type="float" office:value="1"/></table:table-row></table:table>'
    )
    ods(site, lambda xml: xml.replace("</table:table>", far))
    with refused("limit.sheet_cells"):
        site.read()
