"""Records as people saved them, into typed rows and rows set aside with their reasons."""

from .answers import save_answers
from .preview import preview
from .reading import read_records

__all__ = ["preview", "read_records", "save_answers"]
