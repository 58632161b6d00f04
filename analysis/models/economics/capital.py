"""Which machines to replace in which year, within a yearly budget."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....domain.errors import InputError
from . import checks
from .interest import Floats
from .lines import Indices, sum_by

# The search is bounded by counts, not by the clock, so that equal input gives an equal plan.
_MOST_SEARCHED_MACHINES = 30
_MOST_SEARCH_NODES = 300
_SOLVER_GAP = 1e-6
_BUDGET_ROUNDING = 1e-9


def capital_plan(
    prices: ArrayLike, extra_costs: ArrayLike, budgets: ArrayLike, critical: ArrayLike | None = None
) -> Indices:
    """The year of each machine's replacement, counted from 0, at the least total extra cost.

    `extra_costs` has a row for each machine, a column for each year of `budgets`, and a last column for
    leaving the machine until after the plan, which is always allowed. Critical machines get the budget first.
    """
    price, costs = checks.amounts("prices", prices), checks.amounts("extra_costs", extra_costs)
    left = checks.amounts("budgets", budgets) * (1 + _BUDGET_ROUNDING)
    first = np.zeros(len(price), dtype=bool) if critical is None else np.asarray(critical, dtype=bool)
    if costs.shape != (len(price), len(left) + 1) or first.shape != price.shape:
        raise InputError("model_error.lengths_differ", name="extra_costs, critical", other="prices, budgets")
    years = np.zeros(len(price), dtype=np.intp)
    for group in (first, ~first):
        years[group] = _assign(price[group], costs[group], left)
        left = np.maximum(left - _spend(price[group], years[group], len(left)), 0)
    return years


def _assign(price: Floats, costs: Floats, budgets: Floats) -> Indices:
    """Clear-cut machines take their best year at the budget's shadow prices; the MILP places the rest."""
    costs = np.where(price[:, None] <= np.append(budgets, np.inf), costs, np.inf)
    years = np.argmin(costs, axis=1)
    if (_spend(price, years, len(budgets)) <= budgets).all():
        return years
    costs = costs - costs.min(axis=1, keepdims=True)
    charged = costs + price[:, None] * np.append(_shadow_prices(price, costs, budgets), 0)
    ranked = np.sort(charged, axis=1)
    clearest_first = np.argsort((ranked[:, 0] - ranked[:, 1]) / np.maximum(price, 1e-12), kind="stable")
    years = _first_fit(price, charged, budgets, clearest_first)

    close = np.zeros(len(price), dtype=bool)
    close[_spread(clearest_first, years)] = True
    left = budgets - _spend(price[~close], years[~close], len(budgets))
    years[close] = _search(price[close], costs[close], left, years[close])
    return _use_what_is_left(price, costs, budgets, years)


def _shadow_prices(price: Floats, costs: Floats, budgets: Floats) -> Floats:
    """What one more unit of each year's budget would save, by cutting planes on the Lagrangian dual."""
    from scipy.optimize import linprog

    finite = np.where(np.isfinite(costs), costs, 0)
    money, worst = price.sum(), max(finite.max(axis=1).sum(), 1e-12)
    share, scaled, years = price / money, costs / worst, len(budgets)
    highest = float((finite.max(axis=1) / worst / np.maximum(share, 1e-12)).max())
    trial = best = np.zeros(years)
    best_bound, slopes, heights = -np.inf, [], []
    for _ in range(150):
        chosen = np.argmin(scaled + share[:, None] * np.append(trial, 0), axis=1)
        overspend = _spend(share, chosen, years) - budgets / money
        slopes.append([*-overspend, 1.0])
        heights.append(scaled[np.arange(len(price)), chosen].sum())
        if (bound := heights[-1] + overspend @ trial) > best_bound:
            best, best_bound = trial, bound
        model = linprog([0] * years + [-1], slopes, heights, bounds=[(0, highest)] * years + [(None, None)])
        if model.x is None or model.x[-1] - best_bound < 1e-5 * abs(best_bound) + 1e-9:
            break
        trial = model.x[:-1]
    return best * worst / money


def _first_fit(price: Floats, charged: Floats, budgets: Floats, order: Indices) -> Indices:
    left, prices = [*budgets.tolist(), np.inf], price.tolist()
    wishes = np.argsort(charged, axis=1, kind="stable").tolist()
    years = np.empty(len(price), dtype=np.intp)
    for machine in order.tolist():
        year = years[machine] = next(year for year in wishes[machine] if prices[machine] <= left[year])
        left[year] -= prices[machine]
    return years


def _spread(clearest_first: Indices, years: Indices) -> Indices:
    """The closest calls, taken from each year in turn so that every year has money to trade."""
    closest_first = clearest_first[::-1]
    placed = years[closest_first]
    turn = np.zeros(len(placed), dtype=np.intp)
    for year in np.unique(placed):
        turn[placed == year] = np.arange((placed == year).sum())
    return closest_first[np.argsort(turn, kind="stable")[:_MOST_SEARCHED_MACHINES]]


def _search(price: Floats, costs: Floats, budgets: Floats, known: Indices) -> Indices:
    """The solver's plan, if it keeps to the budgets and beats the known one."""
    from scipy.optimize import milp

    machines, choices = costs.shape
    possible: NDArray[np.bool_] = np.isfinite(costs)
    objective, unit = np.where(possible, costs, 0), max(price.max(), 1e-12)
    once = np.kron(np.eye(machines), np.ones(choices))
    spend = np.kron(price / unit, np.eye(choices)[:-1])
    solved = milp(
        (objective * 1e3 / max(objective.max(), 1e-12)).ravel(),
        integrality=np.ones(costs.size),
        bounds=(0, possible.ravel().astype(float)),
        constraints=[(once, 1, 1), (spend, -np.inf, budgets / unit)],
        options={"node_limit": _MOST_SEARCH_NODES, "mip_rel_gap": _SOLVER_GAP, "presolve": False},
    )
    if solved.x is None:
        return known
    years, rows = np.argmax(solved.x.reshape(costs.shape), axis=1), np.arange(machines)
    affordable = (_spend(price, years, len(budgets)) <= budgets).all()
    return years if affordable and costs[rows, years].sum() <= costs[rows, known].sum() else known


def _use_what_is_left(price: Floats, costs: Floats, budgets: Floats, years: Indices) -> Indices:
    """Moves machines, the greatest saving first, while some cheaper year still has the money."""
    rows = np.arange(len(price))
    for _ in rows:
        fits = price[:, None] <= np.append(budgets - _spend(price, years, len(budgets)), np.inf)
        savings = np.where(fits, costs[rows, years, None] - costs, 0)
        machine, year = np.unravel_index(np.argmax(savings), savings.shape)
        if savings[machine, year] <= 0:
            break
        years[machine] = year
    return years


def _spend(price: Floats, years: Indices, plan_years: int) -> Floats:
    return sum_by(years, price, plan_years + 1)[:plan_years]
