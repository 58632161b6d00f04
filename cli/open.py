"""`siyana open`: the local web app."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from .terminal import Terminal


def register(commands: Any) -> None:
    parser = commands.add_parser("open", help="work on a site in the browser")
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(), metavar="FOLDER", help="default: this folder"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--port", type=int, default=0, help="default: any free one")
    parser.add_argument("--lang", metavar="ar|en", help="the language to start in")
    parser.set_defaults(execute=_open)


def _open(arguments: Namespace, terminal: Terminal) -> None:
    import threading
    import webbrowser

    from ..app.server import listen
    from ..flows.run.starting import ensure_settings

    server = listen(arguments.folder, arguments.port)
    ensure_settings(arguments.folder, terminal.language.code)
    address = server.address + (f"&lang={terminal.language.code}" if arguments.lang else "")
    terminal.say("app.listening", folder=str(arguments.folder.resolve()))
    terminal.line(address)
    terminal.say("app.keep_open")
    if not arguments.no_browser:
        # Some systems wait until the browser is closed.
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.serve()
