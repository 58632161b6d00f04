"""The `group-replacement` study: renew singly, renew together, or repair."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...domain.cases.reliability import GroupReplacementCase
from ...domain.findings import Finding
from ..models.economics.group import GroupReplacement, group_replacement
from ..models.economics.interest import earliest_least
from ..results.study import Plot, Series, Study, Table
from .words import Unit, label, labels, percent, say, warn


def study(case: GroupReplacementCase) -> Study:
    unit, result = (
        Unit(case.unit, "period"),
        group_replacement(case.items, case.chances, case.individual_cost, case.round_cost),
    )
    # On a tie, the policy that needs no planning wins.
    policies = {"individual": result.individual_cost_per_period, "group": result.group_cost_per_period}
    if case.repair_cost is not None and case.life_after_repair is not None:
        policies["repair"] = case.items * case.repair_cost / case.life_after_repair
    best = list(policies)[earliest_least(np.array(list(policies.values())))]
    figures = {
        "best": best,
        "mean_life": result.mean_life,
        "individual": {"cost_per_period": policies["individual"]},
        "group": {
            "period": result.period,
            "cost_per_period": policies["group"],
            "costs": result.costs,
            "failures": result.failures,
        },
        "repair": {"cost_per_period": policies["repair"]} if "repair" in policies else None,
    }
    period = unit.span(result.period)
    verdict = [say(f"study.group.best_{best}", period=period, cost=policies[best], unit=unit.singular)]
    verdict += [
        say(f"study.group.{name}", period=period, cost=cost)
        for name, cost in policies.items()
        if name != best
    ]
    cost = label("cost_per", unit=unit.singular)
    rows = [(label(f"policy_{name}"), value) for name, value in policies.items()]
    summary = Table(label("policies"), [label("policy"), cost], rows, [list(policies).index(best)])
    tables = [summary, _working(case, result, unit)]
    return Study(figures, verdict, list(_notes(case)), tables, [_plot(result, policies, unit)])


def _notes(case: GroupReplacementCase) -> Iterator[Finding]:
    if case.group_cost is not None and case.items > 1 and case.group_cost < case.individual_cost:
        yield warn("study.group.one_price", cost=case.group_cost, items=case.items)
    if case.failure_counts:
        yield say("study.group.counts_by_age")


def _working(case: GroupReplacementCase, result: GroupReplacement, unit: Unit) -> Table:
    columns = zip(case.chances, result.failures, result.failures.cumsum(), result.costs, strict=True)
    return Table(
        label("cost_by_round"),
        [
            label("round_every", unit=unit.plural),
            *labels("chance_of_failing", "failures", "failures_so_far"),
            label("cost_per", unit=unit.singular),
        ],
        [(period, percent(chance), *rest) for period, (chance, *rest) in enumerate(columns, 1)],
        [result.period - 1],
    )


def _plot(result: GroupReplacement, policies: Mapping[str, float], unit: Unit) -> Plot:
    series = [
        Series("line", np.arange(1, len(result.costs) + 1), result.costs, label("policy_group")),
        *(
            Series("level", (), cost, label(f"policy_{name}"))
            for name, cost in policies.items()
            if name != "group"
        ),
        Series("best", [result.period], [result.group_cost_per_period], label("best_round")),
    ]
    axes = label("round_every", unit=unit.plural), label("cost_per", unit=unit.singular)
    return Plot(label("cost_by_round"), *axes, series, "whole_x", y_high=2.5 * max(policies.values()))
