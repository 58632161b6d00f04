"""The events of the latest calendar."""

from collections.abc import Sequence

import pyarrow as pa

from ..domain.events import Announced
from ..domain.month import Month
from .database import Warehouse
from .sql import append, scalar


def announced_month(warehouse: Warehouse) -> Month | None:
    month = scalar(warehouse.connection, "SELECT max(month) FROM announced_events")
    return month and Month.parse(month)


def announced_events(warehouse: Warehouse) -> list[Announced]:
    query = f"SELECT {', '.join(Announced._fields)} FROM announced_events ORDER BY rowid"
    return [Announced(*row) for row in warehouse.connection.execute(query).fetchall()]


def store_announced(warehouse: Warehouse, month: Month, events: Sequence[Announced]) -> None:
    columns = {name: [event[place] for event in events] for place, name in enumerate(Announced._fields)}
    with warehouse.transaction() as connection:
        connection.execute("DELETE FROM announced_events")
        append(connection, "announced_events", pa.table({**columns, "month": [str(month)] * len(events)}))
