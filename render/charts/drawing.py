"""A chart as HTML. The page mirrors in Arabic, but the axes do not."""

import numpy as np
from markupsafe import Markup, escape

from ...domain.language import Language
from .model import Chart, Line, Mark, Points, Rule
from .scales import Scale, fit_scale
from .shapes import COLOURS, Plot, extent, level_lines, shape, stroke, upright_lines

_GRID, _BASELINE = "#e2e8ea", "#7d8f95"
_TOP_MM, _RIGHT_MM, _TICK_ROW_MM = 2.0, 2.5, 4.4
_CHARACTER_MM = 1.4
_LABEL_WIDTH_MM = 30.0


def draw(chart: Chart, language: Language) -> Markup:
    plot, left = _fit(chart, language)
    unit = f"<small>{escape(plot.y.label)}</small>" if plot.y.label else ""
    caption = f"<figcaption>{escape(chart.title)}</figcaption>" if chart.title else ""
    x_label = f'<p class="axis" style="padding-left:{left:.1f}mm">{escape(plot.x.label)}</p>'
    return Markup(
        f'<figure class="chart" style="width:{chart.width_mm}mm">{caption}{unit}'
        f'<div class="plot" style="height:{chart.height_mm}mm">'
        f"{_picture(chart, plot, left)}{_tick_labels(plot, left)}</div>"
        f"{x_label if plot.x.label else ''}{_legend(chart)}</figure>"
    )


def _fit(chart: Chart, language: Language) -> tuple[Plot, float]:
    """The plot, and the room to its left that the y labels take."""
    extents = [extent(mark) for mark in chart.marks] or [(np.empty(0), np.empty(0))]
    x_values, y_values = (np.concatenate(values) for values in zip(*extents, strict=True))
    height = chart.height_mm - _TOP_MM - (_TICK_ROW_MM if chart.x.ticks != () else 0.5)
    y = fit_scale(chart.y, y_values, int(np.clip(height // 8, 2, 6)), language, round_ends=True)
    left = 2 + _widest_mm(y) if y.ticks else 0.0
    width = chart.width_mm - left - _RIGHT_MM
    x = fit_scale(chart.x, x_values, int(np.clip(width // 11, 2, 10)), language, round_ends=False)
    return Plot(x, y, width, height), left


def _widest_mm(scale: Scale) -> float:
    return _CHARACTER_MM * max((sum(map(str.isprintable, text)) for _, text in scale.ticks), default=0)


def _picture(chart: Chart, plot: Plot, left: float) -> str:
    grid = level_lines(plot.down([at for at, _ in plot.y.ticks]), plot.width)
    notches = upright_lines(plot.across([at for at, _ in plot.x.ticks]), plot.height, plot.height + 0.7)
    baseline = level_lines(np.array([plot.height]), plot.width) + notches
    marks = "".join(shape(mark, plot) for mark in chart.marks)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{chart.width_mm}mm" height="{chart.height_mm}mm" '
        f'viewBox="{-left:.2f} {-_TOP_MM} {chart.width_mm} {chart.height_mm}">'
        f"{stroke(grid, _GRID, 0.15)}{marks}{stroke(baseline, _BASELINE, 0.18)}</svg>"
    )


def _tick_labels(plot: Plot, left: float) -> str:
    labels = [
        f'<div class="y" style="top:{_TOP_MM + plot.down(at)[0] - 1.5:.1f}mm;width:{left - 1:.1f}mm">'
        f"{escape(text)}</div>"
        for at, text in plot.y.ticks
    ]
    widest, last = _widest_mm(plot.x), -np.inf
    for at, text in plot.x.ticks:
        centre = left + plot.across(at)[0]
        if centre - last >= widest:
            place = f"top:{_TOP_MM + plot.height + 1:.1f}mm;left:{centre - _LABEL_WIDTH_MM / 2:.1f}mm"
            labels.append(f'<div class="x" style="{place}">{escape(text)}</div>')
            last = centre
    return "".join(labels)


def _legend(chart: Chart) -> str:
    keys = "".join(
        f'<span><i class="{_swatch(mark)}" style="color:{COLOURS[mark.tone]}"></i>{escape(mark.label)}</span>'
        for mark in chart.marks
        if mark.label
    )
    return keys and f'<p class="legend">{keys}</p>'


def _swatch(mark: Mark) -> str:
    if isinstance(mark, Line | Rule):
        return "dashed" if mark.dashed else "solid"
    if isinstance(mark, Points):
        return "ring" if mark.hollow else "dot"
    return "block"
