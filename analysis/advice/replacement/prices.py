"""Inflation: the site's own price index, or else the rate that its records show."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ....domain.schema.history import History
from ...models.economics.drift import Drift, combined, fit_drift, varies
from ...models.economics.interest import Floats
from ...models.economics.lines import Indices
from ...results.replacement import Inflation

_STANDARD_ERRORS_TO_BELIEVE = 2.5
_LEAST_RATE = 0.01  # less moves no replacement year
_USUAL_DOUBT = 0.03  # about a rate that the records do not show
# A few dear years of the ledger say little of the decades in which the machines were bought.
_STEEPEST_BEFORE_THE_LEDGER = math.log(1.1)


@dataclass(frozen=True)
class PriceLevels:
    """Each index is a logarithm by year. It runs straight between its years and is held outside them."""

    year: int  # whose prices the amounts are restated in
    of_costs: Mapping[int, float] = field(default_factory=dict)
    of_machines: Mapping[int, float] = field(default_factory=dict)
    doubt: float = 0.0  # the standard error of the yearly rate
    estimate: Inflation | None = None

    def restate_costs(self, years: Floats) -> Floats:
        return self._factors(self.of_costs, years)

    def restate_prices(self, years: Floats) -> Floats:
        return self._factors(self.of_machines, years)

    def _factors(self, index: Mapping[int, float], years: Floats) -> Floats:
        if not index:
            return np.ones(len(years))
        known, levels = zip(*sorted(index.items()), strict=True)
        return np.exp(np.nan_to_num(np.interp(self.year, known, levels) - np.interp(years, known, levels)))


def indexed_levels(price_index: Mapping[int, float], year: int) -> PriceLevels:
    index = {each: math.log(level) for each, level in price_index.items()}
    return PriceLevels(year, index, index)


def estimated_levels(history: History, register: pd.DataFrame, costs: pd.DataFrame) -> PriceLevels:
    """`register` has `type`, `bought`, `paid` and `quoted`; `costs` has whole years in the site's currency.

    Machines and their upkeep get one rate, unless the records show that they have two.
    """
    year = history.month.year
    of_machines = {"purchases": _purchases(register), "quotes": _quotes(register, year)}
    of_costs = {"ledger": _ledger(register, costs), "services": _services(history)}
    machines, upkeep = combined(of_machines.values()), combined(of_costs.values())
    shown_by_prices = math.isfinite(machines.error)
    if machines.agrees_with(upkeep):
        machines = upkeep = combined([machines, upkeep])
    cost_rate, price_rate = _believed(upkeep), _believed(machines)
    doubt = min(math.hypot(upkeep.error, max(upkeep.rate, 0) - cost_rate), _USUAL_DOUBT)
    sources = tuple(name for name, drift in (of_machines | of_costs).items() if math.isfinite(drift.error))
    if not (cost_rate or price_rate or doubt < _USUAL_DOUBT / 2):
        return PriceLevels(year, doubt=doubt)
    opened = min(int(costs["year"].min()), year - 1) if len(costs) else year - 1
    earlier_rate = price_rate if shown_by_prices else min(price_rate, _STEEPEST_BEFORE_THE_LEDGER)
    at_opening = price_rate * (opened - year)
    return PriceLevels(
        year,
        of_costs={opened: cost_rate * (opened - year), year: 0},
        of_machines={opened - 100: at_opening - 100 * earlier_rate, opened: at_opening, year: 0},
        doubt=doubt,
        estimate=Inflation(math.expm1(cost_rate), math.expm1(price_rate), sources),
    )


def list_prices(register: pd.DataFrame) -> np.ndarray:
    """One price for a type's machines of every year was copied from a list, and is taken as today's."""
    known = register[["bought", "paid"]].notna().all(axis=1).to_numpy()
    kind, bought, paid = (register[name].to_numpy()[known] for name in ("type", "bought", "paid"))
    copied = np.zeros(len(register), dtype=bool)
    copied[known] = varies(kind, bought) & ~varies(kind, paid)
    return copied


def _believed(drift: Drift) -> float:
    return drift.rate if drift.rate >= max(_STANDARD_ERRORS_TO_BELIEVE * drift.error, _LEAST_RATE) else 0.0


def _purchases(register: pd.DataFrame) -> Drift:
    """Machines of one type, bought in different years. A batch at one price counts once."""
    orders = register[["type", "bought", "paid"]].dropna().drop_duplicates()
    return _drift(orders["type"], orders["bought"], orders["paid"], np.arange(len(orders)))


def _quotes(register: pd.DataFrame, year: int) -> Drift:
    """What a machine cost, against what a new one costs today."""
    both = register.dropna()
    twice, years = pd.concat([both, both]), np.append(both["bought"], np.full(len(both), year))
    return _drift(twice.index, years, np.append(both["paid"], both["quoted"]), twice["type"])


def _ledger(register: pd.DataFrame, costs: pd.DataFrame) -> Drift:
    """Machines of one type at one age, in different years: age is then no part of the difference."""
    costs = costs[costs["service_year"].between(1, 200)]
    cell = register["type"].to_numpy()[costs["machine"]] * 1000 + costs["service_year"].to_numpy()
    return _drift(cell, costs["year"], costs["cost"].clip(lower=0), costs["machine"])


def _services(history: History) -> Drift:
    """The same machine's PM, year after year. Whole years only, so that the rate holds between them."""
    stops = history.stops[["machine", "start", "kind", "cost"]]
    services = stops.loc[(stops["kind"] == "preventive") & (stops["cost"] > 0), ["machine", "start", "cost"]]
    services = services.assign(year=services["start"].dt.year)
    services = services[services["year"] < history.month.shifted(1).year]
    usual = services.groupby(["machine", "year"], as_index=False)["cost"].median()
    return _drift(usual["machine"], usual["year"], usual["cost"], usual["machine"])


def _drift(cell: object, year: object, amount: object, witness: object) -> Drift:
    def numbered(labels: object) -> Indices:
        return pd.factorize(np.asarray(labels))[0].astype(np.intp)

    years, amounts = np.asarray(year, dtype=float), np.asarray(amount, dtype=float)
    return fit_drift(numbered(cell), years, amounts, numbered(witness))
