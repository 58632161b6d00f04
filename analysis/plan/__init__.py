"""From PM intervals to dated visits, and the hours and money that they take."""

from .planning import Schedule, plan_of, schedule_visits

__all__ = ["Schedule", "plan_of", "schedule_visits"]
