"""What a bare log shows: the machines, parts and habits that cost most, tested against chance."""

from .earlier import follow_up
from .finding import find_insights

__all__ = ["find_insights", "follow_up"]
