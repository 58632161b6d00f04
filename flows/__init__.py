"""The steps of a monthly run, and the Prefect flows over them."""

from .request import RunRequest
from .steps import Outputs, RunOutcome, analysis_step, ingest_step, report_step, run_month

__all__ = ["Outputs", "RunOutcome", "RunRequest", "analysis_step", "ingest_step", "report_step", "run_month"]
