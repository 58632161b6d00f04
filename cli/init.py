"""`siyana init`: a new site's folder."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from .terminal import Terminal


def register(commands: Any) -> None:
    parser = commands.add_parser("init", help="make a site folder, with settings and a workbook to fill in")
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(), metavar="DIR", help="default: this folder"
    )
    parser.add_argument("--lang", metavar="ar|en", help="the language of this and the site's later messages")
    parser.set_defaults(execute=_init)


def _init(arguments: Namespace, terminal: Terminal) -> None:
    from ..flows.run.starting import write_launcher
    from ..ingest.starter import start_site

    files = start_site(arguments.folder, terminal.language.code)
    launcher, files[launcher] = write_launcher(arguments.folder)
    for path, is_new in files.items():
        terminal.say("init.written" if is_new else "init.kept", file=str(path))
    terminal.say("init.next", folder=str(arguments.folder))
    terminal.say("app.double_click", file=launcher.name)
