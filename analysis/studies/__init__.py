"""Each decision model, run on the numbers of a case file."""

import math
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from ...domain.cases import Case, parse_case
from ..results.study import Study

__all__ = ["run_study"]


def run_study(case: Case | Mapping[str, Any]) -> Study:
    """`case` may be the keys and values of a case file. A bad one raises InputError."""
    checked = case if isinstance(case, Case) else parse_case(case)
    # A module for each kind, imported on demand: most kinds never need SciPy.
    study: Study = import_module(f".{checked.kind.replace('-', '_')}", __name__).study(checked)
    about = {"kind": checked.kind, "title": checked.title, "unit": checked.unit}
    return replace(study, figures=_plain({**about, **study.figures}))


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
