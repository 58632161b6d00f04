"""Catalogue keys for a study's sentences, labels and units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...domain.findings import Finding
from ...domain.text import fold
from ..results.study import Cell, Table

_UNIT_WORDS = {
    "hour": "hour hours h hr hrs ساعة ساعات",
    "day": "day days يوم أيام",
    "week": "week weeks أسبوع أسابيع",
    "month": "month months شهر أشهر شهور",
    "year": "year years سنة سنوات عام أعوام",
    "shift": "shift shifts وردية ورديات",
    "cycle": "cycle cycles دورة دورات",
    "kilometre": "km kilometre kilometres kilometer kilometers كم كيلومتر",
    "period": "period periods فترة فترات",
}
_UNITS = {fold(word): unit for unit, words in _UNIT_WORDS.items() for word in words.split()}


def say(code: str, /, **values: Any) -> Finding:
    return Finding(code, values)


def warn(code: str, /, **values: Any) -> Finding:
    return Finding(code, values, severity="warning")


def label(name: str, /, **values: Any) -> Finding:
    return Finding(f"study_label.{name}", values)


def labels(*names: str) -> list[Finding]:
    return [label(name) for name in names]


def percent(share: float | None) -> Finding | None:
    return None if share is None else label("percent", share=float(share))


def facts(heading: str, /, **figures: Cell) -> Table:
    """Labelled figures, without those that are unknown."""
    rows: Sequence[Sequence[Cell]] = [
        (label(name), value) for name, value in figures.items() if value is not None
    ]
    return Table(label(heading), (), rows)


@dataclass(frozen=True)
class Unit:
    """A case's unit of time: translated where it is an everyday one, and else as the user wrote it."""

    written: str | None
    default: str = "unit"

    @property
    def singular(self) -> Finding:
        return self._word("singular")

    @property
    def plural(self) -> Finding:
        return self._word("plural")

    def span(self, length: float) -> Finding:
        # Rounded first, since the noun must agree with the number as printed.
        rounded = float(round(length) if length >= 100 else f"{length:.3g}")
        return self._word("span", count=int(rounded) if rounded.is_integer() else rounded)

    def _word(self, form: str, **values: Any) -> Finding:
        name = _UNITS.get(fold(self.written), "own") if self.written else self.default
        return Finding(f"study_unit.{name}.{form}", {"unit": self.written, **values})
