"""Case files: the typed-in numbers of one study."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..validation import nearest, read_toml, validate
from .common import Case
from .reliability import (
    AgeReplacementCase,
    GroupReplacementCase,
    LifeCase,
    MinimalRepairCase,
    RepairableCase,
    RepairCrewCase,
)
from .replacement import AlternativesCase, EconomicLifeCase, ReplacementPlanCase

__all__ = ["KINDS", "Case", "parse_case", "read_case"]

KINDS: dict[str, type[Case]] = {
    "life": LifeCase,
    "repairable": RepairableCase,
    "age-replacement": AgeReplacementCase,
    "minimal-repair": MinimalRepairCase,
    "group-replacement": GroupReplacementCase,
    "economic-life": EconomicLifeCase,
    "replacement-plan": ReplacementPlanCase,
    "alternatives": AlternativesCase,
    "repair-crew": RepairCrewCase,
}


def read_case(path: Path) -> Case:
    return parse_case(read_toml(path), str(path))


def parse_case(data: Mapping[str, Any], file: str = "case") -> Case:
    """`file` is what an error calls the case."""
    if "kind" not in data:
        raise InputError("case.no_kind", file=file, known=list(KINDS))
    kind = str(data["kind"])[:80]
    if kind not in KINDS:
        suggestion = nearest(kind, list(KINDS))
        raise InputError("case.unknown_kind", file=file, value=kind, nearest=suggestion, known=list(KINDS))
    return validate(KINDS[kind], data, file)
