"""`siyana study`: one decision model on typed-in numbers."""

import argparse
import sys
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..domain.errors import InputError
from .terminal import Terminal

if TYPE_CHECKING:
    from ..domain.i18n.language import Language
    from ..domain.settings import Settings


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "study",
        help="run one decision model on typed-in numbers",
        description="Runs one decision model on the numbers in a case file.",
        epilog="Kinds: life, repairable, age-replacement, minimal-repair, group-replacement, "
        "economic-life, replacement-plan, alternatives, repair-crew.",
    )
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("case", nargs="?", type=Path, metavar="CASE.toml", help="the case file")
    source.add_argument("--example", metavar="KIND", help="print a commented case to start from")
    parser.add_argument("--json", action="store_true", help="print the figures as one JSON object")
    parser.add_argument("--out", type=Path, metavar="DIR", help="also write a PDF in each language there")
    parser.add_argument("--config", type=Path, metavar="FILE", help="settings, for the site's name and logo")
    parser.add_argument(
        "--lang", metavar="ar,en", help="languages of the PDFs; just one also sets the terminal's"
    )
    parser.set_defaults(execute=_execute)


def _execute(arguments: argparse.Namespace, terminal: Terminal) -> None:
    if arguments.example is not None:
        terminal.line(_example(arguments.example).rstrip())
        return
    from ..analysis.studies import run_study
    from ..domain.cases import read_case
    from ..render.study.text import as_json, as_lines

    settings = terminal.settings([arguments.case.parent], arguments.config)
    languages = _languages(arguments.lang, settings) if arguments.out else []
    case = read_case(arguments.case)
    study = run_study(case)
    language, afterwards = terminal.language, []
    if arguments.out:
        from ..render.study.document import write_study

        written, findings = write_study(case, study, settings, languages, arguments.out, arguments.case.stem)
        afterwards = [
            language.text("study.written", files=list(map(str, written))),
            *map(language.finding, findings),
        ]
    if arguments.json:
        print(as_json(study, language))
        # Standard output is for the JSON alone.
        sys.stderr.writelines(f"{line}\n" for line in afterwards)
    else:
        terminal.line(
            "\n".join([*as_lines(case, study, language), *([""] if afterwards else []), *afterwards])
        )


def _example(kind: str) -> str:
    from ..domain.cases import KINDS
    from ..domain.validation import nearest

    if kind not in KINDS:
        raise InputError("case.no_example", value=kind, nearest=nearest(kind, list(KINDS)), known=list(KINDS))
    return (files("siyana.examples") / "studies" / f"{kind}.toml").read_text(encoding="utf-8")


def _languages(asked: str | None, settings: "Settings") -> list["Language"]:
    from ..domain.i18n.language import Language

    codes = [code.strip().lower() for code in (asked or "").split(",") if code.strip()]
    return [Language.for_site(code, settings) for code in dict.fromkeys(codes or settings.site.languages)]
