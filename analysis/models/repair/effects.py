"""What a repair and a PM do to a machine's virtual age, the age that its hazard goes by."""

from dataclasses import dataclass
from typing import Protocol

from numpy.typing import NDArray


class RepairModel(Protocol):
    def age_after(self, age: NDArray, repaired: NDArray, serviced: NDArray) -> NDArray:
        """From the age just before a stop. `repaired` and `serviced` are flags, or their chances."""
        ...


@dataclass(frozen=True)
class Kijima:
    """Kijima's second model: each job removes a share of the whole virtual age. Arrays broadcast."""

    repair_restores: NDArray | float
    pm_restores: NDArray | float

    def age_after(self, age: NDArray, repaired: NDArray, serviced: NDArray) -> NDArray:
        return age * (1 - self.repair_restores * repaired) * (1 - self.pm_restores * serviced)


RENEWAL = Kijima(repair_restores=1.0, pm_restores=1.0)
MINIMAL_REPAIR = Kijima(repair_restores=0.0, pm_restores=1.0)
