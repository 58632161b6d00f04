"""The time value of money. Every formula holds at a rate of 0."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from . import checks

Floats = NDArray[np.float64]
CostsPaid = Literal["start", "end"]

# Two sums of money this close differ only by rounding.
TIE = 1e-9


@dataclass(frozen=True)
class Discounting:
    """A yearly rate, and whether a year's running costs are paid at its start or its end."""

    rate: float = 0.0
    costs_paid: CostsPaid = "start"

    def __post_init__(self) -> None:
        checks.amounts("rate", self.rate)
        checks.choice("costs_paid", self.costs_paid, get_args(CostsPaid))

    @property
    def one_year(self) -> float:
        """Today's worth of 1 a year from now."""
        return 1 / (1 + self.rate)

    @property
    def payment(self) -> float:
        """The worth, at the start of a year, of 1 of that year's running costs."""
        return 1.0 if self.costs_paid == "start" else self.one_year

    def payments(self, years: int) -> Floats:
        """Today's worth of 1 of running costs in each of the coming years."""
        return self.payment * self.one_year ** np.arange(years, dtype=float)


NO_INTEREST = Discounting()


@dataclass(frozen=True)
class InterestFactors:
    compound_amount: float  # F/P
    present_worth: float  # P/F
    series_compound_amount: float  # F/A
    sinking_fund: float  # A/F
    series_present_worth: float  # P/A
    capital_recovery: float  # A/P
    gradient_series: float  # A/G


def interest_factors(rate: float, years: int) -> InterestFactors:
    """For payments at each year's end. Summed, since the closed forms are 0/0 at a rate of 0."""
    checks.whole_number("years", years, 1, 1000)
    worth = Discounting(rate, "end").payments(years)
    series, growth = float(worth.sum()), (1 + rate) ** years
    return InterestFactors(
        compound_amount=growth,
        present_worth=1 / growth,
        series_compound_amount=series * growth,
        sinking_fund=1 / (series * growth),
        series_present_worth=series,
        capital_recovery=1 / series,
        gradient_series=float(worth @ np.arange(years)) / series,
    )


def earliest_least(costs: Floats) -> NDArray[np.intp]:
    """The first position along the last axis that ties with the least cost."""
    least = costs.min(axis=-1, keepdims=True)
    return np.argmax(costs <= least + TIE * np.abs(least), axis=-1)
