"""One run without PDFs, with the CPU time of each stage and the peak memory by its end. Needs a Unix.

python -m benchmarks.stages SITE OUT
"""

import logging
import resource
import sys
from pathlib import Path

from siyana.domain.settings import find_settings
from siyana.flows import RunRequest, run_month
from siyana.flows.runtime.progress import logger

RSS_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024


class StageClock(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._stage, self._spent = "start-up", 0.0

    def emit(self, record: logging.LogRecord) -> None:
        self.begin(record.getMessage())

    def begin(self, stage: str) -> None:
        own, children = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        spent = own.ru_utime + own.ru_stime + children.ru_utime + children.ru_stime
        print(self._stage, spent - self._spent, own.ru_maxrss * RSS_UNIT_BYTES / 1e9, sep="\t", flush=True)
        self._stage, self._spent = stage, spent


def main() -> None:
    site, out = map(Path, sys.argv[1:])
    clock = StageClock()
    logger.addHandler(clock)
    logger.setLevel(logging.INFO)
    run_month(
        RunRequest(
            (site,), find_settings([site]), warehouse=out / "site.duckdb", out=out / "report", pdf=False
        )
    )
    clock.begin("done")


if __name__ == "__main__":
    main()
