"""The replacement and staffing models, fed from a site's records."""

from dataclasses import dataclass, replace

import pandas as pd

from ....domain.schema.history import History
from ....domain.settings import Settings
from ....domain.settings.economics import Economics
from ...memo import Memo
from ...results.buying import Buying
from ...results.maintenance import MaintenanceAdvice
from ...results.replacement import CapitalPlan, ReplacementAdvice
from .capital import plan_capital
from .contracts import ending_cover, paid_under_cover, repairs_of_covered_types, weigh_contracts
from .crews import size_crews
from .fleet import Fleet, build_fleet, usable_salvage
from .makes import compare_makes, successor_prices
from .notes import capital_notes, replacement_notes
from .quote import weigh_quote
from .replacement import replacement_years
from .rounds import group_rounds
from .sheet import replacement_sheet, sheet_frames

__all__ = ["advise_replacement", "appraise", "replacement_sheet", "weigh_quote"]


@dataclass(frozen=True)
class Appraisal:
    """When to replace each machine, and with which make. No PM advice bears on it."""

    fleet: Fleet
    makes: pd.DataFrame
    differences: pd.DataFrame
    machines: pd.DataFrame
    capital: CapitalPlan | None


def appraise(machines: pd.DataFrame, economics: Economics, *, records: History) -> Appraisal:
    """`machines` are those of the `records`, at today's prices."""
    history = replace(records, machines=machines)
    fleet = build_fleet(history, economics)
    makes, differences = compare_makes(history, fleet)
    price = successor_prices(history, fleet, differences)
    fleet = replace(fleet, price=price, salvage=usable_salvage(fleet.salvage, price))
    years = replacement_years(fleet)
    return Appraisal(fleet, makes, differences, years, plan_capital(fleet, machines, years))


def advise_replacement(
    history: History, maintenance: MaintenanceAdvice, settings: Settings, memo: Memo | None = None
) -> ReplacementAdvice:
    found = (memo or Memo()).keep(appraise, history.machines, settings.economics, records=history)
    fleet, (crews, crew_notes) = found.fleet, size_crews(history, settings.crew)
    notes = (
        *replacement_notes(fleet, history.machines["asset_id"], found.machines),
        *capital_notes(found.capital),
        *crew_notes,
    )
    rounds = group_rounds(history, maintenance)
    repairs = repairs_of_covered_types(history)
    failures_per_year = maintenance.machines["forecast_failures"].to_numpy()
    contracts = weigh_contracts(history, repairs, failures_per_year, fleet.levels)
    buying = Buying(
        found.makes, found.differences, contracts, ending_cover(history), paid_under_cover(history, repairs)
    )
    return ReplacementAdvice(
        found.machines,
        found.capital,
        rounds,
        crews,
        notes,
        *sheet_frames(fleet),
        fleet.levels.estimate,
        buying,
    )
