"""[economics] and [crew]: how money is weighed."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat

from ..validation import Section
from .calendars import Holidays, Weekdays


class Economics(Section):
    discount_rate: float = Field(default=0.10, ge=0, lt=1)
    costs_paid: Literal["start", "end"] = "start"
    horizon_years: int = Field(default=30, ge=2, le=100)
    cost_trend: Literal["linear", "growth"] = "linear"
    price_index: dict[int, PositiveFloat] = Field(default_factory=dict)
    exchange_rates: dict[str, PositiveFloat] = Field(default_factory=dict)  # site currency for one unit
    capital_budget: NonNegativeFloat | None = None  # a year
    plan_years: int = Field(default=10, ge=1, le=50)


class Crew(Section):
    wage_per_day: PositiveFloat | None = None
    hours_per_day: float = Field(default=8, gt=0, le=24)
    days_per_year: float = Field(default=260, gt=0, le=366)  # that the crew works
    downtime_cost_per_hour: NonNegativeFloat | None = None  # for machines that have none of their own
    technicians: dict[str, NonNegativeInt] = Field(default_factory=dict)  # today's, by department
    size: NonNegativeInt | None = None  # technicians for the departments that have none of their own
    days: Weekdays | None = None  # on which PM is planned
    holidays: Holidays = ()  # beside the country's
