"""PM advice for a whole site, from its history."""

from .advice import advise_maintenance
from .sheet import maintenance_sheet

__all__ = ["advise_maintenance", "maintenance_sheet"]
