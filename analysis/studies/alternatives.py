"""The `alternatives` study: ways of meeting one need, by present worth and annual cost."""

from collections.abc import Iterator
from dataclasses import asdict

from ...domain.cases.replacement import AlternativesCase
from ...domain.findings import Finding
from ..models.economics.alternatives import Asset, AssetCost, Comparison, compare_alternatives
from ..models.economics.interest import interest_factors
from ..results.study import Plot, Series, Study, Table
from .words import facts, label, labels, say, warn

_FORMS = ("capital_recovery", "sinking_fund", "straight_line")


def study(case: AlternativesCase) -> Study:
    options = {
        name: [Asset(**asset.model_dump()) for asset in assets] for name, assets in case.options.items()
    }
    result, factors = (
        compare_alternatives(options, case.years, case.rate),
        interest_factors(case.rate, case.years),
    )
    figures = {
        "best": result.best[0],
        "tied": result.best if len(result.best) > 1 else [],
        "options": {
            name: {**vars(option), "assets": [_asset_figures(asset) for asset in option.assets]}
            for name, option in result.options.items()
        },
        "factors": asdict(factors),
    }
    notes = [say("study.economic.paid_at_end", rate=case.rate) if case.rate else say("study.no_interest")]
    notes += [
        warn("study.alternatives.idle", option=name, years=option.idle_years)
        for name, option in result.options.items()
        if option.idle_years
    ]
    factor_table = facts(
        "interest_factors", **{f"factor_{name}": value for name, value in asdict(factors).items()}
    )
    return Study(figures, list(_verdict(result)), notes, [*_tables(result), factor_table], [_plot(result)])


def _asset_figures(asset: AssetCost) -> dict[str, float]:
    return {**vars(asset), "years_served": len(asset.years_served)}


def _verdict(result: Comparison) -> Iterator[Finding]:
    best = result.options[result.best[0]]
    code = "study.alternatives.best" if len(result.best) == 1 else "study.alternatives.tie"
    yield say(code, options=list(result.best), cost=best.annual_cost, worth=best.present_worth)
    others = {name: option.annual_cost for name, option in result.options.items() if name not in result.best}
    if others:
        runner_up = min(others, key=lambda name: others[name])
        yield say(
            "study.alternatives.runner_up", option=runner_up, extra=others[runner_up] - best.annual_cost
        )
    if best.idle_years:
        yield say("study.alternatives.best_is_idle")


def _tables(result: Comparison) -> Iterator[Table]:
    options = result.options
    yield Table(
        label("options"),
        labels("option", "present_worth", "annual_cost"),
        [(name, option.present_worth, option.annual_cost) for name, option in options.items()],
        [position for position, name in enumerate(options) if name in result.best],
        whole=True,
    )
    yield Table(
        label("assets"),
        labels("option", "life_years", "years_served", *_FORMS, "running_cost", "present_worth"),
        [
            (
                name,
                asset.life,
                len(asset.years_served),
                *(getattr(asset, form) for form in _FORMS),
                asset.running_cost,
                asset.present_worth,
            )
            for name, option in options.items()
            for asset in option.assets
        ],
        whole=True,
    )


def _plot(result: Comparison) -> Plot:
    names, costs = list(result.options), [option.annual_cost for option in result.options.values()]
    series = [
        Series("bars", range(1, len(names) + 1), costs),
        Series(
            "best_bars",
            [names.index(name) + 1 for name in result.best],
            [min(costs)] * len(result.best),
            label("least_cost"),
        ),
    ]
    return Plot(label("options"), label("option"), label("annual_cost"), series, x_names=names)
