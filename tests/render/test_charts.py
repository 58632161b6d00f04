import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

from siyana.domain.i18n.language import Language
from siyana.render.charts import Axis, Band, Bars, Chart, Line, Points, Rule, Spans, draw
from siyana.render.charts.scales import fit_scale

ENGLISH = Language("en")
ANY_VALUES = st.lists(st.floats(-1e15, 1e15) | st.sampled_from([np.nan, np.inf, 0.0]), max_size=6)


def scale(axis, values):
    return fit_scale(axis, np.array(values, dtype=float), 4, ENGLISH, round_ends=True)


def paths(chart):
    """Those of the marks, between the grid and the baseline."""
    return html.fromstring(draw(chart, ENGLISH)).xpath("//path/@d")[1:-1]


def test_ticks_are_round_and_long_numbers_are_shortened():
    fitted = scale(Axis("IQD"), [0, 3.7e6])
    assert ([text for _, text in fitted.ticks], fitted.label) == (["0", "1", "2", "3", "4"], "IQD (millions)")


def test_years_and_counts_have_no_fractions():
    assert [text for _, text in scale(Axis(style="year"), [2024, 2025]).ticks] == ["2024", "2025"]
    assert [text for _, text in scale(Axis(style="whole"), [0, 1]).ticks] == ["0", "1"]


def test_a_weibull_law_is_straight_on_a_probability_plot():
    hours = np.array([100.0, 300, 900, 2000])
    failed = 1 - np.exp(-((hours / 1000) ** 2.2))
    x, y = scale(Axis(scale="log"), hours).share(hours), scale(Axis(scale="weibull"), failed).share(failed)
    slopes = np.diff(y) / np.diff(x)
    assert slopes == pytest.approx(slopes[0])


def test_bars_start_from_zero_and_are_in_proportion():
    (path,) = paths(Chart("", [Bars([0, 1], [100, 200])]))
    (base, short), (same_base, tall) = (
        map(float, bar) for bar in re.findall(r" ([\d.]+)H[\d.]+V([\d.]+)", path)
    )
    assert same_base == base
    assert base - tall == pytest.approx(2 * (base - short), abs=0.03)


def test_an_unknown_value_leaves_a_gap():
    (path,) = paths(Chart("", [Line([0, 1, 2, 3, 4], [1, 2, np.nan, 2, 1])]))
    assert path.count("M") == 2


def test_a_line_is_cut_at_the_edge_of_the_plot():
    (path,) = paths(Chart("", [Line([0, 10], [0, 10])], Axis(low=0, high=10), Axis(low=0, high=5), 102.5, 50))
    assert float(path.split()[-1]) == pytest.approx(0, abs=0.01)


def test_thousands_of_points_stay_light():
    x = np.linspace(0, 1, 50_000)
    assert len(draw(Chart("", [Points(x, x), Line(x, x), Spans(x, x, 0.5)], width_mm=56), ENGLISH)) < 40_000


def test_all_text_is_text_and_outside_the_picture():
    name = "<b>x</b> $x^$ & y"
    chart = Chart(name, [Line([0, 1], [0, 1], name)], Axis(name, ticks=[(0.5, name)]), Axis(name))
    figure = html.fromstring(draw(chart, ENGLISH))
    assert figure.text_content().count(name) == 5
    assert not figure.xpath("//b | //svg//text")


@pytest.mark.filterwarnings("error")
@given(ANY_VALUES, st.sampled_from(["linear", "log", "weibull"]), st.sampled_from([None, 0.0]))
def test_any_values_can_be_drawn(values, kind, low):
    y = np.array(values, dtype=float)
    x = y[::-1]
    marks = [Line(x, y), Points(x, y), Bars(x, y), Band(x, y, y), Rule(x=values[0] if values else None)]
    axis = Axis(scale=kind, low=low if kind == "linear" else None)
    drawn = draw(Chart("", marks, axis, axis), ENGLISH)
    assert not re.search(r"nan|inf", drawn)
