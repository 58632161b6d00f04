"""Times each feature through the command line, Python and the app, on the example sites and on large ones.

python -m benchmarks.features [--copies 100] [--sites hospital factory]

Each time is also given over its yardstick: for a command, DuckDB loading the site's log in a new process;
for a call, a full analysis; and for a page, the list of studies, which reads no record. Needs a Unix.
"""

import argparse
import sys
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from siyana.app.server import listen
from siyana.flows import open_site
from siyana.flows.run.opening import Site

from .grown_site import grow
from .speed import DUCKDB_FLOOR, python, siyana

MACHINES = {"hospital": "DIAL-04", "factory": "L1-FIL"}
Times = Iterator[tuple[str, float]]  # the first is the yardstick


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def commands(folder: Path, machine: str) -> Times:
    log, out = folder / "simulated-jobs.csv", folder.with_name("out")
    kept = ("--config", folder / "siyana.toml", "--warehouse", folder / "warehouse.duckdb")
    yield "DuckDB loading the log", python("-c", DUCKDB_FLOOR, log, folder.with_name("floor.duckdb")).seconds
    for name, arguments in {
        "check": ("check", folder),
        "run --no-pdf": ("run", folder, *kept, "--out", out, "--no-pdf"),
        "run": ("run", folder, *kept, "--out", out),
        "report --period": ("report", *kept, "--period", "2025-Q4", "--out", out.with_name("quarter")),
        "report --machine": ("report", *kept, "--machine", machine, "--out", out.with_name("machine")),
        "quote": ("quote", machine, 9000, folder),
    }.items():
        yield f"`siyana {name}`", siyana(*arguments).seconds


def calls(folder: Path, machine: str) -> Times:
    site, found = open_site(folder), []
    yield "`site.analyse()`", seconds(lambda: found.append(site.analyse()))
    for name, change in {
        "price": {"machines": {machine: {"failure_cost": 9000}}},
        "decision": {"decision": [{"machine": machine, "outcome": "changed", "interval_days": 45}]},
    }.items():
        checked = type(site.settings).model_validate(change)
        changed = Site(site.settings.model_copy(update={key: getattr(checked, key) for key in change}))
        yield f"The same, after a changed {name}", seconds(partial(changed.analyse, before=found[0]))
    yield "`analysis.sheet(id)`", seconds(partial(found[0].sheet, machine))


def pages(folder: Path, machine: str) -> Times:
    server = listen(folder)
    threading.Thread(target=server.serve, daemon=True).start()
    with httpx.Client(base_url=server.address.partition("/?")[0], trust_env=False, timeout=600) as client:
        client.get(server.address)
        client.get("/machines")
        while server.workspace.is_busy:
            time.sleep(0.1)
        client.get("/studies")
        for page in (
            *("/studies", "/report", "/review", "/targets", "/machines", "/decisions", "/types", "/register"),
            *("/files", "/history", "/lines", "/lines?id=ID&fewer_failures=50", "/machine?id=ID"),
            *("/what-if?id=ID&interval_days=45", "/quote?id=ID&amount=9000"),
        ):
            address = page.replace("ID", machine)
            yield f"Page `{page}`", seconds(lambda address=address: client.get(address).raise_for_status())
    server.stop()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 100], help="of each example in one site")
    parser.add_argument("--sites", nargs="+", choices=MACHINES, default=list(MACHINES))
    arguments, rows = parser.parse_args(), dict[str, list[str]]()
    sites = [(example, copies) for example in arguments.sites for copies in arguments.copies]
    for example, copies in sites:
        with TemporaryDirectory() as scratch:
            folder = grow(example, copies, Path(scratch, "site"))
            for interface in (commands, calls, pages):
                times = list(interface(folder, MACHINES[example]))
                for name, spent in times:
                    print(example, copies, name, f"{spent:.2f}", file=sys.stderr)
                    rows.setdefault(name, []).append(f"{spent:.2f} s ({spent / times[0][1]:.2g})")
    print("| Work | " + " | ".join(f"{example} × {copies}" for example, copies in sites) + " |")
    print("|---" * (len(sites) + 1) + "|")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
