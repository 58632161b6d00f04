"""Charts as light SVG marks with all their text in HTML, where Arabic is shaped and can be searched."""

from .drawing import draw
from .model import FULL_MM, HALF_MM, THIRD_MM, Axis, Band, Bars, Chart, Line, Mark, Points, Rule, Spans, Tone

__all__ = [
    "FULL_MM",
    "HALF_MM",
    "THIRD_MM",
    "Axis",
    "Band",
    "Bars",
    "Chart",
    "Line",
    "Mark",
    "Points",
    "Rule",
    "Spans",
    "Tone",
    "draw",
]
