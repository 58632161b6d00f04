"""[types.NAME] and [safety]: what holds for a machine unless the register says otherwise."""

from datetime import date, datetime, time
from typing import Any, Literal

from pydantic import Field, NaiveDatetime, ValidationInfo, create_model, field_validator, model_validator

from ..schema.columns import DAYS_IN_MONTH, DECLARED, Column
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
_ANNOTATIONS = {"str": str, "float64": float, "boolean": bool, "datetime64[us]": NaiveDatetime}
_BY_TYPE = {column.name: column for column in DECLARED["assets"] if column.by_type}


def _setting(column: Column) -> Any:
    annotation: Any = Literal[column.codes] if column.codes else _ANNOTATIONS[column.dtype]  # pyright: ignore
    bounds: dict[str, Any] = {}
    if column.limits:
        low, high = column.limits
        # A limit just inside 0 or 1 stands for "more than 0" or "less than 1".
        bounds |= {"gt": 0} if 0 < low < 1 else {"ge": low}
        bounds |= {"lt": 1} if high < 1 else {"le": high}
    return annotation | None, Field(default=None, description=column.meaning, **bounds)


_RegisterColumns: Any = create_model(
    "RegisterColumns", __base__=Section, **{name: _setting(column) for name, column in _BY_TYPE.items()}
)


class TypeDefaults(_RegisterColumns):
    """Has a field for each column of the register that may be given by type."""

    @field_validator("criticality", mode="before")
    @classmethod
    def _everyday_word(cls, value: Any) -> Any:
        return _CRITICALITY.get(fold(value), value) if isinstance(value, str) else value

    @field_validator(*(name for name, column in _BY_TYPE.items() if column.type == "time"), mode="before")
    @classmethod
    def _year_or_date(cls, value: Any, info: ValidationInfo) -> Any:
        if type(value) is int and 1900 <= value <= 2200:
            closes = _BY_TYPE[info.field_name or ""].closes
            return datetime(value, 12, 31) if closes else datetime(value, 1, 1)
        return datetime.combine(value, time()) if type(value) is date else value

    @model_validator(mode="before")
    @classmethod
    def _months_as_days(cls, values: Any) -> Any:
        months = values.get("pm_interval_months") if isinstance(values, dict) else None
        if isinstance(months, int | float) and 1 <= months <= 1200:
            return {**values, "pm_interval_days": months * DAYS_IN_MONTH}
        return values


class Safety(Section):
    # The least chance that a critical machine reaches its next PM without failing.
    reliability_floor: float | None = Field(default=None, gt=0, lt=1)
