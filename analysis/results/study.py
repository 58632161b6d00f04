"""A study's answer: figures for a program, and a verdict, tables and plots for a reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from ...domain.findings import Finding

Cell = Finding | str | float | None  # a `str` is the user's own text


@dataclass(frozen=True)
class Table:
    heading: Finding
    columns: Sequence[Finding]  # none for a list of labelled figures
    rows: Sequence[Sequence[Cell]]
    best_rows: Sequence[int] = ()
    whole: bool = False  # never shortened, however long


@dataclass(frozen=True)
class Series:
    """A `band` runs from `y` up to `high`; `best` marks the answer; a `level` is the one value `y`."""

    style: Literal["line", "dashed", "points", "best", "bars", "best_bars", "band", "level"]
    x: ArrayLike
    y: ArrayLike
    label: Finding | None = None
    high: ArrayLike = ()


@dataclass(frozen=True)
class Plot:
    heading: Finding
    x_label: Finding
    y_label: Finding
    series: Sequence[Series]
    axes: Literal["plain", "whole_x", "probability", "weibull"] = "plain"
    x_names: Sequence[str] = ()  # of the positions 1, 2, 3...
    y_high: float | None = None  # cuts off a curve that would flatten the part that matters


@dataclass(frozen=True)
class Study:
    """`figures` holds only what strict JSON can: None where there is no such figure."""

    figures: Mapping[str, Any]
    verdict: Sequence[Finding]
    notes: Sequence[Finding] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()
