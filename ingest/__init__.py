"""Records as people saved them, into typed rows and rows set aside with their reasons."""

from .reading import read_records

__all__ = ["read_records"]
