"""The plan sheet of Siyana's own workbook, read as PM jobs where a date done has been filled in."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...domain.i18n.catalogue import bundled_catalogue
from ..grid import Grid, columns_of

_LANGUAGES = ("en", "ar")
# The sheet's fields, and the columns of the log that they fill.
_COLUMNS = {"asset_id": "asset_id", "date_done": "start", "work": "description", "part_renewed": "component"}


def is_plan_sheet(name: str) -> bool:
    return any(name.startswith(str(bundled_catalogue(code)["export.sheet.plan"])) for code in _LANGUAGES)


def jobs_done(grids: Iterable[Grid]) -> list[Grid]:
    return [done for grid in grids if (done := _done(grid)) is not None]


def _done(grid: Grid) -> Grid | None:
    header, *rows = grid.rows(0, len(grid.lines)) or [[]]
    places = {
        column: place
        for name, column in _COLUMNS.items()
        for place, label in enumerate(header)
        if label in _labels(name)
    }
    if not {"asset_id", "start"} <= set(places):
        return None
    done = [number for number, row in enumerate(rows) if row[places["start"]].strip()]
    if not done:
        return None
    kept = grid.take(np.array([-1, *done]) + 1)
    # Cells are taken as they are, since a date keeps a mark of having been typed as one.
    columns = [[column, *kept.columns[place].to_pylist()[1:]] for column, place in places.items()]
    columns.append(["kind", *["preventive"] * len(done)])
    return replace(kept, columns=columns_of(zip(*columns, strict=True), len(columns)))


def _labels(name: str) -> list[object]:
    keys = (f"field.{name}", f"field.{name}@hospital")
    return [bundled_catalogue(code).get(key) for code in _LANGUAGES for key in keys]
