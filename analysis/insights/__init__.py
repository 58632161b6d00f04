"""What a bare log shows: the machines, parts and habits that cost most, tested against chance."""

from .failures import failure_table
from .searches import find_insights, still_hold

__all__ = ["failure_table", "find_insights", "still_hold"]
