"""The `replacement-plan` study: keep or replace in each year of a fixed horizon."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...domain.cases.replacement import ReplacementPlanCase
from ...domain.findings import Finding
from ..models.economics.interest import Discounting
from ..models.economics.plan import DECISIONS, ReplacementPlan, replacement_plan
from ..results.study import Plot, Series, Study, Table
from .machine_costs import CostedMachine, interest_note
from .words import label, labels, say

_YEARS_ACROSS = 5
_MOST_YEARS_SHOWN = 30


def study(case: ReplacementPlanCase) -> Study:
    money = Discounting(case.rate, case.costs_paid)
    machine = CostedMachine(case, money)
    plan = replacement_plan(
        case.price, machine.running_costs, case.age, case.years, case.resale_by_year, money
    )
    cells = _cells(plan)
    replaced = [year for year, decision in enumerate(plan.decisions, 1) if decision == "replace"]
    path = [cells[year][age] for year, age in enumerate(plan.ages)]
    figures = {
        "total_cost": plan.total_cost,
        "first_decision": plan.decisions[0],
        "replace_in_years": replaced,
        "plan": path,
        "table": [cell for year in cells for cell in year],
        "trend": machine.trend_figures(),
    }
    verdict = [
        say(f"study.plan.first_{plan.decisions[0]}"),
        say("study.plan.replace_in", years=replaced) if replaced else say("study.plan.never_replace"),
        say("study.plan.total", cost=plan.total_cost, years=case.years),
    ]
    notes = [interest_note(money), *machine.notes(), *_notes(case, path)]
    steps = Table(
        label("best_plan"),
        labels("year", "age_at_start", "cost_if_kept", "cost_if_replaced", "decision"),
        [
            (step["year"], step["age"], step["keep"], step["replace"], label(step["decision"]))
            for step in path
        ],
        [year - 1 for year in replaced],
        whole=True,
    )
    return Study(figures, verdict, notes, [steps, *_whole_table(cells)], [_plot(plan, replaced)])


def _cells(plan: ReplacementPlan) -> list[list[dict[str, Any]]]:
    """By year, then by age."""
    table = plan.table
    years = zip(table.if_kept.tolist(), table.if_replaced.tolist(), table.decisions.tolist(), strict=True)
    return [
        [
            {"year": year, "age": age, "keep": keep, "replace": replace, "decision": DECISIONS[decision]}
            for age, (keep, replace, decision) in enumerate(zip(*by_age, strict=True))
        ]
        for year, by_age in enumerate(years, 1)
    ]


def _notes(case: ReplacementPlanCase, path: list[dict[str, Any]]) -> Iterator[Finding]:
    if any(step["decision"] == "either" for step in path):
        yield say("study.plan.ties")
    if any(step["age"] == case.years_costed for step in path):
        yield say("study.plan.forced", years=case.years_costed)
    if case.years > _MOST_YEARS_SHOWN:
        yield say("study.plan.table_cut", years=_MOST_YEARS_SHOWN)


def _whole_table(cells: list[list[dict[str, Any]]]) -> Iterator[Table]:
    def entry(cell: dict[str, Any]) -> Finding:
        return label(
            "decision_and_cost", decision=label(cell["decision"]), cost=min(cell["keep"], cell["replace"])
        )

    for first in range(0, min(len(cells), _MOST_YEARS_SHOWN), _YEARS_ACROSS):
        years = cells[first : first + _YEARS_ACROSS]
        yield Table(
            label("whole_table", first=first + 1, last=first + len(years)),
            [label("age_at_start"), *(label("year_number", year=year[0]["year"]) for year in years)],
            [(age, *(entry(year[age]) for year in years)) for age in range(1, len(years[0]))],
            whole=True,
        )


def _plot(plan: ReplacementPlan, replaced: list[int]) -> Plot:
    years, ages = np.arange(1, len(plan.ages) + 1), np.array(plan.ages)
    series = [Series("bars", years, ages)]
    if replaced:
        series.append(Series("best_bars", replaced, ages[np.array(replaced) - 1], label("replace")))
    return Plot(label("best_plan"), label("year"), label("age_at_start"), series, "whole_x")
