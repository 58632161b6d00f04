"""A case's machine with its costs for every year studied, extended by their trend where it asks."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...domain.cases.replacement import Machine
from ...domain.findings import Finding
from ..models.economics.interest import Discounting, Floats
from ..models.economics.life import EconomicLife, economic_life
from ..models.economics.trend import FITS_AS_WELL, CostTrend, cost_trend
from ..results.study import Plot, Series, Table
from .words import facts, label, percent, say, warn

_RISE_LEVEL = 0.10  # two-sided


@dataclass(frozen=True)
class CostedMachine:
    case: Machine
    money: Discounting

    @cached_property
    def trend(self) -> CostTrend | None:
        if self.case.extend_to is None or len(self.case.running_costs) < 2:
            return None
        return cost_trend(self.case.running_costs, form=self.case.cost_trend)

    @cached_property
    def running_costs(self) -> Floats:
        recorded = np.array(self.case.running_costs)
        return self.trend.extend(recorded, self.case.years_costed) if self.trend else recorded

    @cached_property
    def life(self) -> EconomicLife:
        return economic_life(self.case.price, self.running_costs, self.case.resale_by_year, self.money)

    @cached_property
    def other_life(self) -> EconomicLife | None:
        """Under the other form of trend, where that fits as well and gives another answer."""
        if self.trend is None or self.trend.r_squared is None or not all(self.case.running_costs):
            return None
        form = "growth" if self.case.cost_trend == "linear" else "linear"
        other = CostedMachine(self.case.model_copy(update={"cost_trend": form}), self.money)
        as_good = other.trend and (other.trend.r_squared or 0) >= self.trend.r_squared - FITS_AS_WELL
        return other.life if as_good and other.life.years != self.life.years else None

    def trend_figures(self) -> dict[str, Any] | None:
        if (trend := self.trend) is None:
            return None
        line = {
            name: getattr(trend, name) for name in ("form", "intercept", "slope", "r_squared", "residuals")
        }
        return line | asdict(trend.tests)

    def notes(self) -> Iterator[Finding]:
        resale = self.case.resale
        if max(self.case.resale_by_year) > self.case.price:
            yield warn("study.economic.resale_above_price")
        if isinstance(resale, tuple) and len(resale) < self.case.years_costed:
            yield say("study.economic.resale_held", value=resale[-1])
        if self.trend is None:
            return
        if len(self.case.running_costs) == 2:
            yield warn("study.economic.two_years")
        elif (self.trend.tests.p_value or 0) > _RISE_LEVEL:
            yield warn("study.economic.trend_unproven", p=self.trend.tests.p_value)
        if self.trend.slope < 0 and self.running_costs[-1] == 0:
            yield warn("study.economic.falls_to_zero")

    def trend_tables(self) -> Iterator[Table]:
        if (trend := self.trend) is None:
            return
        if trend.form == "growth":
            line = {"first_year_cost": float(trend.at(1)), "yearly_growth": percent(np.expm1(trend.slope))}
        else:
            line = {"intercept": trend.intercept, "slope": trend.slope}
        yield facts("cost_trend", **line, r_squared=trend.r_squared, **asdict(trend.tests))

    def trend_plots(self) -> Iterator[Plot]:
        if (trend := self.trend) is None:
            return
        recorded = np.arange(1, len(self.case.running_costs) + 1)
        shown = min(self.case.years_costed, max(self.life.years or 0, 2 * len(recorded)))
        years, year = np.arange(1, shown + 1), label("service_year")
        series = [
            Series("line", years, trend.at(years), label("cost_trend")),
            Series("points", recorded, self.case.running_costs, label("observed")),
        ]
        if len(recorded) > 2:
            low, high = trend.band(years)
            series.insert(0, Series("band", years, low, label("prediction_band"), high))
        yield Plot(label("cost_trend"), year, label("running_cost"), series, "whole_x")
        if trend.tests.durbin_watson is not None:
            residuals = [Series("level", (), 0.0), Series("points", recorded, trend.residuals)]
            yield Plot(label("residuals"), year, label("residual"), residuals, "whole_x")


def interest_note(money: Discounting) -> Finding:
    return (
        say(f"study.economic.paid_at_{money.costs_paid}", rate=money.rate)
        if money.rate
        else say("study.no_interest")
    )
