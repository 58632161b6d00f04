"""A check of the forecast's method: what the earlier records predict for the last six months."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....domain.findings import Finding
from ....domain.schema.history import History
from ...models.life.groups import Flags, Floats, Indices
from ...results.maintenance import Backtest
from .fleet import fit_fleet
from .forecast import FEWEST_FAILURES, Outlook, clock_hours, gamma_range, outlook_of, trusted_months
from .record import Record, numbers
from .scatter import Scatter

BACKTEST_MONTHS = 6
_SECOND = 1 / 3600  # keeps a failure at the very start of the months out of the records before them
_DRAWS = 24  # a mean needs fewer than a decision
# A miss counts when it is outside the range, and by this factor. One type in ten is outside by chance.
_SITE_MISS, _TYPE_MISS = 1.25, 2.0


def backtest(
    history: History, record: Record, type_code: Indices, type_names: pd.Index, unserved: Flags
) -> Backtest | None:
    """None unless the records before those months are at least as long, and hold a few failures."""
    machines, months = history.machines, history.machine_months
    first_month = history.records_month.shifted(1 - BACKTEST_MONTHS)
    if not (machines["window_start"] < first_month.shifted(1 - BACKTEST_MONTHS).start).any():
        return None
    held_out = months["month"] >= first_month.start
    since = np.bincount(months.loc[held_out, "machine"], clock_hours(months)[held_out], len(machines))
    earlier = record.until(clock_hours(machines) - since - _SECOND)
    if earlier.failed.sum() < FEWEST_FAILURES:
        return None
    hours = record.units.sum(record.length) - earlier.units.sum(earlier.length)
    actual = record.units.sum(record.failed) - earlier.units.sum(earlier.failed)
    hours[hours < 1] = 0
    laws = fit_fleet(earlier, machines, type_code, unserved, hours, _DRAWS)
    gaps, before = Scatter.of_failures(earlier, laws), trusted_months(history)[~held_out]
    outlook, covered = outlook_of(history, earlier, laws, gaps, hours, before)
    if not covered.any():
        return None
    by_type = _by_type(outlook, covered, actual * covered, type_code, type_names)
    return Backtest(first_month, BACKTEST_MONTHS, outlook.total(covered), int(actual[covered].sum()), by_type)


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


def _by_type(
    outlook: Outlook, covered: Flags, actual: Floats, type_code: Indices, type_names: pd.Index
) -> pd.DataFrame:
    columns = {"code": type_code, "predicted": outlook.failures, "seen": outlook.seen, "actual": actual}
    sums = pd.DataFrame(columns)[covered].groupby("code").sum()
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
