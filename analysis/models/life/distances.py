"""How far a sample lies from its fitted law, by Anderson-Darling and by Kolmogorov-Smirnov.

Complete lives get the classical statistics. Censored or truncated ones are first put on the scale of
total fitted hazard, on which the failures are uniform whatever the censoring.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...arithmetic import ratio
from .groups import Floats, Groups
from .lives import Lives
from .weibull import WeibullFits


@dataclass(frozen=True)
class Distances:
    """A value for each unit."""

    anderson_darling: Floats
    kolmogorov_smirnov: Floats
    points: Floats

    @property
    def scaled_kolmogorov_smirnov(self) -> Floats:
        """Bolshev's scaling, under which samples of different sizes compare."""
        root = np.sqrt(np.maximum(self.points, 1))
        return self.kolmogorov_smirnov * root + 1 / (6 * root)


def from_uniform(groups: Groups, ascending: Floats) -> Distances:
    uniform = np.clip(ascending, 1e-12, 1 - 1e-12)
    count, rank = groups.each(groups.sizes), groups.position
    terms = (2 * rank + 1) * np.log(uniform) + (2 * (count - rank) - 1) * np.log1p(-uniform)
    gap = np.abs(uniform - (rank + 0.5) / count) + 0.5 / count
    return Distances(-groups.sizes - groups.mean(terms), groups.max(gap), groups.sizes.astype(float))


def weibull_hazards(lives: Lives, fits: WeibullFits) -> Lives:
    """The same lives, with each age replaced by its fitted cumulative hazard."""
    shape, scale = lives.units.each(fits.shape), lives.units.each(fits.scale)
    return replace(lives, age=(lives.age / scale) ** shape, entry=(lives.entry / scale) ** shape)


def censored_distances(hazards: Lives) -> Distances:
    """From the share of its unit's total hazard that lies at younger ages than each failure."""
    units = hazards.units
    greatest = units.each(units.max(hazards.age))
    end, entry = np.nan_to_num(ratio(hazards.age, greatest)), np.nan_to_num(ratio(hazards.entry, greatest))
    late = entry > 0
    unit, level = np.concatenate([units.index, units.index[late]]), np.concatenate([end, entry[late]])
    order = np.argsort(unit + level / 2)  # levels are at most 1, so this sorts within each unit
    events, level = Groups(unit[order], units.count), level[order]
    leaves = np.where(order < len(end), 1, -1)
    still_at_risk = events.each(events.sum(leaves)) - events.cumsum(leaves)
    share = ratio(events.cumsum(leaves * level) + still_at_risk * level, events.each(units.sum(end - entry)))
    # A failure that ends the longest life is at 1 by construction, and tests nothing.
    telling = np.concatenate([hazards.failed, np.zeros(late.sum(), dtype=bool)])[order] & (share < 1 - 1e-8)
    return from_uniform(events.rows(telling), share[telling])
