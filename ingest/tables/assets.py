"""The asset register.

A cell that cannot be read is left unknown, with a warning, and its row is kept: setting the row aside
would also lose the machine's criticality and its locked interval.
"""

from typing import Any

import numpy as np
import pandas as pd

from ...domain.schema.columns import COLUMNS
from ...domain.schema.records import ASSETS
from ..texts import Texts, distinct, flags, is_empty, pc
from ..values.days import TO_THE_MONTH, TO_THE_YEAR
from ..values.times import CLOCK_ONLY
from .cells import list_unknown_codes, read_codes, read_machines, read_text
from .measures import Measure, read_currencies, read_measures
from .moments import DAY, far_ahead, on_site_clock, read_moments
from .rows import Rows

_EARLIEST = np.datetime64("1920-01-01")
_SPANS = (("in_service", "retired"), ("observed_from", "observed_to"))


def read_assets(rows: Rows) -> dict[str, Any]:
    columns: dict[str, Any] = read_machines(rows)
    columns |= {
        name: read_text(rows, name) for name, each in COLUMNS["assets"].items() if each.type == "text"
    }
    columns |= _dates(rows)
    for name, measure in read_measures(rows).items():
        _leave_unknown(rows, name, measure.unreadable | measure.out_of_range, measure.cells)
        is_money = COLUMNS["assets"][name].type == "money"
        columns[name] = _in_site_currency(rows, name, measure) if is_money else measure.values
    columns = {name: values for name, values in columns.items() if name in ASSETS}
    columns["criticality"], unknown = read_codes(rows, "criticality")
    list_unknown_codes(rows, "criticality", unknown)
    locked, unknown = read_codes(rows, "pm_locked", "flag")
    _leave_unknown(rows, "pm_locked", ~is_empty(unknown), unknown)
    return {**columns, "pm_locked": pd.arrays.BooleanArray(flags(pc.equal(locked, "yes")), is_empty(locked))}


def _leave_unknown(rows: Rows, name: str, which: np.ndarray, cells: Texts) -> None:
    rows.remark(which, "reading.left_unknown", cells, "warning", column=name)


def _dates(rows: Rows) -> dict[str, np.ndarray]:
    written = read_moments(rows, [name for span in _SPANS for name in span])
    dates = {}
    for name, each in written.items():
        times = each.times.as_days() if each.times.all_at_midnight else on_site_clock(rows, each.times)
        moments, is_closing = times.moments, any(name == span[1] for span in _SPANS)
        if is_closing:  # retired in 2023 is not retired on its first day
            for precision, unit in ((TO_THE_YEAR, "Y"), (TO_THE_MONTH, "M")):
                last_days = (moments.astype(f"datetime64[{unit}]") + 1).astype(moments.dtype) - DAY
                moments = np.where(times.precision == precision, last_days, moments)
        faulty = each.unreadable | (each.times.precision == CLOCK_ONLY) | (moments < _EARLIEST)
        faulty |= moments > np.datetime64("2200-01-01") if is_closing else far_ahead(rows, moments)
        _leave_unknown(rows, name, faulty, each.cells)
        dates[name] = np.where(faulty, np.datetime64("NaT"), moments)
    for opening, closing in _SPANS:
        backwards = dates[closing] < dates[opening]
        rows.remark(
            backwards,
            "reading.dates_backwards",
            written[closing].cells,
            "warning",
            column=closing,
            other=opening,
        )
        dates[closing][backwards] = np.datetime64("NaT")
    return dates


def _in_site_currency(rows: Rows, name: str, measure: Measure) -> np.ndarray:
    settings = rows.context.settings
    currencies = read_currencies(rows, measure)
    codes, places = distinct(currencies)
    named = [code for code in codes if code]
    own = (settings.site.currency or (named[0] if len(named) == 1 else "")).upper()
    rates = {code.upper(): rate for code, rate in settings.economics.exchange_rates.items()} | {"": 1, own: 1}
    values = measure.values * np.array([rates.get(code, np.nan) for code in codes], dtype=float)[places]
    rows.remark(
        np.isnan(values) & ~np.isnan(measure.values), "reading.no_rate", currencies, "warning", column=name
    )
    return values
