"""What a chart shows. Its text is already in the reader's language; an unknown value leaves a gap."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

# The widths that fill a line of the page alone, in twos and in threes.
FULL_MM, HALF_MM, THIRD_MM = 180.0, 87.0, 56.0

# The tones differ in lightness as well as hue, so that they stay apart in greyscale.
Tone = Literal["main", "accent", "muted", "pale"]


@dataclass(frozen=True)
class Axis:
    label: str = ""
    scale: Literal["linear", "log", "weibull"] = "linear"  # on `weibull`, values are probabilities
    style: Literal["number", "whole", "percent", "year"] = "number"
    low: float | None = None  # default: round numbers that enclose the marks
    high: float | None = None
    ticks: Sequence[tuple[float, str]] | None = None


@dataclass(frozen=True)
class Line:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    tone: Tone = "main"
    dashed: bool = False
    steps: bool = False


@dataclass(frozen=True)
class Points:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    tone: Tone = "main"
    hollow: bool = False
    names: Sequence[str] = ()  # written beside the dots; one that would cover an earlier name is left out


@dataclass(frozen=True)
class Band:
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    label: str = ""
    tone: Tone = "pale"


@dataclass(frozen=True)
class Bars:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    tone: Tone = "main"
    base: ArrayLike = 0.0  # for stacking: `y` is the top of the bar
    width: float = 0.66


@dataclass(frozen=True)
class Spans:
    """Stretches along the x axis at one height, never too thin to see."""

    start: ArrayLike
    end: ArrayLike
    y: float
    label: str = ""
    tone: Tone = "main"
    height: float = 0.6


@dataclass(frozen=True)
class Rule:
    """A line right across the chart: upright at `x`, or level at `y`."""

    x: float | None = None
    y: float | None = None
    label: str = ""
    tone: Tone = "accent"
    dashed: bool = True


Mark = Line | Points | Band | Bars | Spans | Rule


@dataclass(frozen=True)
class Chart:
    """Marks are drawn in order, and those with a label make the legend."""

    title: str
    marks: Sequence[Mark]
    x: Axis = Axis()
    y: Axis = Axis()
    width_mm: float = FULL_MM
    height_mm: float = 50.0
