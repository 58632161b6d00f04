"""Yearly costs made fit for a trend: in one year's prices, with part years and overhauls marked."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...models.economics.interest import Floats
from ...models.economics.lines import Indices, fit_lines, sum_by

Flags = NDArray[np.bool_]

WHOLE_YEAR = 0.97  # a few days short still counts
OVERHAUL_RATIO = 2.5
OVERHAUL_STANDARD_ERRORS = 3.0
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


def cost_records(yearly_costs: pd.DataFrame, restated: Floats, price: Floats) -> CostRecords:
    """`restated` turns each row's cost into today's prices; `price` is by machine."""
    machine = yearly_costs["machine"].to_numpy(dtype=np.intp)
    year = yearly_costs["year"].to_numpy(dtype=float)
    cost = yearly_costs["cost"].to_numpy(dtype=float) * restated
    whole = yearly_costs["covered_share"].to_numpy(dtype=float) >= WHOLE_YEAR
    overhaul = _overhauls(machine, year, cost, whole, price)
    return CostRecords(machine, year, cost, whole & ~overhaul, overhaul)


def restatement(price_index: Mapping[int, float], years: Floats, to_year: int) -> Floats:
    """Prices grow steadily between the index's years, and stand still outside them."""
    if not price_index:
        return np.ones(len(years))
    known = sorted(price_index)
    levels = np.log([price_index[year] for year in known])
    return np.nan_to_num(np.exp(np.interp(to_year, known, levels) - np.interp(years, known, levels)), nan=1.0)


def _overhauls(machine: Indices, year: Floats, cost: Floats, whole: Flags, price: Floats) -> Flags:
    """Years that tower over both their neighbours and the line through the ordinary years."""
    spike = cost > OVERHAUL_RATIO * _dearer_neighbour(machine, cost, whole)
    ordinary = whole & ~spike
    lines = fit_lines(machine[ordinary], year[ordinary], cost[ordinary], len(price))
    usual = np.maximum(lines.at(machine, year), 0)
    scatter = np.nan_to_num(lines.prediction_error(machine, year))
    towers = (cost > OVERHAUL_RATIO * usual) & (cost - usual > OVERHAUL_STANDARD_ERRORS * scatter)
    # Where there is little to compare with, or some years cost nothing, any repair towers over the rest.
    regular = (lines.points >= 3) & (sum_by(machine, ordinary & (cost <= 0), len(price)) == 0)
    found = spike & towers & (regular[machine] | (cost - usual >= OVERHAUL_SHARE_OF_PRICE * price[machine]))
    count, years = (sum_by(machine, rows, len(price)) for rows in (found, whole))
    return found & (count <= np.maximum(years * MOST_OVERHAULS_A_YEAR, 1))[machine]


def _dearer_neighbour(machine: Indices, cost: Floats, whole: Flags) -> Floats:
    """Of the whole years just before and after; NaN with neither."""
    usable = np.where(whole, np.maximum(cost, 0), np.nan)
    before, after = np.full((2, len(cost)), np.nan)
    same_machine = machine[1:] == machine[:-1]
    before[1:] = np.where(same_machine, usable[:-1], np.nan)
    after[:-1] = np.where(same_machine, usable[1:], np.nan)
    return np.fmax(before, after)
