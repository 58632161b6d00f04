"""Times Siyana beside its peers, in one run, and prints the tables of docs/speed.md.

python -m benchmarks.speed [PART ...] [--huge] [--machines N]

Needs a Unix. Each command runs as a user would run it, in a new process. CPU time, which a busy machine
disturbs less, is given beside the wall clock.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from . import fits

MACHINES = 10_000
PEER_SAMPLE = 200
ROUNDS = 5  # of which the middle one is reported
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
began, used = time.perf_counter(), time.process_time()
ingest_step(request)
print(time.perf_counter() - began, time.process_time() - used)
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
TIME_THE_CHANGES = """
import sys, time
from siyana.flows import ingest_step, open_site
site = open_site(sys.argv[1])
ingest_step(site.request())
settings, before = site.settings_file.read_text(encoding="utf-8"), None
price = "[machines.M-000005]\\nfailure_cost = 9000"
decision = price + "\\n[[decision]]\\nasset_type = 'Type 1'\\noutcome = 'changed'\\ninterval_days = 45"
for change in ("", price, decision):
    site.settings_file.write_text(settings + change, encoding="utf-8")
    began, used = time.perf_counter(), time.process_time()
    before = open_site(site.folder).analyse(before=before)
    print(time.perf_counter() - began, time.process_time() - used)
