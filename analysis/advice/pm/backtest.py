"""A check of the forecast's method: what the earlier records predict for the last six months."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....domain.findings import Finding
from ....domain.month import Month
from ....domain.schema.history import History
from ...models.life.groups import Flags, Floats, Indices
from ...models.repair.posterior import FEWEST_DRAWS
from ...results.maintenance import Backtest
from .fleet import fit_fleet
from .forecast import FEWEST_FAILURES, Outlook, clock_hours, dispersion_of, gamma_range, outlook_of
from .record import Record, numbers
from .scatter import Scatter

BACKTEST_MONTHS = 6
_SECOND = 1 / 3600  # keeps a failure at the very start of the months out of the records before them
# A miss counts when it is outside the range, and by this factor. One type in ten is outside by chance.
_SITE_MISS, _TYPE_MISS = 1.25, 2.0


@dataclass(frozen=True)
class HeldOut:
    """For each machine."""

    outlook: Outlook
    actual: Floats  # failures


def hold_out(history: History, record: Record, type_code: Indices, unserved: Flags) -> HeldOut:
    """It covers no machine unless the earlier records are at least as long, and hold a few failures."""
    machines, months, first_month = history.machines, history.machine_months, _first_month(history)
    held_out = months["month"] >= first_month.start
    since = np.bincount(months.loc[held_out, "machine"], clock_hours(months)[held_out], len(machines))
    earlier = record.until(clock_hours(machines) - since - _SECOND)
    actual = record.units.sum(record.failed) - earlier.units.sum(earlier.failed)
    is_long = (machines["window_start"] < first_month.shifted(1 - BACKTEST_MONTHS).start).any()
    if not is_long or earlier.failed.sum() < FEWEST_FAILURES:
        return HeldOut(Outlook.of_none(len(machines)), actual)
    hours = record.units.sum(record.length) - earlier.units.sum(earlier.length)
    hours[hours < 1] = 0
    # A mean needs fewer draws than a decision.
    laws = fit_fleet(earlier, machines, type_code, unserved, hours, FEWEST_DRAWS)
    return HeldOut(outlook_of(history, earlier, laws, Scatter.of_failures(earlier, laws), hours), actual)


def backtest(history: History, held_out: HeldOut, months: pd.DataFrame) -> Backtest | None:
    outlook, covered, first_month = held_out.outlook, held_out.outlook.covered, _first_month(history)
    if not covered.any():
        return None
    predicted = outlook.total(covered, dispersion_of(months[months["month"] < first_month.start], covered))
    by_type = _by_type(held_out, history.machines["asset_type"])
    return Backtest(first_month, BACKTEST_MONTHS, predicted, int(held_out.actual[covered].sum()), by_type)


def _first_month(history: History) -> Month:
    return history.records_month.shifted(1 - BACKTEST_MONTHS)


def missed_by(checked: Backtest | None, units: pd.DataFrame) -> Flags:
    """The units whose type's failures, or whose site's, the method did not foresee."""
    if checked is None:
        return np.zeros(len(units), dtype=bool)
    types = checked.by_type
    missed = _missed(
        *(numbers(types, name) for name in ("actual", "predicted", "low", "high")), factor=_TYPE_MISS
    )
    return units["asset_type"].isin(types["asset_type"][missed].dropna()).to_numpy() | _site_missed(checked)


def backtest_findings(checked: Backtest | None) -> Iterator[Finding]:
    if checked is not None and _site_missed(checked):
        values = {"predicted": round(checked.predicted.value), "actual": checked.actual}
        yield Finding("reliability.backtest_missed", values, severity="warning")


def _site_missed(checked: Backtest) -> bool:
    return bool(_missed(*np.array([checked.actual, *vars(checked.predicted).values()]), factor=_SITE_MISS))


def _missed(actual: Floats, predicted: Floats, low: Floats, high: Floats, *, factor: float) -> Flags:
    return (actual > np.maximum(high, factor * predicted)) | (actual < np.minimum(low, predicted / factor))


def _by_type(held_out: HeldOut, types: pd.Series) -> pd.DataFrame:
    outlook, (type_code, type_names) = held_out.outlook, pd.factorize(types, sort=True)
    columns = {"predicted": outlook.failures, "seen": outlook.seen, "actual": held_out.actual}
    sums = pd.DataFrame(columns).assign(code=type_code)[outlook.covered].groupby("code").sum()
    predicted = numbers(sums, "predicted")
    low, high = gamma_range(predicted, predicted + predicted**2 / (numbers(sums, "seen") + 0.5))
    return pd.DataFrame(
        {
            "asset_type": pd.Series(type_names, dtype="str").reindex(sums.index).array,
            "predicted": predicted,
            "low": np.floor(low + 0.25),
            "high": np.ceil(high - 0.25),
            "actual": sums["actual"].to_numpy(dtype=np.int64),
        }
    )
