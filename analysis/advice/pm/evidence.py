"""How much the records of each unit's group have shown."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...models.life.groups import Flags, Floats, Indices
from ...models.life.lives import Lives
from ...models.repair.beliefs import Beliefs
from ...models.repair.posterior import FEWEST_FAILURES
from .record import Record, group_total

_SEEN_HAZARD = 0.2  # the records have reached the ages that matter once a sixth would have failed
_PMS_THAT_HIDE = 12


@dataclass(frozen=True)
class Evidence:
    """A value for each unit."""

    failures: Floats  # its own failed lives
    group_failures: Floats
    group_size: Floats
    reach: Floats  # the greatest age that the group's lives commonly got to
    ends_young: Flags  # few would have failed by then
    mostly_pm: Flags  # PMs, not failures, end the group's lives

    @classmethod
    def of(cls, record: Record, lives: Lives, group: Indices, beliefs: Beliefs) -> Self:
        size, failures = group_total(np.ones(len(group)), group), group_total(lives.failures, group)
        reach, law = _reach(lives, group), beliefs.law
        log_hazard = group_total(np.log(law.cumulative_wear(reach) + law.random_rate * reach + 1e-300), group)
        services = group_total(record.units.sum(record.serviced), group)
        mostly_pm = (services >= _PMS_THAT_HIDE) & (services > 2 * failures)
        return cls(lives.failures, failures, size, reach, log_hazard / size < np.log(_SEEN_HAZARD), mostly_pm)

    @property
    def leans_on_site(self) -> Flags:
        """Its law, if it has one, is mostly what other types have taught."""
        return self.group_failures < FEWEST_FAILURES

    @property
    def basis(self) -> np.ndarray:
        cases = {
            "site": self.leans_on_site,
            "own": self.failures == self.group_failures,
            "borrowed": self.failures == 0,
        }
        return np.select(list(cases.values()), list(cases), "pooled")


def _reach(lives: Lives, group: Indices) -> Floats:
    """The longest life but for a few, so that one forgotten PM does not pass for a test of old age."""
    of_life = lives.units.each(group)
    counts = np.bincount(of_life, minlength=group.max(initial=0) + 1)
    if not len(of_life):
        return np.full(len(group), np.nan)
    ages = lives.age[np.argsort(of_life + lives.age / (2 * lives.age.max()))]
    place = np.cumsum(counts) - 1 - np.minimum(counts // 10, 4)
    return np.where(counts > 0, ages[place], np.nan)[group]
