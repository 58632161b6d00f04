"""Ways of meeting one need, compared by present worth and annual cost. Costs fall at each year's end."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ....domain.errors import InputError
from . import checks
from .interest import TIE, Discounting, interest_factors


@dataclass(frozen=True)
class Asset:
    price: float = 0.0
    salvage: float = 0.0
    annual_cost: float = 0.0
    annual_increase: float = 0.0  # added in its second year, and again in each later one
    life: int | None = None  # to the end of the study unless given
    start: int = 0  # years from now
    repeat: bool = False  # bought again, alike, each time its life ends


@dataclass(frozen=True)
class AssetCost:
    """The first three figures are the yearly cost of the capital, in its three textbook forms."""

    capital_recovery: float
    sinking_fund: float
    straight_line: float  # depreciation plus average interest: an approximation
    running_cost: float  # as an equal yearly amount
    annual_cost: float
    life: int
    years_served: range  # within the study, counted from 0
    present_worth: float


@dataclass(frozen=True)
class OptionCost:
    present_worth: float
    annual_cost: float
    assets: tuple[AssetCost, ...]
    idle_years: int  # in which none of its assets serves


@dataclass(frozen=True)
class Comparison:
    options: dict[str, OptionCost]
    best: tuple[str, ...]  # more than one on a tie


def compare_alternatives(options: Mapping[str, Sequence[Asset]], years: int, rate: float = 0.0) -> Comparison:
    """An asset that outlives the study is charged its annual cost for the years that it serves."""
    if not options:
        raise InputError("model_error.no_options")
    checks.whole_number("years", years, 1, 1000)
    costs = {name: _option_cost(assets, years, rate) for name, assets in options.items()}
    least = min(cost.present_worth for cost in costs.values())
    best = tuple(name for name, cost in costs.items() if cost.present_worth <= least + TIE * abs(least))
    return Comparison(costs, best)


def _option_cost(assets: Sequence[Asset], years: int, rate: float) -> OptionCost:
    costs = tuple(_asset_cost(asset, years, rate) for asset in assets)
    worth = sum(cost.present_worth for cost in costs)
    served = {year for cost in costs for year in cost.years_served}
    annual = worth * interest_factors(rate, years).capital_recovery
    return OptionCost(worth, annual, costs, years - len(served))


def _asset_cost(asset: Asset, years: int, rate: float) -> AssetCost:
    checks.amounts("price, salvage, annual_cost", [asset.price, asset.salvage, asset.annual_cost])
    checks.whole_number("start", asset.start, 0, years - 1)
    life = years - asset.start if asset.life is None else asset.life
    checks.whole_number("life", life, 1, 1000)
    factors = interest_factors(rate, life)
    lost = asset.price - asset.salvage
    recovery = lost * factors.capital_recovery + asset.salvage * rate
    running = asset.annual_cost + asset.annual_increase * factors.gradient_series
    served = range(asset.start, years if asset.repeat else min(asset.start + life, years))
    worth_of_one_a_year = np.sum(Discounting(rate, "end").payments(years)[served.start : served.stop])
    return AssetCost(
        capital_recovery=recovery,
        sinking_fund=lost * factors.sinking_fund + asset.price * rate,
        straight_line=lost / life + lost * rate / 2 * (life + 1) / life + asset.salvage * rate,
        running_cost=running,
        annual_cost=recovery + running,
        life=life,
        years_served=served,
        present_worth=(recovery + running) * float(worth_of_one_a_year),
    )
