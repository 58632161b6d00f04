"""Reads the part and the symptom of a job from its description."""

from .reading import part_reader, read_parts

__all__ = ["part_reader", "read_parts"]
