"""Machines that are repaired and serviced: what a job does to their age, and what their records show."""

from .effects import MINIMAL_REPAIR, RENEWAL, Kijima, RepairModel
from .fitting import EventList, KijimaFit, fit_kijima, virtual_lives

__all__ = [
    "MINIMAL_REPAIR",
    "RENEWAL",
    "EventList",
    "Kijima",
    "KijimaFit",
    "RepairModel",
    "fit_kijima",
    "virtual_lives",
]
