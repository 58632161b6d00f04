"""The replacement and staffing models, fed from a site's records."""

from ....domain.schema.history import History
from ....domain.settings import Settings
from ...results.investment import InvestmentAdvice
from ...results.maintenance import MaintenanceAdvice
from .capital import plan_capital
from .crews import size_crews
from .fleet import build_fleet
from .notes import capital_notes, replacement_notes
from .replacement import advise_replacement
from .rounds import group_rounds
from .sheet import replacement_sheet, sheet_frames

__all__ = ["advise_investment", "replacement_sheet"]


def advise_investment(
    history: History, maintenance: MaintenanceAdvice, settings: Settings
) -> InvestmentAdvice:
    fleet = build_fleet(history, settings.economics)
    machines = advise_replacement(fleet)
    capital = plan_capital(fleet, history.machines, machines)
    crews, crew_notes = size_crews(history, settings.crew)
    notes = (
        *replacement_notes(fleet, history.machines["asset_id"], machines),
        *capital_notes(capital),
        *crew_notes,
    )
    rounds = group_rounds(history, maintenance)
    return InvestmentAdvice(
        machines, capital, rounds, crews, notes, *sheet_frames(fleet), fleet.levels.estimate
    )