"""

Row = tuple[str, str]  # the work, and what was measured


@dataclass(frozen=True)
class Timing:
    seconds: float
    cpu_seconds: float  # of all its threads, and the processes that it waited for
    gigabytes: float = 0  # peak resident memory
    printed: str = ""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} s of CPU)"


def python(*arguments: object) -> Timing:
    began = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        printed = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    unit_bytes = 1 if sys.platform == "darwin" else 1024
    cpu_seconds = usage.ru_utime + usage.ru_stime
    return Timing(time.perf_counter() - began, cpu_seconds, usage.ru_maxrss * unit_bytes / 1e9, printed)


def siyana(*arguments: object) -> Timing:
    return python("-m", "siyana.cli", *arguments)


def simulated(folder: Path, machines: int) -> Path:
    # In a process of its own, or its memory would count toward the peak of every later child.
    if not folder.exists():
        python("-m", "benchmarks.large_site", machines, folder)
    return folder


def whole_run(site: Path, afresh: bool = False) -> Timing:
    if afresh:
        shutil.rmtree(f"{site}-out", ignore_errors=True)
        for warehouse in site.parent.glob(f"{site.name}.*duckdb"):
            warehouse.unlink()
    return siyana("run", site, "--no-pdf", "--out", f"{site}-out", "--warehouse", f"{site}.duckdb")


def lifelines_loop(site: Path, machines: int) -> Timing:
    """Fits lives cut from the CSV by pandas alone, and checks them against machines.csv."""
    ours = pd.read_csv(f"{site}-out/machines.csv", index_col="asset_id").sample(PEER_SAMPLE, random_state=0)
    jobs = duckdb.execute(
        "FROM read_csv(?) WHERE list_contains(?, asset_id) ORDER BY start",
        [str(site / "jobs.csv"), ours.index.tolist()],
    ).df()
    fits.by_lifelines(np.arange(1.0, 9), np.ones(8, bool))  # the import is not part of a fit
    spent = np.zeros(2)
    for asset_id, own in jobs.groupby("asset_id"):
        ended = own["start"].shift(-1).fillna(pd.Timestamp("2026-01-01"))
        hours = ((ended - own["end"]) / pd.Timedelta(hours=1)).to_numpy()
        failed = (own["kind"].shift(-1) == "corrective").to_numpy()
        began = time.perf_counter(), time.process_time()
        theirs = fits.by_lifelines(hours[hours > 0], failed[hours > 0])
        spent += np.subtract((time.perf_counter(), time.process_time()), began)
        if not np.allclose(theirs, ours.loc[asset_id, ["own_shape", "own_scale_hours"]].tolist(), rtol=1e-3):
            raise SystemExit(f"lifelines disagrees on {asset_id}, so the times cannot be compared")
    return Timing(*spent * machines / PEER_SAMPLE)


def fit_rows() -> Iterator[Row]:
    result = fits.measure()
    for name, peer in result["peers"].items():
        measured = (
            f"{result['seconds']:.3f} s against {peer['seconds']:.1f} s: {peer['ratio']:,.0f} times faster"
        )
        yield f"10,000 Weibull fits, beside {name}", measured


def run_rows(scratch: Path, machines: int) -> Iterator[Row]:
    small = whole_run(simulated(scratch / "small", machines // 10))
    site = simulated(scratch / "large", machines)
    rounds = [(whole_run(site, afresh=True), lifelines_loop(site, machines)) for _ in range(ROUNDS)]
    rounds.sort(key=lambda pair: pair[1].seconds / pair[0].seconds)
    ratios, (large, peer) = [peer.seconds / ours.seconds for ours, peer in rounds], rounds[ROUNDS // 2]
    ratio, cpu_ratio = ratios[ROUNDS // 2], peer.cpu_seconds / large.cpu_seconds
    measured = f"{large} against {peer}: {ratio:.1f} times faster ({cpu_ratio:.0f} in CPU)"
    measured += f", and {ratios[0]:.1f} to {ratios[-1]:.1f} over {ROUNDS} rounds"
    yield f"Whole run of {machines:,} machines, beside lifelines' fits alone", measured
    yield "Its peak memory", f"{large.gigabytes:.2f} GB"
    time_ratio, memory_ratio = large.seconds / small.seconds, large.gigabytes / small.gigabytes
    measured = f"{time_ratio:.1f} times the time, {memory_ratio:.1f} times the memory"
    yield "From a tenth of that size", measured


def duckdb_rows(scratch: Path, machines: int) -> Iterator[Row]:
    site = simulated(scratch / "large", machines)
    ours, floor = (
        whole_run(site, afresh=True),
        python("-c", DUCKDB_FLOOR, site / "jobs.csv", scratch / "floor.duckdb"),
    )
    ratios = f"{ours.seconds / floor.seconds:.0f} times ({ours.cpu_seconds / floor.cpu_seconds:.0f} in CPU)"
    measured = f"{ours} against {floor}: {ratios}, in {ours.gigabytes:.2f} GB"
    yield "Whole run, beside DuckDB loading and grouping the file", measured


def change_rows(scratch: Path, machines: int) -> Iterator[Row]:
    site = shutil.copytree(simulated(scratch / "large", machines), scratch / "changed")
    printed = python("-c", TIME_THE_CHANGES, site).printed
    whole, *changes = (Timing(*map(float, line.split())) for line in printed.splitlines())
    for name, part in zip(("price", "decision"), changes, strict=True):
        shares = f"{part.seconds / whole.seconds:.0%} ({part.cpu_seconds / whole.cpu_seconds:.0%} in CPU)"
        measured = f"{part} against {whole}: {shares}"
        yield f"A changed {name}, beside a full analysis", measured


def huge_rows(scratch: Path, machines: int) -> Iterator[Row]:
    """The second month's run has the first one's advice, plan and calendar to hold too."""
    site, held_back = scratch / "huge", scratch / "huge-new"
    python("-m", "benchmarks.large_site", 10 * machines, site, "--hold-back", held_back)
    for month in ("first", "second"):
        huge = whole_run(site)
        work = f"Peak memory for {10 * machines:,} machines, in their {month} month"
        yield work, f"{huge.gigabytes:.2f} GB, in {huge}"
        shutil.copytree(held_back, site, dirs_exist_ok=True)


def stage_rows(scratch: Path, machines: int) -> Iterator[Row]:
    printed = python(
        "-m", "benchmarks.stages", simulated(scratch / "large", machines), scratch / "stages"
    ).printed
    stages = [
        (stage, *map(float, figures))
        for stage, *figures in (line.split("\t") for line in printed.splitlines())
    ]
    whole = sum(seconds for _, seconds, _ in stages)
    for stage, seconds, gigabytes in stages:
        measured = f"{seconds:.1f} s of CPU: {seconds / whole:.0%}. Peak so far: {gigabytes:.2f} GB"
        yield f"Stage: {stage}", measured


def ingest_command(site: Path, warehouse: Path) -> Timing:
    return siyana("ingest", site, "--warehouse", warehouse)


def ingest_alone(site: Path, warehouse: Path) -> Timing:
    return Timing(*map(float, python("-c", TIME_THE_INGEST, site, warehouse).printed.split()))


def new_month_rows(scratch: Path, machines: int) -> Iterator[Row]:
    site, held_back, warehouse = scratch / "monthly", scratch / "new", scratch / "monthly.duckdb"
    jobs = int(python("-m", "benchmarks.large_site", machines, site, "--hold-back", held_back).printed)
    log, whole_log = site / "jobs.csv", simulated(scratch / "large", machines) / "jobs.csv"
    earlier_log = shutil.copy(log, scratch / "earlier.csv")

    def add_a_file() -> Path:
        return shutil.copytree(held_back, site, dirs_exist_ok=True)

    def forget_the_rest() -> Path:
        warehouse.unlink()
        return held_back

    def export_all_again() -> Path:
        shutil.copy(whole_log, log)
        return site

    def one_round(
        ingest: Callable[[Path, Path], Timing], arrive: Callable[[], Path]
    ) -> tuple[Timing, Timing]:
        for file in (warehouse, *site.glob("jobs-*.csv")):
            file.unlink(missing_ok=True)
        shutil.copy(earlier_log, log)
        full = ingest(site, warehouse)
        return ingest(arrive(), warehouse), full

    for work, ingest, arrive in (
        (f"Ingest of a new month's {jobs:,} jobs, beside the full load", ingest_alone, add_a_file),
        ("The same, as whole commands", ingest_command, add_a_file),
        ("The same, into an empty warehouse", ingest_command, forget_the_rest),
        ("The same, when the whole log is exported again", ingest_command, export_all_again),
    ):
        rounds = [one_round(ingest, arrive) for _ in range(ROUNDS)]
        rounds.sort(key=lambda pair: pair[0].seconds / pair[1].seconds)
        shares, (part, whole) = [month.seconds / full.seconds for month, full in rounds], rounds[ROUNDS // 2]
        share = shares[ROUNDS // 2]
        measured = (
            f"{part} against {whole}: {share:.0%}, and {shares[0]:.0%} to {shares[-1]:.0%} in all rounds"
        )
        yield work, measured


def document_rows(scratch: Path, machines: int) -> Iterator[Row]:
    demo = siyana("demo", "--out", scratch / "demo", "--warehouse", scratch / "demo.duckdb")
    yield "`siyana demo`", str(demo)
    if not (scratch / "large.duckdb").exists():
        whole_run(simulated(scratch / "large", machines))
    hospital = Path(__file__).resolve().parents[1] / "examples" / "hospital"
    few, many = (
        float(python("-c", TIME_THE_PDFS, site, scratch / warehouse, scratch / "pdfs").printed)
        for site, warehouse in ((hospital, "demo.duckdb"), (scratch / "large", "large.duckdb"))
    )
    measured = f"{many:.1f} s against {few:.1f} s: {many / few:.1f} times"
    yield f"Both PDFs for {machines:,} machines, beside the demo's", measured


def start_up_rows() -> Iterator[Row]:
    ours = min(siyana("--help").seconds for _ in range(5))
    stack = min(python("-c", WHOLE_STACK).seconds for _ in range(2))
    measured = f"{ours:.2f} s against {stack:.1f} s: {ours / stack:.0%}"
    yield "`siyana --help`, beside importing the stack", measured


PARTS: dict[str, Callable[[Path, int], Iterator[Row]]] = {
    "start-up": lambda *_: start_up_rows(),
    "duckdb": duckdb_rows,
    "changes": change_rows,
    "run": run_rows,
    "month": new_month_rows,
    "documents": document_rows,
    "fits": lambda *_: fit_rows(),
    "stages": stage_rows,
    "huge": huge_rows,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all but huge"
    )
    parser.add_argument("--huge", action="store_true", help="also run ten times as many machines")
    parser.add_argument("--machines", type=int, default=MACHINES, help="each has about 100 jobs")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    chosen = {*(arguments.parts or set(PARTS) - {"huge"}), *["huge"] * arguments.huge}
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured |\n|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for part in (part for name, part in PARTS.items() if name in chosen):
            for work, measured in part(Path(scratch), arguments.machines):
                print(f"| {work} | {measured} |", flush=True)


if __name__ == "__main__":
    main()
