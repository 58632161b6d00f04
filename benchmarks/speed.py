"""Times Siyana beside its peers, in one run, and prints the tables of docs/speed.md.

python -m benchmarks.speed [--huge]

Needs a Unix. Each command runs as a user would run it, in a new process, and is timed by the wall clock.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from . import fits

MACHINES = 10_000
PEER_SAMPLE = 200
WHOLE_STACK = "import pandas, duckdb, lifelines, statsmodels.api, jinja2, weasyprint, prefect.flows"
DUCKDB_FLOOR = (
    "import sys, duckdb; c = duckdb.connect(sys.argv[2]);"
    "c.execute('CREATE TABLE jobs AS FROM read_csv(?)', [sys.argv[1]]);"
    "c.sql('SELECT asset_id, count(*), sum(cost) FROM jobs GROUP BY 1').fetchall()"
)
TIME_THE_INGEST = """
import sys, time
from pathlib import Path
import siyana.ingest
from siyana.domain.settings import find_settings
from siyana.flows import RunRequest, ingest_step
site, warehouse = map(Path, sys.argv[1:])
request = RunRequest((site,), find_settings([site]), warehouse=warehouse)
began = time.perf_counter()
ingest_step(request)
print(time.perf_counter() - began)
"""
TIME_THE_PDFS = """
import sys, time
from pathlib import Path
from siyana.domain.settings import find_settings
from siyana.flows import RunRequest, analysis_step
from siyana.render.pdf import write_reports
site, warehouse, out = map(Path, sys.argv[1:])
settings = find_settings([site])
report = analysis_step(RunRequest(settings=settings, warehouse=warehouse))
began = time.perf_counter()
write_reports(report, settings, ("ar", "en"), out)
print(time.perf_counter() - began)
"""

Row = tuple[str, str, str, bool | None]  # the work, what was measured, the target, and whether it is met


@dataclass(frozen=True)
class Timing:
    seconds: float
    gigabytes: float  # peak resident memory
    printed: str

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.gigabytes:.2f} GB"


def python(*arguments: object) -> Timing:
    began = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        printed = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    unit_bytes = 1 if sys.platform == "darwin" else 1024
    return Timing(time.perf_counter() - began, usage.ru_maxrss * unit_bytes / 1e9, printed)


def siyana(*arguments: object) -> Timing:
    return python("-m", "siyana.cli", *arguments)


def simulated(folder: Path, machines: int) -> Path:
    # In a process of its own, or its memory would count toward the peak of every later child.
    python("-m", "benchmarks.large_site", machines, folder)
    return folder


def whole_run(site: Path) -> Timing:
    return siyana("run", site, "--no-pdf", "--out", f"{site}-out", "--warehouse", f"{site}.duckdb")


def lifelines_seconds_a_machine(site: Path) -> float:
    """Fits lives cut from the CSV by pandas alone, and checks them against machines.csv."""
    ours = pd.read_csv(f"{site}-out/machines.csv", index_col="asset_id").sample(PEER_SAMPLE, random_state=0)
    jobs = duckdb.execute(
        "FROM read_csv(?) WHERE list_contains(?, asset_id) ORDER BY start",
        [str(site / "jobs.csv"), ours.index.tolist()],
    ).df()
    fits.by_lifelines(np.arange(1.0, 9), np.ones(8, bool))  # the import is not part of a fit
    spent = 0.0
    for asset_id, own in jobs.groupby("asset_id"):
        ended = own["start"].shift(-1).fillna(pd.Timestamp("2026-01-01"))
        hours = ((ended - own["end"]) / pd.Timedelta(hours=1)).to_numpy()
        failed = (own["kind"].shift(-1) == "corrective").to_numpy()
        began = time.perf_counter()
        theirs = fits.by_lifelines(hours[hours > 0], failed[hours > 0])
        spent += time.perf_counter() - began
        if not np.allclose(theirs, ours.loc[asset_id, ["own_shape", "own_scale_hours"]].tolist(), rtol=1e-3):
            raise SystemExit(f"lifelines disagrees on {asset_id}, so the times cannot be compared")
    return spent / PEER_SAMPLE


def fit_rows() -> Iterator[Row]:
    result = fits.measure()
    for name, peer in result["peers"].items():
        target = 1000 if name == "lifelines" else 20
        measured = (
            f"{result['seconds']:.3f} s against {peer['seconds']:.1f} s: {peer['ratio']:,.0f} times faster"
        )
        yield f"10,000 Weibull fits, beside {name}", measured, f"{target:,} times", peer["ratio"] >= target


def run_rows(scratch: Path, huge: bool) -> Iterator[Row]:
    small = whole_run(simulated(scratch / "small", MACHINES // 10))
    site = simulated(scratch / "large", MACHINES)
    large = whole_run(site)
    peer = lifelines_seconds_a_machine(site) * MACHINES
    floor = python("-c", DUCKDB_FLOOR, site / "jobs.csv", scratch / "floor.duckdb").seconds
    measured = f"{large.seconds:.1f} s against {peer:.0f} s: {peer / large.seconds:.0f} times faster"
    yield (
        "Whole run of a million jobs, beside lifelines' fits alone",
        measured,
        "30 times",
        peer >= 30 * large.seconds,
    )
    yield "Its peak memory", f"{large.gigabytes:.2f} GB", "under 2 GB", large.gigabytes < 2
    yield (
        "The same, beside DuckDB loading and grouping",
        f"{large.seconds / floor:.0f} times its {floor:.1f} s",
        "",
        None,
    )
    yield _growth("From 1,000 to 10,000 machines", small, large)
    if huge:
        yield _growth(
            "From 10,000 to 100,000 machines", large, whole_run(simulated(scratch / "huge", 10 * MACHINES))
        )


def _growth(work: str, small: Timing, large: Timing) -> Row:
    time_ratio, memory_ratio = large.seconds / small.seconds, large.gigabytes / small.gigabytes
    measured = f"{time_ratio:.1f} times the time, {memory_ratio:.1f} times the memory ({large})"
    return work, measured, "at most 12 and 10", time_ratio <= 12 and memory_ratio <= 10


def new_month_rows(scratch: Path) -> Iterator[Row]:
    """The new file joins the old ones in the site's folder, which is read whole again."""
    site, held_back = scratch / "monthly", scratch / "new"
    jobs = int(python("-m", "benchmarks.large_site", MACHINES, site, "--hold-back", held_back).printed)
    full = python("-c", TIME_THE_INGEST, site, scratch / "monthly.duckdb")
    shutil.copytree(held_back, site, dirs_exist_ok=True)
    added = python("-c", TIME_THE_INGEST, site, scratch / "monthly.duckdb")
    for work, part, whole in (
        (
            f"Ingest of a new month's {jobs:,} jobs, beside the full load",
            float(added.printed),
            float(full.printed),
        ),
        ("The same, with Python's start-up and imports", added.seconds, full.seconds),
    ):
        yield (
            work,
            f"{part:.1f} s against {whole:.1f} s: {part / whole:.0%}",
            "at most 20%",
            part <= whole / 5,
        )


