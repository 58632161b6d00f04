"""The failures and cost of the coming year, and a check of that method on the last six months."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ....domain.schema.history import DAYS_PER_YEAR, History
from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats, Indices
from ...models.pm.expected import expected_rates
from ...results.maintenance import Backtest, Estimate, Forecast
from .fleet import FleetLaws, fit_fleet
from .record import Record, flags, numbers
from .scatter import Scatter

BACKTEST_MONTHS = 6
_FEWEST_FAILURES = 5
_MONTHS_FOR_QUARTERS = 12
_SLIVER = 0.1  # of the longest period's hours
_UNEVEN_BY_CHANCE = 0.2
_SECOND = 1 / 3600  # keeps a failure at the very start of the months out of the records before them
_LAW_COUNTS_AS = 10  # failures, when it is weighed against the machine's own count


@dataclass(frozen=True)
class _Outlook:
    """A value for each machine; 0 for one that is left out."""

    failures: Floats
    services: Floats
    group: Indices
    seen: Floats  # the failures on which the outlook rests
    scatter: Floats  # of the gaps between its failures: 1 at random, less where they are regular
    dispersion: float  # of the site's own counts

    def total(self, machines: Flags, each_failure: Floats | float = 1.0, certain: float = 0.0) -> Estimate:
        """The sum over those machines, with chance and the error of each group's rate in its interval."""
        amounts = np.where(machines, self.failures * each_failure, 0)
        by_law, as_seen = (
            self._variance(amounts, scatter) for scatter in (self.scatter, np.ones_like(amounts))
        )
        return _estimate(float(amounts.sum()), max(by_law, self.dispersion * as_seen), certain)

    def _variance(self, amounts: Floats, scatter: Floats) -> float:
        # Over a span that is short beside its life, even a regular machine's count varies as if at random.
        counts = scatter * self.failures - (1 - scatter) * np.expm1(-6 * self.failures) / 6
        chance = np.nansum(ratio(amounts, self.failures) ** 2 * counts)
        by_group, regular, seen = (
            np.bincount(self.group, each) for each in (amounts, scatter * amounts, self.seen)
        )
        return float(chance + (by_group * regular / (seen + 0.5)).sum())


def forecast_year(
    history: History, record: Record, laws: FleetLaws, gaps: Scatter
) -> tuple[Forecast | None, Floats]:
    """For the site, and each machine's expected failures."""
    machines = history.machines
    hours = np.where(in_use(machines), numbers(machines, "running_hours_per_day") * DAYS_PER_YEAR, np.nan)
    up_share = np.nan_to_num(numbers(machines, "operational_availability"), nan=1.0)
    outlook, covered = _outlook(history, record, laws, gaps, hours * up_share, _trusted_months(history))
    # A machine without a law adds to the site's total, but its own figure would be a guess.
    expected = np.where(covered & laws.beliefs.known, outlook.failures, np.nan)
    if record.failed.sum() < _FEWEST_FAILURES or not covered.any():
        return None, expected
    failure_cost = numbers(machines, "failure_cost")
    pm_spend = np.where(outlook.services > 0, outlook.services * numbers(machines, "pm_cost"), 0)
    costed = covered & (failure_cost >= 0) & (pm_spend >= 0)
    cost = outlook.total(costed, failure_cost, float(pm_spend[costed].sum())) if costed.any() else None
    return Forecast(outlook.total(covered), cost, int(covered.sum()), int(costed.sum())), expected


def backtest(history: History, record: Record, type_code: Indices, type_names: pd.Index) -> Backtest | None:
    """None unless the records before those months are at least as long, and hold a few failures."""
    machines, months = history.machines, history.machine_months
    first_month = history.month.shifted(1 - BACKTEST_MONTHS)
    if not (machines["window_start"] < first_month.shifted(1 - BACKTEST_MONTHS).start).any():
        return None
    held_out = months["month"] >= first_month.start
    since = np.bincount(
        months.loc[held_out, "machine"], months.loc[held_out, "operating_hours"], len(machines)
    )
    earlier = record.until(numbers(machines, "operating_hours") - since - _SECOND)
    if earlier.failed.sum() < _FEWEST_FAILURES:
        return None
    hours = record.units.sum(record.length) - earlier.units.sum(earlier.length)
    actual = record.units.sum(record.failed) - earlier.units.sum(earlier.failed)
    hours[hours < 1] = 0
    laws, before = fit_fleet(earlier, type_code), _trusted_months(history)[~held_out]
    outlook, covered = _outlook(history, earlier, laws, Scatter.of_failures(earlier, laws), hours, before)
    if not covered.any():
        return None
    by_type = _by_type(outlook, covered, actual * covered, type_code, type_names)
    return Backtest(first_month, BACKTEST_MONTHS, outlook.total(covered), int(actual[covered].sum()), by_type)


def in_use(machines: pd.DataFrame) -> Flags:
    return flags(machines, "active") & ~flags(machines, "gone_silent")


