"""The words of maintenance in English, Arabic and French, and the names of parts."""

from .names import part_key, part_name

__all__ = ["part_key", "part_name"]
