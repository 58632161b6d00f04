"""Keeps page one to one page, by estimating what templates/report.css will do.

Laying the page out to measure it would be exact, but would add to the time that the report takes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

from ..wording import length

_WORTH_MM, _OUTLOOK_MM = 11.8, 33.0
_BASIS_CHARACTERS, _BASIS_LINE_MM = 108, 3.5


@dataclass(frozen=True)
class Density:
    """One way to set page one. `name` is its class in the stylesheet."""

    name: str
    with_outlook: bool
    with_basis: bool
    longest_name: int
    action_characters: int  # on a line
    action_line_mm: float
    action_padding_mm: float
    alert_characters: int
    alert_line_mm: float

    def fits(self, actions: Sequence[Mapping[str, Any]], alerts: Sequence[str], room_mm: float) -> bool:
        sentences = (
            self.action_line_mm * _lines(action["sentence"], self.action_characters)
            + _BASIS_LINE_MM * _lines(action["basis"], _BASIS_CHARACTERS)
            for action in actions
        )
        rows = sum(max(sentence, _WORTH_MM) + self.action_padding_mm for sentence in sentences)
        warnings = sum(self.alert_line_mm * _lines(alert, self.alert_characters) + 1 for alert in alerts)
        return rows + (warnings + 13 if alerts else 0) + _OUTLOOK_MM * self.with_outlook <= room_mm


DENSITIES = (
    Density("roomy", True, True, 60, 70, 5.5, 4.6, 108, 4.6),
    Density("close", True, True, 40, 80, 4.6, 2.6, 116, 4.2),
    Density("close", False, True, 40, 80, 4.6, 2.6, 116, 4.2),
    Density("crowded", False, False, 24, 90, 3.9, 2.6, 120, 3.7),
)


def _lines(text: str, characters_a_line: int) -> int:
    return ceil(length(text) / characters_a_line)
