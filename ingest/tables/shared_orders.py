"""One order or invoice that names several machines in one cell."""

import re
from collections.abc import Set

import numpy as np
import pandas as pd

from ...domain.findings import Finding
from ...domain.text import id_key
from ..grid import place_name
from .rows import Rows

_BETWEEN = r"\s*[,;،؛&+|/\n]\s*|\s+(?:and|et|y|e|ve)\s+|\s+و\s*"
_NUMBERED = re.compile(r"(\D+)\d+")
_SHARED = ("cost", "amount", "work_hours")


def a_row_for_each_machine(
    frame: pd.DataFrame, rows: Rows, sheet: str | None
) -> tuple[pd.DataFrame, list[Finding]]:
    """Each machine has the job and its downtime, and an equal share of the money and the work."""
    if rows.binding.table == "assets":
        return frame, []
    cells = pd.Series(frame["asset_id"].unique())
    is_list = cells.str.contains(_BETWEEN)
    if not is_list.any():
        return frame, []
    alone, registered = set(map(id_key, cells[~is_list])), rows.context.known_ids
    lists = {cell: ids for cell in cells[is_list] if (ids := _machines_in(cell, alone, registered))}
    if not lists:
        return frame, []
    is_shared = frame["asset_id"].isin(lists).to_numpy()
    named = [lists[cell] for cell in frame["asset_id"][is_shared]]
    counts = np.ones(len(frame), dtype=np.int64)
    counts[is_shared] = list(map(len, named))
    first = frame.iloc[int(is_shared.argmax())]
    values = {"line": int(first["line"]), "value": first["asset_id"][:80], "count": len(named)}
    shares = {name: frame[name] / counts for name in _SHARED if name in frame}
    split = frame.assign(**shares).take(np.repeat(np.arange(len(frame)), counts)).reset_index(drop=True)
    ids, places = [each for machines in named for each in machines], np.repeat(is_shared, counts)
    split.loc[places, "asset_id"] = ids
    split.loc[places, "asset_key"] = list(map(id_key, ids))
    return split, [
        Finding("reading.shared_orders", {"file": place_name(rows.context.origin.name, sheet), **values})
    ]


def _machines_in(cell: str, alone: Set[str], registered: Set[str]) -> list[str]:
    """Nothing for a name such as "Pump, north" or "Press/PR1", whose parts are not machines."""
    parts = {id_key(part): part for part in re.split(_BETWEEN, cell) if part}
    series = {numbered and numbered[1] for numbered in map(_NUMBERED.fullmatch, parts)}
    are_of_one_series = len(series) == 1 and None not in series
    # Looking in the register means reading this file afresh on every run, and many systems name with a slash.
    if len(parts) < 2 or ("/" in cell and not are_of_one_series and alone.isdisjoint(parts)):
        return []
    are_known = all(key in alone or key in registered for key in parts)
    is_list = (are_known or (are_of_one_series and "/" not in cell)) and id_key(cell) not in registered
    return list(parts.values()) if is_list else []
