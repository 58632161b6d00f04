"""Brings a month's history and advice together as one `Report`."""

from .assemble import assemble_report, machine_sheet
from .changes import Earlier
from .scope import Scope

__all__ = ["Earlier", "Scope", "assemble_report", "machine_sheet"]
