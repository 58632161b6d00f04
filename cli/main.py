"""The `siyana` command. Each command's module imports the heavy libraries only when it runs."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib import import_module

from ..domain.errors import SiyanaError
from .terminal import Terminal

COMMAND_MODULES = ("monthly", "init", "check", "loads", "study", "operations")
EXIT_INTERRUPTED = 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="siyana",
        description="Availability, maintenance intervals and replacement years from your own records.",
        epilog="New here? Try `siyana demo`, then `siyana init my-site`.",
    )
    parser.add_argument("--version", action="store_true", help="print the version and stop")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMAND_MODULES:
        try:
            module = import_module(f".{name}", __package__)
        except ModuleNotFoundError:
            continue
        module.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe defaults to a code page that cannot hold Arabic.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    parser = build_parser()
    arguments = parser.parse_args(argv)
    if arguments.version:
        from ..domain.version import version

        print(f"siyana {version()}")
        return 0
    if "execute" not in arguments:
        parser.print_help()
        return 0
    terminal = Terminal(getattr(arguments, "lang", None))
    try:
        return arguments.execute(arguments, terminal) or 0
    except SiyanaError as error:
        terminal.fail(error.finding)
        return error.exit_code
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
