"""index.html: one offline page with the summary and every machine, in every language."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup

from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ...domain.settings import Settings
from ..fonts import font_faces
from ..logo import read_logo
from ..templating import TEMPLATES, fill
from ..verdicts import pm_in_brief, pm_verdict, replacement_in_brief, replacement_verdict
from .fields import MACHINE_FIELDS, STYLE_OF, in_words

_WORDED_STYLES = ("text", "name", "term")
_PM_INPUTS = ["pm_policy", "pm_advised_days", "pm_current_days", "pm_saving_per_year", "pm_reason"]
_REPLACEMENT_INPUTS = ["replace_verdict", "replace_year", "replace_saving_per_year", "replace_reason"]
_SCRIPT_LABELS = ("search", "all_departments", "all_advice", "shown", "more", "close", "none", "notes")


class _Phrases:
    """Thousands of machines share a few hundred sentences, so each is sent once and named by number."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {"": 0}

    def of(self, texts: Iterable[Any]) -> list[int]:
        numbers = self.numbers
        return [numbers.setdefault(text, len(numbers)) if isinstance(text, str) else 0 for text in texts]


def write_web_page(
    report: Report, settings: Settings, languages: Sequence[Language], main: Language, file: Path
) -> None:
    machines = report.machines.sort_values("attention_rank")
    data = {
        "count": len(machines),
        "styles": {column: STYLE_OF[column] for column in MACHINE_FIELDS},
        "figures": {column: _figures(machines[column]) for column in MACHINE_FIELDS if not _worded(column)},
        "languages": {language.code: _wording(report, machines, language) for language in languages},
    }
    context = {
        "report": report,
        "languages": languages,
        "settings": settings.site,
        "fonts": Markup(font_faces()),
        "style": Markup((TEMPLATES / "web" / "page.css").read_text(encoding="utf-8")),
        "script": Markup((TEMPLATES / "web" / "page.js").read_text(encoding="utf-8")),
        # With no "<" left, no name can close the script element.
        "data": Markup(json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")),
    }
    file.write_text(
        fill("web/index.html.jinja", context, main, settings, read_logo(settings)), encoding="utf-8"
    )


def _worded(column: str) -> bool:
    return STYLE_OF[column] in _WORDED_STYLES


def _figures(column: pd.Series) -> list[Any]:
    values = column.dt.strftime("%Y-%m-%d") if column.dtype.kind == "M" else column.round(6)
    return values.astype(object).where(column.notna(), None).tolist()


def _wording(report: Report, machines: pd.DataFrame, language: Language) -> dict[str, Any]:
    phrases = _Phrases()
    worded = in_words(machines, [column for column in MACHINE_FIELDS if _worded(column)], language)
    columns = {column: phrases.of(worded[column].tolist()) for column in worded.columns}
    for name, inputs, word in (
        ("pm_brief", _PM_INPUTS, pm_in_brief),
        ("pm_sentence", _PM_INPUTS, pm_verdict),
        ("replace_brief", _REPLACEMENT_INPUTS, replacement_in_brief),
        ("replace_sentence", _REPLACEMENT_INPUTS, replacement_verdict),
    ):
        columns[name] = phrases.of(_for_each(machines[inputs], word, language))
    notes: dict[str, list[str]] = {}
    for finding in (*report.quality.findings, *report.findings):
        if finding.asset_id is not None:
            notes.setdefault(finding.asset_id, []).append(language.finding(finding))
    return {
        "columns": columns,
        "notes": [phrases.of(notes.get(asset_id, ())) for asset_id in machines["asset_id"].tolist()],
        "phrases": list(phrases.numbers),
        "direction": language.direction,
        "digits": language.digits("0123456789.,%"),
        "months": [language.month_name(number) for number in range(1, 13)],
        "labels": {
            **{column: language.text(f"field.{column}") for column in MACHINE_FIELDS},
            **{name: language.text(f"web.{name}") for name in _SCRIPT_LABELS},
        },
    }


def _for_each(inputs: pd.DataFrame, word: Callable[[Any, Language], str], language: Language) -> list[str]:
    """Words each distinct row once."""
    kinds = inputs.groupby(list(inputs.columns), dropna=False, sort=False).ngroup()
    first = ~kinds.duplicated()
    rows = inputs[first].to_dict("records")
    words = {kind: word(row, language) for kind, row in zip(kinds[first], rows, strict=True)}
    return [words[kind] for kind in kinds.tolist()]
