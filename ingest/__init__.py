"""Records as people saved them, into typed rows and rows set aside with their reasons."""

from .answers import save_answers
from .layout.headers import load_word_lists
from .preview import preview
from .reading import read_records

__all__ = ["load_word_lists", "preview", "read_records", "save_answers"]
