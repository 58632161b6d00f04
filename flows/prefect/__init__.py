"""Prefect flows over the steps of a run, and the server that they report to.

Prefect reads its environment when first imported, so that is prepared here, before any module below.
"""

import os

PRIVATE = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
# The log is in Prefect's UI. At the terminal it would bury our own messages under tracebacks.
_QUIET = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
}

os.environ.update({**_QUIET, **os.environ, **PRIVATE})
