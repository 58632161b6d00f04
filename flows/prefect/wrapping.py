"""What every task and flow here has in common."""

from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

from prefect import Flow, Task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State

from ...domain.errors import PassingError
from ...domain.settings.operations import Schedule
from ...domain.version import version

Value = TypeVar("Value")
Arguments = ParamSpec("Arguments")


class Sealed(Generic[Value]):
    """Prefect walks, copies and uploads what it can see into. Of this it stores only the class's name."""

    __slots__ = ("value",)

    def __init__(self, value: Value) -> None:
        self.value = value


def flow(name: str) -> Callable[[Callable[Arguments, Value]], Flow[Arguments, Value]]:
    """These options beat any defaults in the user's Prefect profile."""
    return lambda function: Flow(
        function, name=name, version=version(), retries=0, persist_result=False, validate_parameters=False
    )


def task(name: str) -> Callable[[Callable[Arguments, Value]], Task[Arguments, Value]]:
    return lambda function: Task(
        function, name=name, cache_policy=NO_CACHE, persist_result=False, retry_condition_fn=_is_passing
    )


def retrying(work: Task[Arguments, Value], schedule: Schedule) -> Task[Arguments, Value]:
    delays = [schedule.retry_seconds * 2**attempt for attempt in range(schedule.retries)]
    return work.with_options(retries=schedule.retries, retry_delay_seconds=delays or 0)


def _is_passing(task: Any, task_run: Any, state: State[Any]) -> bool:
    return isinstance(state.result(raise_on_failure=False), PassingError)
