"""The steps of a monthly run, and the Prefect flows over them."""

from .run.opening import Site, open_site
from .run.request import RunRequest
from .run.steps import Outputs, RunOutcome, analysis_step, ingest_step, report_step, run_month

__all__ = [
    "Outputs",
    "RunOutcome",
    "RunRequest",
    "Site",
    "analysis_step",
    "ingest_step",
    "open_site",
    "report_step",
    "run_month",
]
