"""A chart as HTML. The page mirrors in Arabic, but the axes do not."""

import numpy as np
from markupsafe import Markup, escape

from ...domain.i18n.language import Language
from ..wording import as_unit, length
from .model import Chart, Line, Mark, Points, Rule
from .scales import Scale, fit_scale
from .shapes import COLOURS, Plot, dot, extent, fill, level_lines, shape, stroke, upright_lines

_GRID, _BASELINE = "#e2e8ea", "#7d8f95"
_TOP_MM, _RIGHT_MM, _TICK_ROW_MM, _TEXT_ROW_MM = 2.0, 2.5, 4.2, 3.2
_CHARACTER_MM = 1.25
_LEAST_LINE_MM = 2.4
_SWATCH_MM, _KEY_GAP_MM = 4.4, 2.0


def draw(chart: Chart, language: Language) -> Markup:
    plot, left = _fit(chart, language)
    labels = _tick_labels(plot, left, language) + _point_names(chart, plot, left, language)
    bottom = chart.height_mm
    if plot.x.label:
        labels += _label("axis", plot.x.label, language, top=bottom, left=left, width=plot.width)
        bottom += _TEXT_ROW_MM
    swatches = ""
    for row in _legend_rows(chart):
        row_swatches, row_labels = _legend_row(row, chart.width_mm, bottom + 0.3, left, language)
        swatches, labels, bottom = swatches + row_swatches, labels + row_labels, bottom + _TEXT_ROW_MM
    caption = f"<figcaption>{escape(chart.title)}</figcaption>" if chart.title else ""
    unit = f"<small>{escape(plot.y.label)}</small>" if plot.y.label else ""
    return Markup(
        f'<figure class="chart" style="width:{chart.width_mm}mm">{caption}{unit}<div class="plot">'
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{chart.width_mm}mm" height="{bottom:.1f}mm" '
        f'viewBox="{-left:.2f} {-_TOP_MM} {chart.width_mm} {bottom:.1f}">'
        f"{_picture(chart, plot)}{swatches}</svg>{labels}</div></figure>"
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
    return max((_width_mm(text) for _, text in scale.ticks), default=0)


def _width_mm(text: str) -> float:
    return _CHARACTER_MM * length(text)


def _picture(chart: Chart, plot: Plot) -> str:
    grid = level_lines(plot.down([at for at, _ in plot.y.ticks]), plot.width)
    notches = upright_lines(plot.across([at for at, _ in plot.x.ticks]), plot.height, plot.height + 0.7)
    baseline = level_lines(np.array([plot.height]), plot.width) + notches
    marks = "".join(shape(mark, plot) for mark in chart.marks)
    return stroke(grid, _GRID, 0.15) + marks + stroke(baseline, _BASELINE, 0.18)


def _label(css_class: str, text: str, language: Language, **place_mm: float) -> str:
    style = ";".join(f"{side}:{mm:.1f}mm" for side, mm in place_mm.items())
    return f'<div class="{css_class}" style="{style}">{escape(as_unit(text, language))}</div>'


def _tick_labels(plot: Plot, left: float, language: Language) -> str:
    labels, last_top = [], np.inf
    for at, text in plot.y.ticks:
        if abs(last_top - (top := _TOP_MM + plot.down(at)[0] - 1.5)) >= _LEAST_LINE_MM:
            labels.append(_label("y", text, language, top=top, width=left - 1))
            last_top = top
    last_end = -np.inf
    for at, text in plot.x.ticks:
        half = _width_mm(text) / 2 + 0.1
        centre = min(max(left + plot.across(at)[0], half), left + plot.width + _RIGHT_MM - half)
        if centre - half >= last_end:
            top = _TOP_MM + plot.height + 0.9
            labels.append(_label("x", text, language, top=top, left=centre - half, width=2 * half))
            last_end = centre + half
    return "".join(labels)


def _point_names(chart: Chart, plot: Plot, left: float, language: Language) -> str:
    """Each to the right of its dot, or to the left where that is taken or off the chart."""
    labels, taken = "", []
    for mark in (mark for mark in chart.marks if isinstance(mark, Points)):
        for name, x, y in zip(mark.names, plot.across(mark.x), plot.down(mark.y), strict=False):
            width, top = _width_mm(name), _TOP_MM + y - 1.5
            for start in (x + 1.2, x - 1.2 - width) if name and np.isfinite(x + y) else ():
                clear = all(
                    start > end or start + width < at or abs(top - row) >= _LEAST_LINE_MM
                    for at, end, row in taken
                )
                if clear and 0 <= start <= plot.width + _RIGHT_MM - width:
                    labels += _label("x", name, language, top=top, left=left + start, width=width)
                    taken.append((start, start + width, top))
                    break
    return labels


def _legend_rows(chart: Chart) -> list[list[Mark]]:
    rows: list[list[Mark]] = []
    for mark in (mark for mark in chart.marks if mark.label):
        if not rows or sum(map(_key_mm, [*rows[-1], mark])) > chart.width_mm + _KEY_GAP_MM:
            rows.append([])
        rows[-1].append(mark)
    return rows


def _key_mm(mark: Mark) -> float:
    return _SWATCH_MM + _width_mm(mark.label) + _KEY_GAP_MM


def _legend_row(
    marks: list[Mark], width: float, top: float, left: float, language: Language
) -> tuple[str, str]:
    """Its swatches as SVG and its words as HTML, centred and in reading order."""
    swatches, labels = "", ""
    along = (width - sum(map(_key_mm, marks)) + _KEY_GAP_MM) / 2
    for mark in marks:
        swatch, words, words_width = along + _SWATCH_MM / 2 - 0.4, along + _SWATCH_MM, _width_mm(mark.label)
        if language.direction == "rtl":
            swatch, words = width - swatch, width - words - words_width
        swatches += _swatch(mark, swatch - left, top + 1.5 - _TOP_MM)
        labels += _label("key", mark.label, language, top=top, left=words, width=words_width)
        along += _key_mm(mark)
    return swatches, labels


def _swatch(mark: Mark, x: float, y: float) -> str:
    colour = COLOURS[mark.tone]
    if isinstance(mark, Line | Rule):
        return stroke(f"M{x - 1.6:.2f} {y:.2f}h3.2", colour, 0.4, dashed=mark.dashed)
    if isinstance(mark, Points):
        return stroke(dot(x, y), colour, 0.25, inside="#fff" if mark.hollow else colour)
    return fill(f"M{x - 1.1:.2f} {y - 1.1:.2f}h2.2v2.2h-2.2z", colour)
