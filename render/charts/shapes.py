"""Marks as SVG paths, one path a mark however many values it has."""

from dataclasses import dataclass
from itertools import pairwise
from math import dist

import numpy as np
from numpy.typing import ArrayLike

from .model import Band, Bars, Line, Mark, Points, Rule, Spans, Tone
from .scales import Scale, Values

COLOURS: dict[Tone, str] = {"main": "#0f4c5c", "accent": "#d9731a", "muted": "#93a8ae", "pale": "#dcebee"}
_THINNEST_MM = 0.35
_UNSEEN_MM = 0.03
_DOT_MM = 0.65
_MANY_DOTS = 60


@dataclass(frozen=True)
class Plot:
    """The rectangle that holds the marks, in millimetres from its top left corner."""

    x: Scale
    y: Scale
    width: float
    height: float

    def across(self, values: ArrayLike) -> Values:
        return np.atleast_1d(self.x.share(values)) * self.width

    def down(self, values: ArrayLike) -> Values:
        return (1 - np.atleast_1d(self.y.share(values))) * self.height


def extent(mark: Mark) -> tuple[Values, Values]:
    """The x and y values that the axes must enclose."""
    match mark:
        case Band():
            return _joined(mark.x), _joined(mark.low, mark.high)
        case Bars():
            x = _joined(mark.x)
            return _joined(x - mark.width / 2, x + mark.width / 2), _joined(mark.y, mark.base)
        case Spans():
            return _joined(mark.start, mark.end), _joined(mark.y - mark.height, mark.y + mark.height)
        case Rule():
            return _joined(np.nan if mark.x is None else mark.x), _joined(
                np.nan if mark.y is None else mark.y
            )
        case _:
            return _joined(mark.x), _joined(mark.y)


def shape(mark: Mark, plot: Plot) -> str:
    colour = COLOURS[mark.tone]
    match mark:
        case Line():
            return stroke(_line(mark, plot), colour, 0.45, dashed=mark.dashed)
        case Rule():
            upright = "" if mark.x is None else upright_lines(plot.across(mark.x), 0, plot.height)
            level = "" if mark.y is None else level_lines(plot.down(mark.y), plot.width)
            return stroke(upright + level, colour, 0.3, dashed=mark.dashed)
        case Points() if mark.hollow:
            return stroke(_dots(mark, plot), colour, 0.25, inside="#fff")
        case Points():
            return fill(_dots(mark, plot), colour)
        case Band():
            return fill(_band(mark, plot), colour)
        case Bars():
            x, half = _joined(mark.x), mark.width / 2
            return fill(_boxes(plot, x - half, x + half, mark.base, mark.y), colour)
        case Spans():
            half = mark.height / 2
            return fill(_boxes(plot, mark.start, mark.end, mark.y - half, mark.y + half), colour)


def stroke(path: str, colour: str, width: float, *, dashed: bool = False, inside: str = "none") -> str:
    style = ' stroke-dasharray="1.2 .8"' if dashed else ' stroke-linejoin="round"'
    return path and f'<path d="{path}" fill="{inside}" stroke="{colour}" stroke-width="{width}"{style}/>'


def level_lines(heights: Values, width: float) -> str:
    return "".join(f"M0 {y:.2f}H{width:.2f}" for y in heights[np.isfinite(heights)])


def upright_lines(places: Values, top: float, bottom: float) -> str:
    return "".join(f"M{x:.2f} {top:.2f}V{bottom:.2f}" for x in places[np.isfinite(places)])


def fill(path: str, colour: str) -> str:
    return path and f'<path d="{path}" fill="{colour}"/>'


def dot(x: float, y: float, radius: float = _DOT_MM) -> str:
    """Two curves, which at this size pass for a circle."""
    bulge, across = f"{radius * 4 / 3:.2f}", f"{radius * 2:.2f}"
    over, under = f"c0 -{bulge} {across} -{bulge} {across} 0", f"c0 {bulge} -{across} {bulge} -{across} 0"
    return f"M{x - radius:.2f} {y:.2f}{over}{under}z"


def _joined(*arrays: ArrayLike) -> Values:
    return np.concatenate([np.atleast_1d(np.asarray(array, dtype=float)) for array in arrays])


