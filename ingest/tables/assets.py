"""The asset register, or a price list with a row for each type of machine."""

from typing import Any

import numpy as np
import pandas as pd

from ...domain.schema.columns import COLUMNS
from ...domain.text import fold
from ..layout.headers import duration_unit_of
from ..texts import distinct, emptied, first_filled, is_empty, pc, repeated, rewritten, shown
from ..values.intervals import read_interval
from ..values.times import NO_TIME
from .cells import alternatives, is_one_of, read_machines, read_text, says_nothing
from .fields import Fields, read_fields
from .measures import Measure, read_currencies
from .rows import Rows

_SPANS = (("in_service", "retired"), ("observed_from", "observed_to"))
_TYPE_KEY = "\x1f"  # leads the key of a type, so that it is no machine's


def read_assets(rows: Rows) -> dict[str, Any]:
    columns: dict[str, Any] = read_machines(rows) if rows.has("asset_id") else _types(rows)
    fields = read_fields(rows, (), unparsed=["pm_interval_days"])
    columns |= fields.columns
    columns |= _retirement(rows, fields)
    for opening, closing in _SPANS:
        if opening in columns and closing in columns:
            backwards = columns[closing] < columns[opening]
            cells = first_filled([fields.moments[name].cells for name in (closing, "status_date")])
            rows.remark(backwards, "reading.dates_backwards", cells, "warning", column=closing, other=opening)
            columns[closing][backwards] = NO_TIME
    for name, measure in fields.measures.items():
        if COLUMNS["assets"][name].type == "money":
            rates = _rates(rows, name, measure)
            columns[name] = measure.values * rates
            if name == "purchase_price" and (is_foreign := np.nan_to_num(rates, nan=1) != 1).any():
                columns["price_is_foreign"] = pd.arrays.BooleanArray(is_foreign, np.isnan(columns[name]))
    return columns | (_intervals(rows, columns) if rows.has("pm_interval_days") else {})


def _types(rows: Rows) -> dict[str, Any]:
    names = read_text(rows, "asset_type")
    rows.set_aside(is_empty(names), "missing", "asset_type")
    keys = rewritten(names, lambda name: _TYPE_KEY + fold(name))
    return {"asset_id": names, "asset_key": keys, "is_type": np.ones(len(rows), dtype=bool)}


def _retirement(rows: Rows, fields: Fields) -> dict[str, Any]:
    """A machine whose status says that it has gone left on the date of that status, if none is given."""
    columns = fields.columns
    if "status" not in columns and "retired_flag" not in columns:
        return {}
    status = columns.get("status", repeated("", len(rows)))
    is_gone = is_one_of(status, "retired") | fields.is_ticked("retired_flag")
    found = {"status": pc.if_else(is_gone, "retired", status)}
    if "status_date" in columns:
        since = np.where(is_gone, columns["status_date"], NO_TIME)
        stated = columns.get("retired", since)
        found["retired"] = np.where(np.isnat(stated), since, stated)
    return found


def _intervals(rows: Rows, columns: dict[str, Any]) -> dict[str, np.ndarray]:
    name, picks = "pm_interval_days", rows.binding.picks.get("pm_interval_days")
    unit = (
        rows.binding.units.get(name)
        or (duration_unit_of(rows.headers[picks[0][0]]) if picks else None)
        or "days"
    )
    cells = first_filled(alternatives(rows, name, " "))
    if picks:  # a unit in the next column says nothing without its number
        cells = emptied(cells, is_empty(rows.cells(picks[0][0])) & (len(picks[0]) > 1))
    cells = emptied(cells, says_nothing(cells))
    spellings, places = distinct(cells)
    days, months, hours = np.array([read_interval(shown(each), unit) for each in spellings])[places].T
    for values, column in ((days, name), (hours, "pm_interval_hours")):
        low, high = COLUMNS["assets"][column].limits or (0, np.inf)
        values[(values < low) | (values > high)] = np.nan
    rows.leave_unknown(~is_empty(cells) & np.isnan(days) & np.isnan(hours), name, cells)
    return {
        name: days,
        "pm_interval_months": np.where(np.isnan(days), np.nan, months),
        "pm_interval_hours": np.fmin(hours, columns.get("pm_interval_hours", np.nan)),
    }


def _rates(rows: Rows, name: str, measure: Measure) -> np.ndarray:
    """What each row's money is multiplied by to be in the site's currency."""
    settings = rows.context.settings
    currencies = read_currencies(rows, measure)
    codes, places = distinct(currencies)
    named = [code for code in codes if code]
    own = (settings.site.currency or (named[0] if len(named) == 1 else "")).upper()
    known = {code.upper(): rate for code, rate in settings.economics.exchange_rates.items()} | {"": 1, own: 1}
    rates = np.array([known.get(code, np.nan) for code in codes], dtype=float)[places]
    lost = np.isnan(rates) & ~np.isnan(measure.values)
    rows.remark(lost, "reading.no_rate", currencies, "warning", column=name)
    return rates
