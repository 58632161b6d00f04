"""The cost ledger."""

from typing import Any

import numpy as np

from ..texts import first_filled, is_empty
from ..values.days import TO_THE_YEAR
from ..values.times import CLOCK_ONLY
from .cells import read_ids, read_machines, read_text
from .measures import read_currencies, read_measures, set_aside_faulty
from .moments import on_site_clock, read_moments, set_aside_far_dates
from .rows import Rows

_EARLIEST = "1950-01-01"


def read_costs(rows: Rows) -> dict[str, Any]:
    columns: dict[str, Any] = read_machines(rows)
    columns |= _dates(rows)
    measures = read_measures(rows)
    for name, measure in measures.items():
        set_aside_faulty(rows, name, measure)
    amounts = measures["amount"].values
    if "credit" in measures:
        credits = np.abs(measures["credit"].values)
        amounts = np.where(np.isnan(credits), amounts, np.nan_to_num(amounts) - credits)
    rows.set_aside(np.isnan(amounts), "missing", "amount")
    return {
        **columns,
        "amount": amounts,
        "currency": read_currencies(rows, measures["amount"]),
        "category": read_text(rows, "category"),
        "work_order": read_ids(rows, "work_order"),
    }


def _dates(rows: Rows) -> dict[str, np.ndarray]:
    """A row's date, or where it has none its year."""
    written = read_moments(rows, ("date", "year"))
    date, year = written["date"], written["year"]
    dated = ~is_empty(date.cells)
    cells = first_filled([date.cells, year.cells])
    name = "date" if "date" in rows.binding.picks and not rows.binding.periods else "year"
    rows.set_aside(is_empty(cells), "missing", name)
    rows.set_aside(date.unreadable | (date.times.precision == CLOCK_ONLY), "not_a_date", "date", cells)
    rows.set_aside(
        ~dated & (year.unreadable | (year.times.precision != TO_THE_YEAR)), "not_a_year", "year", cells
    )
    times = date.times.as_days() if date.times.all_at_midnight else on_site_clock(rows, date.times)
    moments = np.where(dated, times.moments, year.times.moments)
    set_aside_far_dates(rows, name, moments, cells, _EARLIEST)
    return {
        "date": np.where(dated & (times.precision > TO_THE_YEAR), moments, np.datetime64("NaT")),
        "year": moments.astype("datetime64[Y]").astype(np.int64) + 1970,
    }
