"""Where a run has got to. It travels as log records, so any caller can show it or ignore it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

STAGES = ("read", "store", "history", "maintenance", "replacement", "summary", "exports", "documents")

logger = logging.getLogger("siyana.progress")


def announce(stage: str) -> None:
    logger.info(stage)


@contextmanager
def on_each_stage(tell: Callable[[str], object]) -> Iterator[None]:
    class Stages(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            tell(record.getMessage())

    handler = Stages()
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    logger.propagate = False
    try:
        yield
    finally:
        logger.removeHandler(handler)
