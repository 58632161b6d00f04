"""Dropping files, seeing how they are read, and answering questions about them."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import tomlkit
from starlette.datastructures import UploadFile
from starlette.responses import Response

from ...domain.errors import InputError, SiyanaError
from ...domain.findings import Finding
from ...domain.questions import Answer, Question
from ...domain.settings.editing import editing_settings
from ...flows.run.opening import Site
from ...ingest import preview, save_answers
from ...ingest.discovery import Found, discover, sources_for
from ...ingest.formats import SUFFIXES
from ...ingest.preview import Preview
from ..uploads import save_upload
from ..views import Visit, go_to, route

_MOST_TABLES_SHOWN = 40


@dataclass(frozen=True)
class Listed:
    name: str
    left_out: bool


def show_files(visit: Visit, problems: tuple[Finding, ...] = ()) -> Response:
    site = visit.site
    files = _record_files(site)
    seen = _preview(visit, files)
    return visit.show(
        "files",
        problems=problems + (seen.problems if files or site.settings.source else ()),
        folder=str(site.folder),
        endings=",".join(sorted(SUFFIXES)),
        files=[Listed(file.name, _is_left_out(file, site)) for file in files],
        tables=seen.tables[-_MOST_TABLES_SHOWN:],
        questions=[(_name_of(question), question) for question in seen.questions],
        notes=seen.findings,
        can_run=bool(seen.tables) and not seen.questions,
    )


def upload(visit: Visit) -> Response:
    problems = []
    for file in visit.form.getlist("files"):
        if isinstance(file, UploadFile) and file.filename:
            try:
                save_upload(visit.site, file.filename, file.file, file.size or 0)
            except SiyanaError as error:
                problems.append(error.finding)
    return show_files(visit, tuple(problems)) if problems else go_to("/files")


def answer(visit: Visit) -> Response:
    site = visit.site
    if answers := list(_answers(visit, _preview(visit, _record_files(site)))):
        save_answers(site.settings_file, answers)
    return go_to("/files")


def leave_out(visit: Visit) -> Response:
    """By a setting, so the file itself stays as it is."""
    name, site = visit.asked("file"), visit.site
    if name not in [file.name for file in _record_files(site)]:
        raise InputError("app.no_such_file", file=name[:100])
    with editing_settings(site.settings_file) as settings:
        sources: Any = settings.setdefault("source", tomlkit.aot())
        for position in reversed(range(len(sources))):
            if sources[position].get("files") == name and sources[position].get("ignore"):
                del sources[position]
        if not visit.asked("read_again"):
            sources.append({"files": name, "ignore": True})
    return go_to("/files")


def _record_files(site: Site) -> list[Found]:
    found = discover([path for path in site.request().paths if path.exists()], site.settings)
    return [file for file in found if file.path.suffix.lower() in SUFFIXES and file.path.is_file()]


def _is_left_out(file: Found, site: Site) -> bool:
    return any(source.ignore and not source.sheet for source in sources_for(file, site.settings))


def _preview(visit: Visit, files: list[Found]) -> Preview:
    """Kept until a file or a setting changes, since large files take long to read."""
    site, kept = visit.site, visit.workspace.kept
    state = site.settings, [(file.path, (now := file.path.stat()).st_mtime_ns, now.st_size) for file in files]
    then, seen = kept.get("preview", (None, None))
    if then != state:
        seen = preview([path for path in site.request().paths if path.exists()], site.settings)
        kept["preview"] = state, seen
    return seen


def _name_of(question: Question) -> str:
    """By what it asks, so that an answer from an older window cannot land on another question."""
    return "q" + hashlib.sha256(repr(replace(question, samples=())).encode()).hexdigest()[:16]


def _answers(visit: Visit, seen: Preview) -> Iterator[Answer]:
    for question in seen.questions:
        choices = {str(position): choice for position, choice in enumerate(question.choices)}
        if choice := choices.get(visit.asked(_name_of(question))):
            yield question, choice


ROUTES = (
    route("/files", show_files),
    route("/files", upload, "POST"),
    route("/answers", answer, "POST"),
    route("/leave-out", leave_out, "POST"),
)
