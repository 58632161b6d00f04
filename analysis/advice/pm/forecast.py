"""The failures and cost of the coming year, under today's practice."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import special

from ....domain.schema.history import DAYS_PER_YEAR, History
from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats, Indices
from ...results.maintenance import Estimate, Forecast
from .fleet import FleetLaws
from .record import Record, in_use, numbers
from .scatter import Scatter

FEWEST_FAILURES = 5
_MONTHS_FOR_QUARTERS = 12
_SLIVER = 0.1  # of the longest period's hours
_UNEVEN_BY_CHANCE = 0.2
_FAR_BEYOND_CHANCE, _NOTABLE_SWING = 5.0, 0.2
_LAW_COUNTS_AS = 10  # failures, when it is weighed against the machine's own count


@dataclass(frozen=True)
class Outlook:
    """A value for each machine; 0 for one that is left out."""

    failures: Floats
    services: Floats
    group: Indices
    seen: Floats  # the failures on which the outlook rests
    scatter: Floats  # of the gaps between its failures: 1 at random, less where they are regular
    damped: Flags  # its trend was held back
    covered: Flags  # it is not left out

    @classmethod
    def of_none(cls, machines: int) -> Self:
        zero, never = np.zeros(machines), np.zeros(machines, dtype=bool)
        return cls(zero, zero, np.arange(machines), zero, zero, never, never)

    def total(
        self, machines: Flags, dispersion: float, each_failure: Floats | float = 1.0, certain: float = 0.0
    ) -> Estimate:
        """The sum over those machines, with chance and the error of each group's rate in its interval.

        The `dispersion` is that of the site's own counts.
        """
        amounts = np.where(machines, self.failures * each_failure, 0)
        by_law, as_seen = (
            self._variance(amounts, scatter) for scatter in (self.scatter, np.ones_like(amounts))
        )
        return _estimate(float(amounts.sum()), max(by_law, dispersion * as_seen), certain)

    def _variance(self, amounts: Floats, scatter: Floats) -> float:
        # Over a span that is short beside its life, even a regular machine's count varies as if at random.
        counts = scatter * self.failures - (1 - scatter) * np.expm1(-6 * self.failures) / 6
        chance = np.nansum(ratio(amounts, self.failures) ** 2 * counts)
        by_group, regular, seen = (
            np.bincount(self.group, each) for each in (amounts, scatter * amounts, self.seen)
        )
        return float(chance + (by_group * regular / (seen + 0.5)).sum())


def year_outlook(history: History, record: Record, laws: FleetLaws, gaps: Scatter) -> Outlook:
    machines = history.machines
    hours = np.where(in_use(machines), numbers(machines, "running_hours_per_day") * DAYS_PER_YEAR, np.nan)
    up_share = np.nan_to_num(numbers(machines, "operational_availability"), nan=1.0)
    return outlook_of(history, record, laws, gaps, hours * up_share)


def forecast_year(
    machines: pd.DataFrame, outlook: Outlook, has_law: Flags, months: pd.DataFrame
) -> tuple[Forecast | None, pd.DataFrame]:
    """For the site, and each machine's `forecast_failures` and `forecast_cost`."""
    covered, dispersion = outlook.covered, dispersion_of(months, outlook.covered)
    failure_cost = numbers(machines, "failure_cost")
    pm_spend = np.where(outlook.services > 0, outlook.services * numbers(machines, "pm_cost"), 0)
    # A machine without a law adds to the site's total, but its own figure would be a guess.
    expected = np.where(covered & has_law, outlook.failures, np.nan)
    columns = pd.DataFrame(
        {"forecast_failures": expected, "forecast_cost": expected * failure_cost + pm_spend}
    )
    if outlook.seen.sum() < FEWEST_FAILURES or not covered.any():
        return None, columns
    costed = covered & (failure_cost >= 0) & (pm_spend >= 0)
    cost = (
        outlook.total(costed, dispersion, failure_cost, float(pm_spend[costed].sum()))
        if costed.any()
        else None
    )
    counts, damped = (int(covered.sum()), int(costed.sum())), bool(outlook.damped[covered].any())
    return Forecast(outlook.total(covered, dispersion), cost, *counts, damped), columns


