"""What every case file shares. The limits keep a study quick and its arithmetic in range."""

from collections.abc import Sized
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from ..errors import InputError
from ..validation import Section

LARGEST = 1e15
SMALLEST = 1e-12
MOST_YEARS = 200
MOST_PERIODS = 10_000
MOST_LIVES = 100_000
MOST_MACHINES = 100_000

Item = TypeVar("Item")


def _no_flag(value: Any) -> Any:
    """Inside a list, `true` would otherwise be read as 1."""
    if isinstance(value, bool):
        raise InputError("settings.not_a_flag")
    return value


def _measurable(value: float) -> float:
    if 0 < abs(value) < SMALLEST:
        raise InputError("case.too_small", value=f"{value:g}")
    return value


def at_most(limit: int, *, may_be_empty: bool = False) -> BeforeValidator:
    """Checks a list's length before any of its entries."""

    def check(values: Any) -> Any:
        if isinstance(values, Sized) and not isinstance(values, str):
            if len(values) > limit:
                raise InputError("case.too_long", length=len(values), limit=limit)
            if not len(values) and not may_be_empty:
                raise InputError("case.empty")
        return values

    return BeforeValidator(check)


_NO_FLAG, _MEASURABLE = BeforeValidator(_no_flag), AfterValidator(_measurable)
Signed = Annotated[float, Field(ge=-LARGEST, le=LARGEST), _NO_FLAG, _MEASURABLE]
Amount = Annotated[float, Field(ge=0, le=LARGEST, allow_inf_nan=False), _NO_FLAG, _MEASURABLE]
Positive = Annotated[float, Field(gt=0, le=LARGEST), _NO_FLAG, _MEASURABLE]
Chance = Annotated[float, Field(ge=0, le=1), _NO_FLAG]
Rate = Annotated[float, Field(ge=0, lt=1)]
Years = Annotated[int, Field(ge=1, le=MOST_YEARS)]
Age = Annotated[int, Field(ge=0, le=MOST_YEARS)]
ByPeriod = Annotated[tuple[Item, ...], at_most(MOST_PERIODS)]


class Case(Section):
    kind: str
    title: str | None = None
    title_ar: str | None = None
    unit: str | None = None

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def require_one_of(self, *keys: str) -> None:
        given = self.given(*keys)
        if len(given) != 1:
            raise InputError("case.only_one_of" if given else "case.one_of", keys=given or list(keys))

    def require_together(self, *keys: str) -> None:
        given = self.given(*keys)
        if given and len(given) < len(keys):
            raise InputError("case.needs", key=given[0], other=next(key for key in keys if key not in given))
