"""A site with millions of lives is assessed in divisions, so that its memory does not grow with it.

A type is never split. What is learnt across types is learnt within each division, which has lives to spare.
"""

from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ....domain.schema.history import History
from ...models.life.groups import Indices
from .assessment import Assessment, ByMachine
from .forecast import Outlook
from .parts import KEY

LIVES_A_DIVISION = 1_500_000


def divide(history: History) -> list[Indices]:
    """The rows of `history.machines` in each. Types are dealt out by size, so that all are alike."""
    machines = history.machines
    kin = pd.factorize(machines["asset_type"])[0]
    # Machines without a type have nothing in common, unless they have parts.
    apart = 0 if history.components["asset_type"].isna().any() else np.arange(len(kin))
    kin = np.where(kin < 0, kin.max() + 1 + apart, kin)
    lives = sum(
        np.bincount(each["machine"], minlength=len(kin)) for each in (history.lives, history.component_lives)
    )
    sizes = np.bincount(kin, lives)
    loads = np.zeros(max(int(np.ceil(sizes.sum() / LIVES_A_DIVISION)), 1))
    division = np.zeros(len(sizes), dtype=np.int64)
    for each in np.argsort(-sizes, kind="stable") if len(loads) > 1 else ():
        division[each] = lightest = loads.argmin()
        loads[lightest] += sizes[each]
    return [np.flatnonzero(division[kin] == number) for number in np.unique(division[kin])]


def joined(history: History, divisions: Sequence[Indices], found: Sequence[Assessment]) -> Assessment:
    if len(found) == 1:
        return found[0]
    by_machine = [_with_own_groups(each.machines, number, len(found)) for number, each in enumerate(found)]
    components = pd.concat([each.components for each in found])
    return Assessment(
        _stacked(by_machine, np.argsort(np.concatenate(divisions))),
        history.components[KEY].merge(components, on=KEY, how="left"),
        pd.concat([each.types for each in found]).sort_values("asset_type", ignore_index=True),
        tuple(finding for each in found for finding in each.findings),
    )


def _with_own_groups(found: ByMachine, division: int, divisions: int) -> ByMachine:
    """Each division numbers its groups of like machines from 0."""

    def renumbered(outlook: Outlook) -> Outlook:
        return replace(outlook, group=outlook.group * divisions + division)

    held_out = replace(found.held_out, outlook=renumbered(found.held_out.outlook))
    return replace(found, outlook=renumbered(found.outlook), held_out=held_out)


def _stacked(parts: Sequence[Any], order: Indices) -> Any:
    """Frames and arrays with a row for each machine, or dataclasses of them, put into that order."""
    first = parts[0]
    if isinstance(first, pd.DataFrame):
        return pd.concat(parts).iloc[order].reset_index(drop=True)
    if isinstance(first, np.ndarray):
        row = np.broadcast_shapes(*(each.shape[1:] for each in parts))
        return np.concatenate([np.broadcast_to(each, (len(each), *row)) for each in parts])[order]
    if is_dataclass(first) and not isinstance(first, type):
        names = (field.name for field in fields(first))
        return type(first)(*(_stacked([getattr(each, name) for each in parts], order) for name in names))
    return max(parts)  # the probability to act on, of which the strictest holds