def _line(line: Line, plot: Plot) -> str:
    x, y = plot.across(line.x), plot.down(line.y)
    if line.steps:
        x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
    points = np.column_stack([x, y])
    points[~np.isfinite(points)] = np.nan
    runs: list[list[list[float]]] = []
    for start, end in pairwise(points.tolist()):
        if piece := _inside(start, end, plot):
            if not runs or dist(runs[-1][-1], piece[0]) > 0.01:
                runs.append([piece[0]])
            runs[-1].append(piece[1])
    return "".join("M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in _simplified(run)) for run in runs)


def _simplified(run: list[list[float]]) -> list[list[float]]:
    """Without the corners that are too slight to see (Douglas and Peucker)."""
    if len(run) < 3:
        return run
    offsets = np.array(run) - run[0]
    length = float(np.hypot(*offsets[-1]))
    astray = np.abs(offsets @ [offsets[-1, 1], -offsets[-1, 0]]) / length if length else np.hypot(*offsets.T)
    if astray.max() < _UNSEEN_MM:
        return [run[0], run[-1]]
    # Splitting nearer the middle keeps a long staircase from recursing once for each step.
    worst = int(np.clip(astray.argmax(), len(run) // 8, len(run) - 1 - len(run) // 8))
    return _simplified(run[: worst + 1])[:-1] + _simplified(run[worst:])


def _inside(start: list[float], end: list[float], plot: Plot) -> list[list[float]] | None:
    """The part of a segment that lies in the plot (Liang and Barsky's clipping)."""
    enter, leave = 0.0, 1.0
    for first, last, limit in zip(start, end, (plot.width, plot.height), strict=True):
        change = last - first
        if change != change or (change == 0 and not -1e-6 <= first <= limit + 1e-6):
            return None
        if change:
            near, far = sorted(((-1e-6 - first) / change, (limit + 1e-6 - first) / change))
            enter, leave = max(enter, near), min(leave, far)
    if enter > leave:
        return None
    return [[a + (b - a) * share for a, b in zip(start, end, strict=True)] for share in (enter, leave)]


def _dots(points: Points, plot: Plot) -> str:
    x, y = plot.across(points.x), plot.down(points.y)
    seen = (x > -0.1) & (x < plot.width + 0.1) & (y > -0.1) & (y < plot.height + 0.1)
    places = np.column_stack([x[seen], y[seen]])
    radius = _DOT_MM
    if len(places) > _MANY_DOTS:
        radius = _DOT_MM * 0.6
        places = np.unique(np.round(places / radius) * radius, axis=0)  # the rest would be hidden
    return "".join(dot(x, y, radius) for x, y in places)


def _band(band: Band, plot: Plot) -> str:
    x, low, high = plot.across(band.x), plot.down(band.low), plot.down(band.high)
    known = np.isfinite(x) & np.isfinite(low) & np.isfinite(high)
    around = np.clip(_joined(x[known], x[known][::-1]), 0, plot.width)
    heights = np.clip(_joined(low[known], high[known][::-1]), 0, plot.height)
    corners = "L".join(f"{a:.2f} {b:.2f}" for a, b in zip(around, heights, strict=True))
    return corners and f"M{corners}z"


def _boxes(plot: Plot, left: ArrayLike, right: ArrayLike, bottom: ArrayLike, top: ArrayLike) -> str:
    edges = np.column_stack(
        np.broadcast_arrays(plot.across(left), plot.across(right), plot.down(bottom), plot.down(top))
    )
    edges = np.clip(edges[np.isfinite(edges).all(axis=1)], 0, [plot.width] * 2 + [plot.height] * 2)
    merged: list[list[float]] = []
    for x0, x1, y0, y1 in edges[np.argsort(edges[:, 0])].tolist():
        x1 = max(x1, x0 + _THINNEST_MM)
        if merged and merged[-1][2:] == [y0, y1] and x0 <= merged[-1][1]:
            merged[-1][1] = max(x1, merged[-1][1])
        elif y0 != y1:
            merged.append([x0, x1, y0, y1])
    return "".join(f"M{x0:.2f} {y0:.2f}H{x1:.2f}V{y1:.2f}H{x0:.2f}z" for x0, x1, y0, y1 in merged)