def document_rows(scratch: Path) -> Iterator[Row]:
    demo = siyana("demo", "--out", scratch / "demo", "--warehouse", scratch / "demo.duckdb")
    yield "`siyana demo`", f"{demo.seconds:.1f} s", "about 20 s", demo.seconds < 22
    hospital = Path(__file__).resolve().parents[1] / "examples" / "hospital"
    few, many = (
        float(python("-c", TIME_THE_PDFS, site, scratch / warehouse, scratch / "pdfs").printed)
        for site, warehouse in ((hospital, "demo.duckdb"), (scratch / "large", "large.duckdb"))
    )
    measured = f"{many:.1f} s against {few:.1f} s: {many / few:.1f} times"
    yield "Both PDFs for 10,000 machines, beside the demo's", measured, "at most twice", many <= 2 * few


def start_up_rows() -> Iterator[Row]:
    ours = min(siyana("--help").seconds for _ in range(5))
    stack = min(python("-c", WHOLE_STACK).seconds for _ in range(2))
    measured = f"{ours:.2f} s against {stack:.1f} s: {ours / stack:.0%}"
    yield "`siyana --help`, beside importing the stack", measured, "at most 10%", ours <= stack / 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--huge", action="store_true", help="also run 100,000 machines and ten million jobs")
    huge = parser.parse_args().huge
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for rows in (
            start_up_rows(),
            run_rows(scratch, huge),
            new_month_rows(scratch),
            document_rows(scratch),
            fit_rows(),
        ):
            for work, measured, target, met in rows:
                verdict = {True: "yes", False: "**no**", None: ""}[met]
                print(f"| {work} | {measured} | {target} | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
