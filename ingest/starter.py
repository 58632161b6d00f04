"""A new site's settings, and the bilingual workbook in which it can keep its records."""

import io
from pathlib import Path
from typing import Any

import xlsxwriter

from ..domain.errors import InputError
from ..domain.i18n.catalogue import BUNDLED
from ..domain.i18n.language import Language
from ..domain.schema.columns import COLUMNS, REQUIRED, Column
from ..domain.schema.records import SCHEMAS, TableName
from ..domain.settings import SETTINGS_FILE
from ..domain.settings.sources import CODE_SETTINGS

_SETTINGS_TEMPLATE = BUNDLED.parent / "init" / SETTINGS_FILE
_LAST_ROW = 100_000
_CHOICES = {
    "kind": [f"job_kind.{each}" for each in CODE_SETTINGS["kind"][1]],
    "status": [f"job_status.{each}" for each in CODE_SETTINGS["status"][1]],
    "asset_status": [f"workbook.choice.{each}" for each in CODE_SETTINGS["asset_status"][1]],
    "criticality": [f"workbook.choice.{each}" for each in CODE_SETTINGS["criticality"][1]],
    "pm_locked": ["workbook.choice.yes", "workbook.choice.no"],
}


def settings_template(language: str = "en") -> str:
    text = _SETTINGS_TEMPLATE.read_text(encoding="utf-8")
    return text.replace('language = "en"', f'language = "{language}"', 1)


def start_site(folder: Path, language: str = "en") -> dict[Path, bool]:
    """Each of the site's files, and whether it was written: one that is already there is left alone."""
    contents = {
        folder / SETTINGS_FILE: settings_template(language).encode(),
        folder / "records" / "records.xlsx": _workbook(right_to_left=Language(language).direction == "rtl"),
    }
    written = {path: not path.exists() for path in contents}
    try:
        for path in filter(written.get, contents):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(contents[path])
    except OSError as error:
        raise InputError("init.cannot_write", folder=str(folder), cause=error.strerror) from None
    return written


def _in_both(key: str, between: str) -> str:
    return between.join(Language(code).text(key) for code in ("en", "ar"))


def _workbook(*, right_to_left: bool) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for table in COLUMNS:
            sheet = book.add_worksheet(_in_both(f"workbook.sheet.{table}", " - "))
            sheet.freeze_panes(1, 1)
            sheet.set_row(0, 48)
            if right_to_left:
                sheet.right_to_left()
            stored = [column for column in COLUMNS[table].values() if column.name in SCHEMAS[table]]
            # A log of status changes is another kind of file, and has no place among jobs.
            for position, column in enumerate(each for each in stored if each.name != "state"):
                _add_column(book, sheet, position, table, column)
    return stream.getvalue()


def _add_column(book: Any, sheet: Any, position: int, table: TableName, column: Column) -> None:
    is_required = any(column.name in options for options in REQUIRED[table])
    colours = {"bg_color": "#0F4C5C", "font_color": "white"} if is_required else {"bg_color": "#DDE9EC"}
    look = {"bold": True, "text_wrap": True, "align": "center", "valign": "vcenter", "border": 1, **colours}
    sheet.write_string(0, position, _in_both(f"column.{column.name}", "\n"), book.add_format(look))
    # As text, or Excel would turn the id 007 into 7.
    cells = book.add_format({"num_format": "@"}) if column.type in ("id", "text") else None
    sheet.set_column(position, position, 40 if column.name == "description" else 22, cells)
    rule: dict[str, Any] = {"validate": "any"}
    if choices := _CHOICES.get(column.vocabulary or column.name):
        rule = {"validate": "list", "source": [_in_both(key, " / ") for key in choices]}
    elif column.name == "asset_id" and table != "assets":
        register = _in_both("workbook.sheet.assets", " - ")
        rule = {"validate": "list", "source": f"='{register}'!$A$2:$A${_LAST_ROW}", "show_error": False}
    if Language("en").has(hint := f"workbook.hint.{column.name}"):
        rule["input_message"] = _in_both(hint, "\n")
    if rule != {"validate": "any"}:
        sheet.data_validation(1, position, _LAST_ROW, position, rule)
