"""The words of maintenance in English, Arabic and French, and the names of parts."""

from .names import is_listed, is_one_part, is_stocked, part_key, part_name

__all__ = ["is_listed", "is_one_part", "is_stocked", "part_key", "part_name"]
