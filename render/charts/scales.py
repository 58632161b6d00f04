"""An axis fitted to its values: its range, its ticks and their labels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...domain.i18n.language import Language
from .model import Axis

Values = NDArray[np.float64]

_MULTIPLES = (
    (1e12, "trillions", 1e12),
    (1e9, "billions", 1e9),
    (1e6, "millions", 1e6),
    (1e4, "thousands", 1e3),
)
_NEGLIGIBLE = 1e-12
_PROBABILITIES = (0.001, 0.01, 0.1, 0.5, 0.9, 0.999)
_CLOSE_PROBABILITIES = (0.01, 0.05, 0.2, 0.5, 0.9, 0.999)


@dataclass(frozen=True)
class Scale:
    kind: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    label: str

    def share(self, values: ArrayLike) -> Values:
        """0 at the low end and 1 at the high end; not finite for what the axis cannot show."""
        low, high = _straighten(self.kind, [self.low, self.high])
        return (_straighten(self.kind, values) - low) / (high - low)


def fit_scale(axis: Axis, values: Values, room: int, language: Language, *, round_ends: bool) -> Scale:
    """`room` is about how many steps between ticks there is space for."""
    values = np.where(np.abs(values) < _NEGLIGIBLE, 0.0, values)
    values = values[np.isfinite(_straighten(axis.scale, values))]
    if not len(values):
        values = np.array([0.5])
    low = float(values.min()) if axis.low is None else axis.low
    high = max(float(values.max()), low) if axis.high is None else axis.high
    low = min(low, high)
    if axis.scale == "log":
        low, high, marks = _log_ticks(low, high, room)
    elif axis.scale == "weibull":
        low, high = min(low * 0.7, 0.04), min(max(1 - (1 - high) * 0.6, 0.95), 1 - _NEGLIGIBLE)
        marks = [p for p in (_PROBABILITIES if low < 0.005 else _CLOSE_PROBABILITIES) if low <= p <= high]
    else:
        low, high, marks = _linear_ticks(axis, low, high, room, round_ends and axis.ticks is None)
    if axis.ticks is not None:
        return Scale(
            axis.scale, low, high, [tick for tick in axis.ticks if low <= tick[0] <= high], axis.label
        )
    label, unit = _multiple(axis, marks, language)
    return Scale(axis.scale, low, high, [(at, _tick_text(axis, at / unit, language)) for at in marks], label)


def _straighten(kind: str, values: ArrayLike) -> Values:
    numbers = np.asarray(values, dtype=float)
    with np.errstate(all="ignore"):
        if kind == "weibull":
            return np.log(-np.log1p(-numbers))
        return np.log10(numbers) if kind == "log" else numbers


def _linear_ticks(
    axis: Axis, low: float, high: float, room: int, round_ends: bool
) -> tuple[float, float, list[float]]:
    if high - low <= max(1e-9 * abs(high), _NEGLIGIBLE):
        margin = 1.0 if axis.style == "year" else abs(high) * 0.05 if abs(high) > _NEGLIGIBLE else 1.0
        low, high = (
            (low - margin if axis.low is None else low),
            high + margin * (axis.high is None or high <= low),
        )
    rough = (high - low) / room
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.85)
    if axis.style in ("whole", "year"):
        step = max(step, 1.0)
    if round_ends:
        low = math.floor(low / step + 1e-9) * step if axis.low is None else low
        high = math.ceil(high / step - 1e-9) * step if axis.high is None else high
    else:
        margin = (high - low) * 0.03
        low, high = low - margin * (axis.low is None), high + margin * (axis.high is None)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return low, high, [index * step for index in range(first, last + 1)]


def _log_ticks(low: float, high: float, room: int) -> tuple[float, float, list[float]]:
    low, high = low / 1.6, high * 1.6
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    marks: list[float] = []
    for factors in ((1, 2, 5), (1, 3), (1,)):
        marks = [at for power in powers for factor in factors if low <= (at := factor * 10.0**power) <= high]
        if len(marks) <= room + 1:
            break
    return low, high, marks[:: math.ceil(len(marks) / (room + 1)) or 1]


def _multiple(axis: Axis, marks: list[float], language: Language) -> tuple[str, float]:
    """Long numbers are shortened, and the axis label says by how much."""
    if axis.scale == "linear" and axis.style in ("number", "whole"):
        for threshold, word, unit in _MULTIPLES:
            if max(map(abs, marks), default=0) >= threshold:
                multiple = language.text(f"chart.multiple.{word}")
                if not axis.label:
                    return multiple, unit
                return language.text("chart.in_multiples", label=axis.label, multiple=multiple), unit
    return axis.label, 1.0


def _tick_text(axis: Axis, value: float, language: Language) -> str:
    if axis.style == "year":
        return language.year(round(value))
    if axis.style == "percent" or axis.scale == "weibull":
        return language.isolate(language.digits(f"{round(value * 100, 6):g}%"))
    return language.rounded(value, 6)