def outlook_of(history: History, record: Record, laws: FleetLaws, gaps: Scatter, hours: Floats) -> Outlook:
    """The law speaks for a machine with few failures, and its own count takes over as they grow."""
    seen, ran = record.units.sum(record.failed), record.units.sum(record.length)
    behaviour, known = laws.behaviour, laws.beliefs.known
    interval = laws.practice.kept_days * numbers(history.machines, "running_hours_per_day")
    interval = np.where(interval > 0, interval, np.inf)
    yearly = behaviour.rates(interval, laws.practice.by_age)
    rate, services = (behaviour.mean(each) / behaviour.year_hours[:, 0] for each in vars(yearly).values())
    unrenewed = behaviour.laws.never_renewed(interval[:, None])
    drifts = known & (behaviour.mean(unrenewed) > 0.5)
    steady = known & (hours > 0) & ~drifts & ~record.watched_from_new
    by_law = rate * _correction(rate * ran, seen, steady, laws.type_code)
    by_law = np.where(known, by_law, _counted_rate(seen, ran, laws.group))
    # On real logs a trend seldom goes on, so a machine that has one is held to its last year's count.
    span = np.where(drifts, np.minimum(ran, behaviour.year_hours[:, 0]), ran)
    ago = record.units.each(record.units.max(record.age_since_start)) - record.age_since_start
    count = np.where(drifts, record.units.sum(record.failed & (ago < record.units.each(span))), seen)
    own_share = by_law * span / (by_law * span + _LAW_COUNTS_AS)
    failures = (own_share * np.nan_to_num(ratio(count, span)) + (1 - own_share) * by_law) * hours
    services = services * hours
    covered = np.isfinite(failures) & (hours > 0)
    failures, services = np.where(covered, (failures, services), 0)
    scatter = np.where(drifts, 1, gaps.value)
    damped = drifts & ((behaviour.mean(behaviour.damped) > 0.5) | (own_share > 0.5))
    return Outlook(failures, services, laws.group, seen, scatter, damped, covered)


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


def trusted_months(history: History) -> pd.DataFrame:
    """Each machine's failures and hours by month, less a silence at either end of its window."""
    machines, months = history.machines, history.machine_months
    machine, hours = months["machine"].to_numpy(), pd.Series(clock_hours(months), months.index)
    until = clock_hours(machines)[machine] - (hours[::-1].groupby(months["machine"]).cumsum() - hours)
    trusted_from, trusted_to = (numbers(machines, f"trusted_{end}_hours")[machine] for end in ("from", "to"))
    trusted = np.fmin(until, trusted_to) - np.fmax(until - hours, trusted_from)
    hours = np.clip(trusted, 0, months["operating_hours"].fillna(0))
    return months[["machine", "month", "failures"]].assign(operating_hours=hours)


def clock_hours(table: pd.DataFrame) -> Floats:
    """The operating clock runs on through silences."""
    return np.nan_to_num(numbers(table, "operating_hours")) + np.nan_to_num(numbers(table, "silent_hours"))


def swings_with_the_calendar(months: pd.DataFrame) -> bool:
    """The site's quarterly failures vary far beyond chance, and by more than a fifth."""
    dispersion = dispersion_of(months)
    a_quarter = 3 * months["failures"].sum() / max(months["month"].nunique(), 1)
    return bool(dispersion > max(_FAR_BEYOND_CHANCE, 1 + _NOTABLE_SWING**2 * a_quarter))


def dispersion_of(months: pd.DataFrame, covered: Flags | None = None) -> float:
    """How many times more than a Poisson count the site's failures vary; 0 unless that is clearly so."""
    counted = months if covered is None else months[covered[months["machine"].to_numpy()]]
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


def _estimate(mean: float, variance: float, certain: float) -> Estimate:
    low, high = gamma_range(np.array([mean]), np.array([variance]))
    return Estimate(certain + mean, certain + float(low[0]), certain + float(high[0]))


def gamma_range(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The middle 90% of a gamma law with those moments."""
    shape = ratio(mean**2, variance)
    low, high = (np.nan_to_num(special.gammaincinv(shape, share) * mean / shape) for share in (0.05, 0.95))
    return low, np.maximum(high, mean)
