"""What to expect of a type before seeing its records: a broad start, then learnt from the whole fleet."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .groups import Floats

# Standard deviations of log(scale) between the machines of a type.
SPREADS = np.array([0.03, 0.12, 0.22, 0.35, 0.55, 0.9])

# The shape's prior is a mixture of these lognormal bumps (centre, width, weight) and of exactly 1.
_BUMPS = np.array(
    [
        (0.33, 0.3, 0.02),
        (0.55, 0.2, 0.05),
        (0.8, 0.2, 0.10),
        (1.25, 0.2, 0.09),
        (1.7, 0.2, 0.12),
        (2.3, 0.2, 0.12),
        (3.2, 0.2, 0.10),
        (4.5, 0.2, 0.06),
        (7.0, 0.3, 0.03),
        (13.0, 0.3, 0.01),
    ]
)
_START_COUNTS_AS = 10  # types
_ROUNDS = 20
_GROUPS_FOR_SCALES = 10
_NARROWEST_SCALES = 0.5  # in log(scale): however alike the types so far, the next may differ
_UNUSUAL = 0.1
_RANGE_OF_SCALES = 12.0  # in log(scale): from hours to decades


@dataclass(frozen=True)
class Prior:
    repair: Floats  # that repairs renew, and that they do not
    spread: Floats
    shape: Floats
    learnt_from: int = 0  # types

    @property
    def credible(self) -> float:
        """The probability of wear to act on. A prior that few types have tested needs a margin."""
        return 0.45 + 0.35 * _START_COUNTS_AS / (_START_COUNTS_AS + self.learnt_from)


START = Prior(
    repair=np.array([0.9, 0.1]),
    spread=np.array([0.2, 0.25, 0.25, 0.15, 0.1, 0.05]),
    shape=np.append(_BUMPS[:, 2], 1 - _BUMPS[:, 2].sum()),
)


@dataclass(frozen=True)
class UsualScales:
    """A normal law for log(scale), but flat for one type in ten, which lets go of one unlike the rest."""

    centre: float = 0.0
    width: float = np.inf  # flat

    def at(self, log_scale: Floats) -> tuple[Floats, Floats, Floats]:
        """The log density but for a constant, its slope, and a curvature that is never negative."""
        score = (log_scale - self.centre) / self.width
        usual = (1 - _UNUSUAL) * np.exp(-(score**2) / 2) / (self.width * np.sqrt(2 * np.pi))
        density = usual + _UNUSUAL / _RANGE_OF_SCALES
        stiffness = usual / density / self.width**2
        return np.log(density * _RANGE_OF_SCALES / _UNUSUAL), stiffness * (self.centre - log_scale), stiffness


def learn_scales(scales: Floats) -> UsualScales:
    """From a rough scale for each type, NaN where it has none."""
    logs = np.log(scales[np.isfinite(scales)])
    if len(logs) < _GROUPS_FOR_SCALES:
        return UsualScales()
    low, centre, high = np.quantile(logs, [0.25, 0.5, 0.75])
    width = max((high - low) / (2 * special.ndtri(0.75)), _NARROWEST_SCALES)
    return UsualScales(float(centre), float(width * np.sqrt(1 + _GROUPS_FOR_SCALES / len(logs))))


def bump_masses(log_shape: Floats) -> Floats:
    """Each bump's mass at each of the evenly spaced nodes (first axis) of each group."""
    centre, width = np.log(_BUMPS[:, 0, None, None]), _BUMPS[:, 1, None, None]
    density = np.exp(-(((log_shape - centre) / width) ** 2) / 2) / (width * np.sqrt(2 * np.pi))
    return density * (log_shape[1] - log_shape[0])


def learn_prior(likelihood: Floats) -> Prior:
    """By expectation-maximisation. The axes are repair, spread, shape component and group."""
    prior = START
    table = likelihood.reshape(np.prod(likelihood.shape[:3]), -1)
    for _ in range(_ROUNDS):
        joint = np.einsum("r,s,b->rsb", prior.repair, prior.spread, prior.shape)
        evidence = np.einsum("c,cg->g", joint.ravel(), table)
        counts = joint * np.einsum("cg,g->c", table, 1 / evidence).reshape(joint.shape)
        prior = Prior(
            updated(START.repair, counts.sum(axis=(1, 2))),
            updated(START.spread, counts.sum(axis=(0, 2))),
            updated(START.shape, counts.sum(axis=(0, 1))),
            learnt_from=table.shape[1],
        )
    return prior


def updated(start: Floats, counts: Floats) -> Floats:
    """The chances of some alternatives, once that many types have shown each."""
    return (counts + _START_COUNTS_AS * start) / (counts.sum() + _START_COUNTS_AS)
