"""Yearly costs made fit for a trend: in one year's prices, with part years and overhauls marked."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...models.economics.interest import Floats
from ...models.economics.lines import Indices, fit_lines, sum_by
from ...models.economics.pooling import yearly_variances

Flags = NDArray[np.bool_]

WHOLE_YEAR = 0.97  # a few days short still counts
_LAST_MONTH_OF_A_WHOLE_FIRST_YEAR = 2
OVERHAUL_RATIO = 2.5
OVERHAUL_STANDARD_DEVIATIONS = 10.0
OVERHAUL_SHARE_OF_PRICE = 0.1
MOST_OVERHAULS_A_YEAR = 0.25  # dear years that come oftener than this are simply what the machine costs


@dataclass(frozen=True)
class CostRecords:
    """Flat arrays, sorted by machine and year."""

    machine: Indices
    year: Floats
    cost: Floats
    fitted: Flags  # a whole year, and no overhaul
    overhaul: Flags

    def latest_year(self, among: Flags, machines: int) -> Floats:
        latest = np.full(machines, np.nan)
        np.fmax.at(latest, self.machine[among], self.year[among])
        return latest


def whole_years(yearly_costs: pd.DataFrame, in_service: pd.Series) -> Flags:
    """A yearly ledger has a figure for the year of purchase, however little of it the machine served."""
    bought_late = (in_service.dt.month > _LAST_MONTH_OF_A_WHOLE_FIRST_YEAR).to_numpy()
    short = (yearly_costs["service_year"] == 1) & bought_late[yearly_costs["machine"]]
    return ((yearly_costs["covered_share"] >= WHOLE_YEAR) & ~short).to_numpy()


def cost_records(
    machine: Indices, year: Floats, cost: Floats, whole: Flags, size: Floats, asset_type: Indices
) -> CostRecords:
    """`cost` is in today's prices. `size`, which is about the price, and `asset_type` are by machine."""
    overhaul = _overhauls(machine, year, cost / size[machine], whole, asset_type)
    return CostRecords(machine, year, cost, whole & ~overhaul, overhaul)


def _overhauls(machine: Indices, year: Floats, share: Floats, whole: Flags, asset_type: Indices) -> Flags:
    """Years that tower over their neighbours, the machine's line and all the scatter of its type.

    Where bills are lumpy, a great one is part of what the type costs, and leaving it out would flatter it.
    """
    machines = len(asset_type)
    spike = share > OVERHAUL_RATIO * _dearer_neighbour(machine, share, whole)
    ordinary = whole & ~spike
    lines = fit_lines(machine[ordinary], year[ordinary], share[ordinary], machines)
    usual = np.maximum(lines.at(machine, year), 0)
    scatter = np.sqrt(yearly_variances(lines, asset_type))[machine]
    least_excess = np.maximum(OVERHAUL_STANDARD_DEVIATIONS * scatter, OVERHAUL_SHARE_OF_PRICE)
    found = whole & spike & (share > OVERHAUL_RATIO * usual) & (share - usual > least_excess)
    count, years = (sum_by(machine, rows, machines) for rows in (found, whole))
    return found & (count <= np.maximum(years * MOST_OVERHAULS_A_YEAR, 1))[machine]


def _dearer_neighbour(machine: Indices, cost: Floats, whole: Flags) -> Floats:
    """Of the whole years just before and after; NaN with neither."""
    usable = np.where(whole, np.maximum(cost, 0), np.nan)
    before, after = np.full((2, len(cost)), np.nan)
    same_machine = machine[1:] == machine[:-1]
    before[1:] = np.where(same_machine, usable[:-1], np.nan)
    after[:-1] = np.where(same_machine, usable[1:], np.nan)
    return np.fmax(before, after)
