"""The replacement and staffing models, fed from a site's records."""

from dataclasses import replace

from ....domain.schema.history import History
from ....domain.settings import Settings
from ...memo import Memo
from ...results.buying import Buying
from ...results.maintenance import MaintenanceAdvice
from ...results.replacement import ReplacementAdvice
from .capital import plan_capital
from .contracts import ending_cover, paid_under_cover, repairs_of_covered_types, weigh_contracts
from .crews import size_crews
from .fleet import build_fleet, usable_salvage
from .makes import compare_makes, successor_prices
from .notes import capital_notes, replacement_notes
from .quote import weigh_quote
from .replacement import replacement_years
from .rounds import group_rounds
from .sheet import replacement_sheet, sheet_frames

__all__ = ["advise_replacement", "replacement_sheet", "weigh_quote"]


def advise_replacement(
    history: History, maintenance: MaintenanceAdvice, settings: Settings, memo: Memo | None = None
) -> ReplacementAdvice:
    fleet = build_fleet(history, settings.economics)
    makes, differences = compare_makes(history, fleet)
    price = successor_prices(history, fleet, differences)
    fleet = replace(fleet, price=price, salvage=usable_salvage(fleet.salvage, price))
    machines = replacement_years(fleet)
    capital = plan_capital(fleet, history.machines, machines, memo or Memo())
    crews, crew_notes = size_crews(history, settings.crew)
    notes = (
        *replacement_notes(fleet, history.machines["asset_id"], machines),
        *capital_notes(capital),
        *crew_notes,
    )
    rounds = group_rounds(history, maintenance)
    repairs = repairs_of_covered_types(history)
    failures_per_year = maintenance.machines["forecast_failures"].to_numpy()
    contracts = weigh_contracts(history, repairs, failures_per_year, fleet.levels)
    buying = Buying(makes, differences, contracts, ending_cover(history), paid_under_cover(history, repairs))
    return ReplacementAdvice(
        machines, capital, rounds, crews, notes, *sheet_frames(fleet), fleet.levels.estimate, buying
    )
