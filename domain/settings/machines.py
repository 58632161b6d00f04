"""[types.NAME] and [safety]: what holds for a machine unless the register says otherwise."""

from datetime import date, datetime, time
from typing import Any, Literal

from pydantic import Field, NaiveDatetime, NonNegativeFloat, PositiveFloat, ValidationInfo, field_validator

from ..text import fold
from ..validation import Section

_CRITICALITY = {
    fold(word): level
    for level, words in (
        ("critical", ("critical", "high", "A", "life support", "life-support", "حرج", "حرجة", "عالية")),
        ("normal", ("normal", "medium", "low", "B", "C", "عادي", "عادية", "متوسطة", "منخفضة")),
    )
    for word in words
}


class TypeDefaults(Section):
    name: str | None = None
    name_ar: str | None = None
    department: str | None = None
    criticality: Literal["critical", "normal"] | None = None
    in_service: NaiveDatetime | None = None
    retired: NaiveDatetime | None = None
    observed_from: NaiveDatetime | None = None
    observed_to: NaiveDatetime | None = None
    hours_per_day: float | None = Field(default=None, gt=0, le=24)
    calendar: str | None = None
    purchase_price: NonNegativeFloat | None = None
    replacement_price: NonNegativeFloat | None = None
    salvage_value: NonNegativeFloat | None = None
    pm_interval_days: PositiveFloat | None = None
    pm_locked: bool | None = None
    pm_cost: NonNegativeFloat | None = None
    failure_cost: NonNegativeFloat | None = None
    downtime_cost_per_hour: NonNegativeFloat | None = None
    reliability_floor: float | None = Field(default=None, gt=0, lt=1)

    @field_validator("criticality", mode="before")
    @classmethod
    def _everyday_word(cls, value: Any) -> Any:
        return _CRITICALITY.get(fold(value), value) if isinstance(value, str) else value

    @field_validator("in_service", "retired", "observed_from", "observed_to", mode="before")
    @classmethod
    def _year_or_date(cls, value: Any, info: ValidationInfo) -> Any:
        if type(value) is int and 1900 <= value <= 2200:
            closing = info.field_name in ("retired", "observed_to")
            return datetime(value, 12, 31) if closing else datetime(value, 1, 1)
        return datetime.combine(value, time()) if type(value) is date else value


class Safety(Section):
    # The least chance that a critical machine reaches its next PM without failing.
    reliability_floor: float | None = Field(default=None, gt=0, lt=1)
