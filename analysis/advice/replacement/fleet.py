"""What replacement advice needs to know about each machine, as flat arrays in today's prices."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....domain.schema.history import History
from ....domain.settings.economics import Economics
from ...models.economics.interest import Discounting, Floats
from ...models.economics.lines import Indices, Lines
from .borrowing import TypeSlopes
from .records import CostRecords, Flags, cost_records, restatement
from .trends import ENOUGH_YEARS, Trends, growth_trends, own_lines, own_trends

OLDEST_YEARS = 100  # an earlier `in_service` is a placeholder date
_BLOCK_MACHINES = 2000


@dataclass(frozen=True)
class Fleet:
    economics: Economics
    report_year: int
    first_year: int  # the first that can still be decided: next year, in a December report
    active: Flags
    asset_type: Indices
    in_service_year: Floats
    price: Floats  # the purchase price, else the replacement price
    replacement_price: Floats
    salvage: Floats
    salvage_ignored: Flags
    records: CostRecords
    lines: Lines  # the plain fit to each machine's own years
    borrowed: Trends  # what the type would give it, whether or not it needs that
    linear: Trends
    trends: Trends  # in the form that the settings choose, where that can be fitted
    other_trends: Trends
    # From costs that rose year on year. An old machine may be dearer than a young one for other reasons.
    witnessed_rise_p_value: Floats

    @property
    def money(self) -> Discounting:
        return Discounting(self.economics.discount_rate, self.economics.costs_paid)

    @property
    def age(self) -> Floats:
        """Years of service completed when `first_year` begins."""
        return self.first_year - self.in_service_year

    @property
    def costed(self) -> Flags:
        """The machines whose annual cost can be worked out."""
        return np.isfinite(self.price + self.in_service_year + self.trends.slope)

    def blocks(self, among: Flags) -> Iterator[Indices]:
        """Machines of like age, few enough for a table of machines by years to stay small."""
        rows = np.flatnonzero(among)
        rows = rows[np.argsort(self.age[rows], kind="stable")]
        for start in range(0, len(rows), _BLOCK_MACHINES):
            yield rows[start : start + _BLOCK_MACHINES]


def build_fleet(history: History, economics: Economics, rows: Indices | None = None) -> Fleet:
    """Of every machine, or of the sorted `rows`, which are then numbered from 0."""
    machines, costs = _chosen(history, rows)
    year = history.month.year
    in_service = machines["in_service"].dt.year.to_numpy(dtype=float)
    in_service = np.where((in_service >= year - OLDEST_YEARS) & (in_service <= year), in_service, np.nan)
    purchase = _price(machines["purchase_price"]) * restatement(economics.price_index, in_service, year)
    replacement = _price(machines["replacement_price"])
    price = np.where(np.isnan(purchase), replacement, purchase)
    salvage = np.nan_to_num(machines["salvage_value"].to_numpy(dtype=float))
    salvage_ignored = salvage >= np.fmin(price, replacement)

    restated = restatement(economics.price_index, costs["year"].to_numpy(dtype=float), year)
    records = cost_records(costs, restated, price)
    lines = own_lines(records, len(machines))
    asset_type = _type_numbers(machines["asset_type"])
    slopes, growth = TypeSlopes.over_time(lines, asset_type), growth_trends(records, lines)
    borrowed = slopes.across_ages(lines, asset_type, in_service).trends(lines)
    linear = own_trends(lines).where(lines.points >= ENOUGH_YEARS, borrowed)
    grows = np.isfinite(growth.slope) & (economics.cost_trend == "growth")
    trends = growth.where(grows, linear)
    over_time = trends.where(lines.points >= ENOUGH_YEARS, slopes.trends(lines))
    return Fleet(
        economics=economics,
        report_year=year,
        first_year=history.month.shifted(1).year,
        active=machines["active"].to_numpy(dtype=bool),
        asset_type=asset_type,
        in_service_year=in_service,
        price=price,
        replacement_price=replacement,
        salvage=np.where(salvage_ignored, 0, salvage),
        salvage_ignored=salvage_ignored,
        records=records,
        lines=lines,
        borrowed=borrowed,
        linear=linear,
        trends=trends,
        other_trends=linear.where(grows, growth),
        witnessed_rise_p_value=over_time.rise_p_value,
    )


def _chosen(history: History, rows: Indices | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    machines, costs = history.machines, history.yearly_costs
    if rows is not None:
        machines, costs = machines.iloc[rows], costs[costs["machine"].isin(rows)]
        costs = costs.assign(machine=np.searchsorted(rows, costs["machine"]))
    # What was spent before a machine entered service is part of buying it.
    return machines, costs[~(costs["service_year"] < 1) & costs["cost"].notna()]


def _price(column: pd.Series) -> Floats:
    """Registers write 0 for a gift or an unknown price."""
    return column.where(column > 0).to_numpy(dtype=float)


def _type_numbers(asset_types: pd.Series) -> Indices:
    numbers, names = pd.factorize(asset_types)
    untyped = numbers < 0
    return np.where(untyped, len(names) + np.cumsum(untyped) - 1, numbers).astype(np.intp)
