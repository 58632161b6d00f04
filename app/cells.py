"""The cells of the forms that fill in facts, each showing the value now in force."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..domain.i18n.language import Language
from ..domain.settings import Settings
from .facts import FACTS, Fact, name_in


@dataclass(frozen=True)
class Cell:
    name: str
    label: str
    fact: Fact
    value: str
    hint: str = ""  # what holds while the cell is empty


def machine_cells(machine: Mapping[Any, Any], row: int, language: Language) -> list[Cell]:
    return [
        Cell(f"machines.{row}.{fact.key}", fact.label(language), fact, fact.shown(machine[fact.key]))
        for fact in FACTS["machines"]
    ]


def type_cells(
    name: str, machines: pd.DataFrame, row: int, settings: Settings, language: Language
) -> list[Cell]:
    given = settings.types.get(name_in(settings.types, "types", name))
    return [
        Cell(
            f"types.{row}.{fact.key}",
            fact.label(language),
            fact,
            fact.shown(getattr(given, fact.key, None)),
            fact.shown(_typical(machines[fact.key].dropna())),
        )
        for fact in FACTS["types"]
    ]


def _typical(values: pd.Series) -> Any:
    if values.empty:
        return None
    return float(values.quantile()) if values.dtype.kind == "f" else values.mode().tolist()[0]


def site_cells(settings: Settings, language: Language) -> list[Cell]:
    return [
        Cell(f"{section}..{fact.key}", fact.label(language), fact, fact.shown(getattr(values, fact.key)))
        for section, values in (("site", settings.site), ("economics", settings.economics))
        for fact in FACTS[section]
    ]
