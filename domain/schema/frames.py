"""How a column is declared, and the check that a frame passes on its way between stages."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, Protocol, overload

import pandas as pd

# How a value is shown to people. A `name` is one that the site's settings may translate; a `term` is a code.
Style = Literal["text", "name", "term", "whole", "decimal", "percent", "year", "date", "month"]


@dataclass(frozen=True, slots=True)
class Field:
    dtype: str
    meaning: str = ""
    unit: str | None = None
    codes: tuple[str, ...] = ()  # if there are any, no other value is allowed
    style: Style = "text"
    exported: bool = False  # it is a column of the table's CSV file, and is kept in the warehouse


Schema = Mapping[str, Field]

# What is unknown is NaN or NaT, so COUNT and FLAG columns are always known.
TEXT = Field("str")
NUMBER = Field("float64", style="decimal")
COUNT = Field("int64", style="whole")
FLAG = Field("bool")
TIME = Field("datetime64[us]", style="date")
CATEGORY = "category"

_STYLE_OF_UNIT: dict[str | None, Style] = {None: "decimal", "share": "percent", "year": "year"}


def text(meaning: str, style: Style = "text") -> Field:
    return replace(TEXT, meaning=meaning, style=style)


def code(meaning: str, *codes: str) -> Field:
    return replace(TEXT, meaning=meaning, codes=codes, style="term")


def number(meaning: str, unit: str | None = None, style: Style | None = None) -> Field:
    return replace(NUMBER, meaning=meaning, unit=unit, style=style or _STYLE_OF_UNIT.get(unit, "whole"))


def count(meaning: str, style: Style = "whole") -> Field:
    return replace(COUNT, meaning=meaning, style=style)


def flag(meaning: str) -> Field:
    return replace(FLAG, meaning=meaning)


def time(meaning: str, style: Style = "date") -> Field:
    return replace(TIME, meaning=meaning, style=style)


def recurring(field: Field) -> Field:
    """A text of a long table that has few different values, each of which is then held only once."""
    return replace(field, dtype=CATEGORY)


def exported(schema: Schema) -> Schema:
    return {name: replace(field, exported=True) for name, field in schema.items()}


class HeldFrame(Protocol):
    """A frame that is kept on disk. Ask for only the columns that are needed, and hold them briefly."""

    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, key: str, /) -> pd.Series: ...
    @overload
    def __getitem__(self, key: list[str], /) -> pd.DataFrame: ...
    def of_machine(self, machine: int) -> pd.DataFrame: ...


LongFrame = pd.DataFrame | HeldFrame  # sorted by `machine`


def rows_of(table: LongFrame, machine: int) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame):
        return table.of_machine(machine)
    start, end = table["machine"].to_numpy().searchsorted([machine, machine + 1])
    return table.iloc[start:end].reset_index(drop=True)


class SchemaError(KeyError):
    """A frame is not what its schema declares. The fault is ours, never the user's."""


def conform(frame: pd.DataFrame, schema: Schema, *, partial: bool = False) -> pd.DataFrame:
    """The schema's columns, in its order and types. Refuses an undeclared column or code.

    An absent column is refused too, unless the frame has no rows, or is `partial` and the column can be
    unknown.
    """
    if undeclared := [name for name in frame if name not in schema]:
        raise SchemaError(f"undeclared columns: {undeclared}")
    needed = (name for name, field in schema.items() if not (partial and can_be_unknown(field)))
    if len(frame) and (absent := [name for name in needed if name not in frame]):
        raise SchemaError(f"absent columns: {absent}")
    typed = frame.reindex(columns=list(schema)).reset_index(drop=True)
    for (name, field), dtype in zip(schema.items(), typed.dtypes, strict=True):
        if str(dtype) != field.dtype:
            typed[name] = typed[name].astype(pd.api.types.pandas_dtype(field.dtype))
        if field.codes and (strange := set(typed[name].array.unique().dropna()) - set(field.codes)):
            raise SchemaError(f"undeclared codes in {name}: {sorted(strange)}")
    return typed


def can_be_unknown(field: Field) -> bool:
    return field.dtype not in (COUNT.dtype, FLAG.dtype)


def empty(schema: Schema) -> pd.DataFrame:
    return conform(pd.DataFrame(), schema)
