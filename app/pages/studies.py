"""Each `siyana study` from a form."""

import tempfile
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from starlette.background import BackgroundTask
from starlette.responses import FileResponse, Response

from ...analysis.studies import run_study
from ...domain.cases import KINDS, Case, parse_case
from ...domain.errors import InputError
from ...domain.i18n.catalogue import BUNDLED
from ...domain.text import name_for
from ...render.study.document import study_html, write_study
from ..study_form import case_in, inputs, typed_values
from ..views import Visit, go_to, route

_EXAMPLES = BUNDLED.parents[1] / "examples" / "studies"


def list_studies(visit: Visit) -> Response:
    return visit.show("studies", kinds=list(KINDS))


def show_form(visit: Visit) -> Response:
    if (kind := visit.asked("kind")) not in KINDS:
        return go_to("/studies")
    example = tomllib.loads((_EXAMPLES / f"{kind}.toml").read_text(encoding="utf-8"))
    example["title"] = name_for(visit.language.code, example.get("title"), example.get("title_ar"))
    return _show(visit, kind, {} if visit.asked("blank") else typed_values(KINDS[kind], example))


def run(visit: Visit) -> Response:
    if (kind := visit.asked("kind")) not in KINDS:
        return go_to("/studies")
    form = {name: text for name, text in visit.form.items() if isinstance(text, str)}
    try:
        typed = {"kind": kind, **case_in(KINDS[kind], form, visit.language)}
        case = parse_case(typed, visit.language.text(f"study_kind.{kind}"))
        if visit.asked("download"):
            return _document(visit, case)
        result = study_html(case, run_study(case), visit.site.settings, visit.language)
    except InputError as error:
        return _show(visit, kind, form, problems=(error.finding,))
    return _show(visit, kind, form, result=result)


def _show(
    visit: Visit, kind: str, form: Mapping[str, str], result: str | None = None, **rest: Any
) -> Response:
    return visit.show(
        "study", kind=kind, inputs=inputs(KINDS[kind], form, visit.language), result=result, **rest
    )


def _document(visit: Visit, case: Case) -> Response:
    study, folder = run_study(case), tempfile.TemporaryDirectory(prefix="siyana-")
    (file,), _ = write_study(case, study, visit.site.settings, [visit.language], Path(folder.name), case.kind)
    return FileResponse(file, filename=file.name, background=BackgroundTask(folder.cleanup))


ROUTES = (route("/studies", list_studies), route("/study", show_form), route("/study", run, "POST"))
