"""One run, taken directly or under Prefect."""

from .delivery.cycle import Cycle, Route, notice_on_failure, run_once
from .prefect.configured import configured_api_url
from .run.request import RunRequest
from .run.steps import RunOutcome
from .runtime.faults import PrefectDownError


def wants_prefect() -> bool:
    return configured_api_url() is not None


def run_and_deliver(request: RunRequest, *, prefect: bool, deliver: bool = True) -> RunOutcome:
    """What was delivered or withheld joins the outputs' findings. A delivery that fails raises."""
    cycle = _under_prefect(request, deliver) if prefect else run_once(request, Route(), deliver=deliver)
    if cycle.fault:
        raise cycle.fault
    return cycle.outcome.telling(cycle.deliveries)


def _under_prefect(request: RunRequest, deliver: bool) -> Cycle:
    from .prefect.monthly import run_month_flow
    from .prefect.session import prefect_session

    def needs_no_notice(error: Exception) -> bool:
        # The flow sends its own notice for any fault but that of Prefect itself.
        return not (deliver and isinstance(error, PrefectDownError))

    with notice_on_failure(request.settings, request.month, unless=needs_no_notice), prefect_session():
        return run_month_flow(request, deliver=deliver)
