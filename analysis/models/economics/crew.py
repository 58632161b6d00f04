"""How many technicians a set of machines needs: the finite-source queue M/M/c/N/N."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from . import checks
from .interest import TIE, Floats

# States this far below the likeliest, in logarithms, add nothing to a sum but take long to compute.
_NEGLIGIBLE = -700.0


@dataclass(frozen=True)
class CrewFigures:
    crew: int
    all_running: float  # the chance that no machine is down
    down: float  # mean machines waiting or under repair
    waiting: float  # mean machines waiting for a technician
    waiting_hours: float  # mean wait of a failed machine
    utilisation: float  # share of a technician's time spent repairing
    daily_cost: float


@dataclass(frozen=True)
class Workshop:
    """Rates are per working hour: of one running machine, and of one busy technician."""

    machines: int
    failure_rate: float
    repair_rate: float
    downtime_cost_per_hour: float
    wage_per_day: float
    hours_per_day: float = 8.0

    def __post_init__(self) -> None:
        checks.whole_number("machines", self.machines, 1, 10**7)
        for name in ("failure_rate", "repair_rate", "hours_per_day"):
            checks.positive(name, getattr(self, name))
        for name in ("downtime_cost_per_hour", "wage_per_day"):
            checks.amounts(name, getattr(self, name))

    def shared(self, crew: int) -> CrewFigures:
        """Any technician repairs any machine."""
        checks.whole_number("crew", crew, 1)
        down = np.arange(self.machines + 1.0)
        busy = np.minimum(down, crew)
        weights = np.concatenate([[0.0], np.cumsum(self._log_failure_loads - np.log(busy[1:]))])
        weights -= weights.max()
        chances = np.exp(weights, where=weights > _NEGLIGIBLE, out=np.zeros_like(weights))
        chances /= chances.sum()
        return self._figures(crew, float(chances[0]), float(chances @ busy), float(chances @ (down - busy)))

    def split(self, crew: int) -> CrewFigures:
        """Each technician keeps their own machines, dealt out as evenly as possible."""
        checks.whole_number("crew", crew, 1)
        size, larger = divmod(self.machines, crew)
        groups = [
            (count, _one_technician(self, machines))
            for count, machines in ((larger, size + 1), (crew - larger, size))
            if count and machines
        ]
        return self._figures(
            crew,
            all_running=math.prod(group.all_running**count for count, group in groups),
            busy=sum(count * group.utilisation for count, group in groups),
            waiting=sum(count * group.waiting for count, group in groups),
        )

    def best(self) -> CrewFigures:
        """The cheapest shared crew, the smaller on a tie. No split crew of the same size costs less."""

        def one_more_saves_nothing(crew: int) -> bool:
            return self.shared(crew + 1).daily_cost >= self.shared(crew).daily_cost * (1 - TIE)

        # Each added technician saves less than the one before, so bisection finds the least cost.
        return self.shared(1 + bisect_left(range(1, self.machines), True, key=one_more_saves_nothing))

    @cached_property
    def _log_failure_loads(self) -> Floats:
        running = np.arange(self.machines, 0.0, -1)
        return np.log(running) + math.log(self.failure_rate) - math.log(self.repair_rate)

    def _figures(self, crew: int, all_running: float, busy: float, waiting: float) -> CrewFigures:
        down, repairs_per_hour = busy + waiting, busy * self.repair_rate
        return CrewFigures(
            crew=crew,
            all_running=all_running,
            down=down,
            waiting=waiting,
            waiting_hours=waiting / repairs_per_hour if waiting else 0.0,
            utilisation=busy / crew,
            daily_cost=down * self.downtime_cost_per_hour * self.hours_per_day + crew * self.wage_per_day,
        )


@lru_cache(maxsize=16)
def _one_technician(workshop: Workshop, machines: int) -> CrewFigures:
    return replace(workshop, machines=machines).shared(1)
