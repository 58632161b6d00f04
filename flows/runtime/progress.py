"""Where a run has got to. It travels as log records, so any caller can show it or ignore it."""

import logging

STAGES = ("read", "store", "history", "maintenance", "replacement", "summary", "exports", "documents")

logger = logging.getLogger("siyana.progress")


def announce(stage: str) -> None:
    logger.info(stage)
