"""Brings a month's history and advice together as one `Report`."""

from .assemble import assemble_report
from .changes import Earlier
from .scope import Scope
from .sheets import machine_sheet

__all__ = ["Earlier", "Scope", "assemble_report", "machine_sheet"]
