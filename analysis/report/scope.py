"""Which machines a report is about. Advice always draws on the whole site."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...domain.errors import InputError
from ...domain.schema.history import History
from ...domain.text import fold, id_key
from ...domain.validation import nearest

DEPARTMENTS_LISTED = 30


@dataclass(frozen=True)
class Scope:
    rows: NDArray[np.intp]  # of History.machines
    department: str | None = None
    only_machines: tuple[str, ...] = ()

    @classmethod
    def of(cls, history: History, asset_ids: Sequence[str] = (), department: str | None = None) -> Self:
        machines = history.machines
        if asset_ids:
            known = machines["asset_id"].tolist()
            row_by_key = {id_key(asset_id): row for row, asset_id in enumerate(known)}
            for asset_id in asset_ids:
                if id_key(asset_id) not in row_by_key:
                    closest = known[row_by_key[nearest(asset_id, list(row_by_key))]]
                    raise InputError("run.unknown_machine", value=asset_id, nearest=closest)
            rows = np.unique([row_by_key[id_key(asset_id)] for asset_id in asset_ids])
            return cls(rows, only_machines=tuple(known[row] for row in rows))
        if department is None:
            return cls(np.arange(len(machines)))
        names = {fold(name): name for name in sorted(machines["department"].dropna().unique())}
        if not names:
            raise InputError("run.no_departments")
        if fold(department) not in names:
            raise InputError(
                "run.unknown_department", value=department, known=[*names.values()][:DEPARTMENTS_LISTED]
            )
        name = names[fold(department)]
        return cls(np.flatnonzero(machines["department"] == name), department=name)

    @property
    def whole_site(self) -> bool:
        return self.department is None and not self.only_machines
