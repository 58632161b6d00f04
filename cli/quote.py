"""`siyana quote`: repair or replace, for a quote in hand."""

import math
from argparse import ArgumentTypeError, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .asking import until_answered
from .terminal import Terminal

if TYPE_CHECKING:
    from ..domain.settings import Settings


def register(commands: Any) -> None:
    parser = commands.add_parser("quote", help="say whether a repair is worth its quote")
    parser.add_argument("machine", metavar="ID", help="the machine")
    parser.add_argument("amount", type=_amount, metavar="AMOUNT", help="the quote, in the site's currency")
    parser.add_argument(
        "paths", nargs="*", type=Path, metavar="PATH", help="the site's folder (default: this one)"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="also write a page for the purchase request")
    parser.add_argument("--config", type=Path, metavar="FILE", help="settings (default: siyana.toml)")
    parser.add_argument("--warehouse", type=Path, metavar="FILE", help="the file that holds the history")
    parser.add_argument(
        "--lang", metavar="ar,en", help="the page's languages; one alone is also the answer's"
    )
    parser.set_defaults(execute=_execute)


def _amount(text: str) -> float:
    from ..app.typed import typed_number
    from ..domain.errors import InputError

    try:
        amount = typed_number(text, "AMOUNT")
    except InputError:
        amount = math.nan
    if not 0 < amount < 1e15:
        raise ArgumentTypeError(f"{text!r} is no amount of money; write it as 15000 or 15,000.50")
    return amount


def _execute(arguments: Namespace, terminal: Terminal) -> None:
    from ..domain.i18n.language import Language
    from ..flows.run.quoting import quote_from_records
    from ..flows.run.request import RunRequest
    from .progress import showing_progress

    def answer(settings: "Settings") -> None:
        codes = tuple(filter(None, (code.strip().lower() for code in (arguments.lang or "").split(","))))
        paths = tuple(arguments.paths or [settings.path(".")])
        request = RunRequest(paths, settings, warehouse=arguments.warehouse, languages=codes)
        languages = [Language.for_site(code, settings) for code in request.report_languages]
        with showing_progress(terminal.language):
            quote = quote_from_records(request, arguments.machine, arguments.amount)
        words = quote.words(terminal.language)
        terminal.line(words["headline"])
        if words["firmness"]:
            terminal.say("quote.firmness", firmness=words["firmness"])
        terminal.line(" ".join(words["reasons"]))
        if arguments.out:
            files, findings = quote.write(languages, arguments.out)
            terminal.say("study.written", files=list(map(str, files)))
            for finding in findings:
                terminal.tell(finding)

    until_answered(arguments, terminal, answer)
