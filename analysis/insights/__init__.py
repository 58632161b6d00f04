"""What a bare log shows: the machines, parts and habits that cost most, tested against chance."""

from .searches import find_insights, still_hold

__all__ = ["find_insights", "still_hold"]