def _outlook(
    history: History, record: Record, laws: FleetLaws, gaps: Scatter, hours: Floats, months: pd.DataFrame
) -> tuple[_Outlook, Flags]:
    """The law speaks for a machine with few failures, and its own count takes over as they grow."""
    seen, ran = record.units.sum(record.failed), record.units.sum(record.length)
    interval = np.where(hours > 0, _practised_hours(history.machines), np.nan)
    practised = np.where(laws.despite_pm & (hours > 0), np.inf, interval)
    rates = expected_rates(laws.beliefs, practised, laws.age_now, hours)
    drifts = laws.beliefs.power_law & np.isinf(practised)
    steady = laws.beliefs.known & (hours > 0) & ~drifts & ~record.watched_from_new
    by_law = rates.failures * _correction(rates.failures * ran, seen, steady, laws.type_code)
    by_law = np.where(laws.beliefs.known, by_law, _counted_rate(seen, ran, laws.group))
    own_share = np.where(drifts, 0, by_law * ran / (by_law * ran + _LAW_COUNTS_AS))
    failures = (own_share * np.nan_to_num(ratio(seen, ran)) + (1 - own_share) * by_law) * hours
    services = np.where(rates.services > 0, rates.services, 1 / interval) * hours
    covered = np.isfinite(failures) & (hours > 0)
    failures, services = np.where(covered, (failures, services), 0)
    scatter = np.where(drifts, 1, gaps.value)
    return _Outlook(failures, services, laws.group, seen, scatter, _dispersion(months, covered)), covered


def _correction(expected: Floats, seen: Floats, steady: Flags, type_code: Indices) -> Floats:
    """Failures seen over those that the laws imply, for each type: real PM is less regular than assumed.

    It leaves out machines that were watched from new, whose first years have fewer failures than later ones.
    """
    counted, implied = (np.bincount(type_code + 1, np.where(steady, each, 0)) for each in (seen, expected))
    return np.where(steady, ((counted + _LAW_COUNTS_AS) / (implied + _LAW_COUNTS_AS))[type_code + 1], 1)


def _counted_rate(seen: Floats, ran: Floats, group: Indices) -> Floats:
    """For a group with no law. Half a failure at the site's rate keeps "none yet" from meaning "never"."""
    failures, hours = np.bincount(group, seen), np.bincount(group, ran)
    rate = (failures + 0.5) / (hours + 0.5 * ratio(ran.sum(), seen.sum()))
    return np.where(hours > 0, rate, np.nan)[group]


def _practised_hours(machines: pd.DataFrame) -> Floats:
    """The register's interval, unless the log shows that it is not kept. Infinite where there is no PM."""
    planned, observed = numbers(machines, "pm_interval_days"), numbers(machines, "observed_pm_interval_days")
    kept = (planned > 0) & ~(observed > 2 * planned) & bool(machines["preventive_jobs"].any())
    hours = np.where(kept, planned, observed) * numbers(machines, "running_hours_per_day")
    return np.where(hours > 0, hours, np.inf)


def _trusted_months(history: History) -> pd.DataFrame:
    """`machine_months`, less the hours of a silence at either end of each machine's window."""
    machines, months = history.machines, history.machine_months
    machine, hours = months["machine"].to_numpy(), months["operating_hours"].fillna(0)
    until = numbers(machines, "operating_hours")[machine] - (
        hours[::-1].groupby(months["machine"]).cumsum() - hours
    )
    trusted_from, trusted_to = (numbers(machines, f"trusted_{end}_hours")[machine] for end in ("from", "to"))
    trusted = np.fmin(until, trusted_to) - np.fmax(until - hours, trusted_from)
    return months.assign(operating_hours=np.maximum(trusted, 0))


def _dispersion(months: pd.DataFrame, covered: Flags) -> float:
    """How many times more than a Poisson count the site's failures vary; 0 unless that is clearly so."""
    counted = months[covered[months["machine"].to_numpy()]]
    totals = counted.groupby("month")[["failures", "operating_hours"]].sum().to_numpy(dtype=float)
    span = 3 if len(totals) >= _MONTHS_FOR_QUARTERS else 1
    periods = totals[len(totals) % span :].reshape(-1, span, 2).sum(axis=1)
    # The failure that opens or closes a log would pass for a burst in the sliver of a period that holds it.
    failures, hours = periods[periods[:, 1] > _SLIVER * periods[:, 1].max(initial=0)].T
    if len(failures) < 2 or not failures.any():
        return 0.0
    expected = hours * failures.sum() / hours.sum()
    misfit, freedom = float(((failures - expected) ** 2 / expected).sum()), len(failures) - 1
    return misfit / freedom if special.chdtrc(freedom, misfit) < _UNEVEN_BY_CHANCE else 0.0


def _by_type(
    outlook: _Outlook, covered: Flags, actual: Floats, type_code: Indices, type_names: pd.Index
) -> pd.DataFrame:
    columns = {"code": type_code, "predicted": outlook.failures, "seen": outlook.seen, "actual": actual}
    sums = pd.DataFrame(columns)[covered].groupby("code").sum()
    predicted = numbers(sums, "predicted")
    low, high = _range(predicted, predicted + predicted**2 / (numbers(sums, "seen") + 0.5))
    return pd.DataFrame(
        {
            "asset_type": pd.Series(type_names, dtype="str").reindex(sums.index).array,
            "predicted": predicted,
            "low": np.floor(low + 0.25),
            "high": np.ceil(high - 0.25),
            "actual": sums["actual"].to_numpy(dtype=np.int64),
        }
    )


def _estimate(mean: float, variance: float, certain: float) -> Estimate:
    low, high = _range(np.array([mean]), np.array([variance]))
    return Estimate(certain + mean, certain + float(low[0]), certain + float(high[0]))


def _range(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The middle 90% of a gamma law with those moments."""
    shape = ratio(mean**2, variance)
    low, high = (np.nan_to_num(special.gammaincinv(shape, share) * mean / shape) for share in (0.05, 0.95))
    return low, np.maximum(high, mean)
