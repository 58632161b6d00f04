"""The `economic-life` study: how long to keep a machine, alone or against a challenger."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...domain.cases.replacement import EconomicLifeCase
from ...domain.findings import Finding
from ..models.economics.interest import Discounting
from ..models.economics.life import Challenge, challenge
from ..results.study import Plot, Series, Study, Table
from .machine_costs import CostedMachine, interest_note
from .words import label, labels, say, warn


def study(case: EconomicLifeCase) -> Study:
    money = Discounting(case.rate, case.costs_paid)
    machine = CostedMachine(case, money)
    figures, verdict = _figures(machine), list(_verdict(machine))
    notes = [interest_note(money), *machine.notes()]
    tables = [_working(machine, "annual_cost_by_age"), *machine.trend_tables()]
    rival = CostedMachine(case.challenger, money) if case.challenger else None
    if rival and case.age is not None:
        bar = rival.life.least_annual_cost
        contest = challenge(case.price, machine.running_costs, case.age, bar, case.resale_by_year, money)
        figures |= {"challenger": _figures(rival) | {"annual_cost": bar}, **vars(contest)}
        verdict = [_challenge_verdict(contest, bar), *verdict]
        notes += _challenge_notes(contest, rival)
        tables = [_next_years(contest, case.age, bar), *tables, _working(rival, "challenger_by_age")]
    elif case.age is not None and machine.life.years:
        left = machine.life.years - case.age
        verdict.append(
            say("study.economic.years_left", years=left) if left > 0 else say("study.economic.life_over")
        )
    return Study(figures, verdict, notes, tables, [_plot(machine, rival), *machine.trend_plots()])


def _figures(machine: CostedMachine) -> dict[str, Any]:
    life, other = machine.life, machine.other_life
    return {
        "years": life.years,
        "annual_cost": life.least_annual_cost if life.years else None,
        "near_best_years": life.near_best_years if life.years else None,
        "years_beyond_data": max(life.years - len(machine.case.running_costs), 0) if life.years else None,
        "running_costs": machine.running_costs,
        "annual_costs": life.annual_costs,
        "trend": machine.trend_figures(),
        "other_trend": {"years": other.years} if other else None,
    }


def _verdict(machine: CostedMachine) -> Iterator[Finding]:
    life, recorded = machine.life, len(machine.case.running_costs)
    if life.years is None:
        yield say("study.economic.no_minimum", years=len(life.annual_costs))
        if machine.trend is None:
            yield say("study.economic.try_extending")
    else:
        yield say("study.economic.life", years=life.years, cost=life.least_annual_cost)
        first, last = life.near_best_years
        if first < last:
            yield say("study.economic.flat", first=first, last=last)
        if life.years > recorded:
            yield say("study.economic.beyond_data", years=life.years - recorded)
    if other := machine.other_life:
        answer = (
            say("study.economic.other_life", years=other.years)
            if other.years
            else say("study.economic.other_none")
        )
        yield say(f"study.economic.instead_of_{machine.case.cost_trend}", answer=answer)


def _challenge_verdict(contest: Challenge, bar: float) -> Finding:
    years, ahead = contest.keep_for_years, contest.next_year_costs
    if years == len(ahead):
        return say("study.economic.keep_at_least", years=years, new=bar)
    return say(
        "study.economic.keep_for" if years else "study.economic.replace_now",
        years=years,
        old=ahead[years],
        new=bar,
    )


def _challenge_notes(contest: Challenge, rival: CostedMachine) -> Iterator[Finding]:
    if contest.cheapest_keep_years > contest.keep_for_years:
        yield warn("study.economic.cheap_years_follow", years=contest.cheapest_keep_years)
    if rival.life.years is None:
        yield warn("study.economic.challenger_no_minimum")
    for note in rival.notes():
        yield Finding("study.economic.of_challenger", {"note": note}, severity=note.severity)


def _working(machine: CostedMachine, heading: str) -> Table:
    costs, life = machine.running_costs, machine.life
    payments = machine.money.payments(len(costs))
    columns = {
        "running_cost": costs,
        "resale": machine.case.resale_by_year,
        "discount_factor": payments,
        "running_total": np.cumsum(costs * payments),
        "annual_cost": life.annual_costs,
    }
    if not machine.money.rate:
        del columns["discount_factor"]
    if not any(machine.case.resale_by_year):
        del columns["resale"]
    rows = list(zip(range(1, len(costs) + 1), *columns.values(), strict=True))
    return Table(
        label(heading), labels("service_year", *columns), rows, [life.years - 1] if life.years else []
    )


def _next_years(contest: Challenge, age: int, bar: float) -> Table:
    rows = [
        (age + ahead + 1, cost, bar, label("keep" if ahead < contest.keep_for_years else "replace"))
        for ahead, cost in enumerate(contest.next_year_costs[: contest.keep_for_years + 3])
    ]
    columns = labels("service_year", "cost_of_keeping", "challenger_cost", "decision")
    return Table(label("against_challenger"), columns, rows, [contest.keep_for_years])


def _plot(machine: CostedMachine, rival: CostedMachine | None) -> Plot:
    life = machine.life
    series = [
        Series("line", np.arange(1, len(life.annual_costs) + 1), life.annual_costs, label("this_machine"))
    ]
    top = life.least_annual_cost
    if rival:
        curve, top = rival.life.annual_costs, max(top, rival.life.least_annual_cost)
        series.append(Series("dashed", np.arange(1, len(curve) + 1), curve, label("challenger")))
    if life.years:
        series.append(Series("best", [life.years], [life.least_annual_cost], label("least_cost")))
    axes = labels("years_kept", "annual_cost")
    return Plot(label("annual_cost_by_age"), axes[0], axes[1], series, "whole_x", y_high=2.5 * top)
