"""Cases about money over the years: economic life, replacement plans and alternatives."""

from typing import Annotated, Any, Literal, Self

from pydantic import TypeAdapter, ValidatorFunctionWrapHandler, field_validator, model_validator

from ..errors import InputError
from ..validation import Section
from .common import MOST_YEARS, Age, Amount, Case, Rate, Signed, Years, at_most

_MOST_OPTIONS = 100
_MOST_ASSETS = 100

ByYear = Annotated[tuple[Amount, ...], at_most(MOST_YEARS)]


class Machine(Section):
    price: Amount
    running_costs: ByYear
    resale: float | tuple[float, ...] = 0.0  # one value, or the value at each year's end
    extend_to: Years | None = None
    cost_trend: Literal["linear", "growth"] = "linear"

    @property
    def years_costed(self) -> int:
        return self.extend_to or len(self.running_costs)

    @property
    def resale_by_year(self) -> list[float]:
        """Past the end of the list, its last value holds."""
        given = self.resale if isinstance(self.resale, tuple) else (self.resale,)
        return [*given, *[given[-1]] * (self.years_costed - len(given))]

    @field_validator("resale", mode="wrap")
    @classmethod
    def _number_or_list(cls, value: Any, _: ValidatorFunctionWrapHandler) -> Any:
        # Left to itself, a union reports a fault against both of its forms.
        return TypeAdapter(ByYear if isinstance(value, list | tuple) else Amount).validate_python(value)

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        recorded = len(self.running_costs)
        if self.years_costed < recorded:
            raise InputError("case.extend_too_short", recorded=recorded, **self._named("extend_to"))
        if self.years_costed > 1 and recorded < 2:
            raise InputError("case.trend_needs_two", **self._named("running_costs"))
        if self.cost_trend == "growth" and self.extend_to is None:
            raise InputError("case.needs", other="extend_to", **self._named("cost_trend"))
        if self.cost_trend == "growth" and not all(self.running_costs):
            raise InputError("case.growth_needs_costs", **self._named("running_costs"))
        if isinstance(self.resale, tuple) and not recorded <= len(self.resale) <= self.years_costed:
            lengths = {"length": len(self.resale), "recorded": recorded}
            raise InputError("case.unequal_lists", **lengths, **self._named("resale"))
        return self

    def _named(self, key: str) -> dict[str, str]:
        return {"key": key if isinstance(self, Case) else f"challenger.{key}"}


class MachineCase(Machine, Case):
    rate: Rate = 0.0
    costs_paid: Literal["start", "end"] = "start"


class EconomicLifeCase(MachineCase):
    age: Age | None = None
    challenger: Machine | None = None

    @model_validator(mode="after")
    def _next_year_is_costed(self) -> Self:
        if self.challenger is not None:
            if self.age is None:
                raise InputError("case.needs", key="challenger", other="age")
            if self.age >= self.years_costed:
                raise InputError("case.older_than_costs", age=self.age, years=self.years_costed)
        return self


class ReplacementPlanCase(MachineCase):
    age: Age
    years: Years

    @model_validator(mode="after")
    def _age_is_costed(self) -> Self:
        if self.age > self.years_costed:
            raise InputError("case.older_than_costs", age=self.age, years=self.years_costed)
        return self


class OptionAsset(Section):
    price: Amount = 0.0
    salvage: Amount = 0.0
    annual_cost: Amount = 0.0
    annual_increase: Signed = 0.0
    life: Years | None = None
    start: Age = 0
    repeat: bool = False


class AlternativesCase(Case):
    rate: Rate = 0.0
    years: Years
    options: dict[str, Annotated[tuple[OptionAsset, ...], at_most(_MOST_ASSETS)]]

    @field_validator("options", mode="before")
    @classmethod
    def _one_asset_needs_no_list(cls, options: Any) -> Any:
        if not isinstance(options, dict):
            return options
        if not 1 <= len(options) <= _MOST_OPTIONS:
            raise InputError("case.option_count", limit=_MOST_OPTIONS)
        return {name: [assets] if isinstance(assets, dict) else assets for name, assets in options.items()}

    @model_validator(mode="after")
    def _assets_start_in_time(self) -> Self:
        for name, assets in self.options.items():
            for position, asset in enumerate(assets, 1):
                if asset.start >= self.years:
                    key = f"options.{name}[{position}].start"
                    raise InputError("case.starts_too_late", key=key, years=self.years)
        return self
