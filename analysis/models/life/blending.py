"""Beliefs about units that may belong to either of two populations."""

import numpy as np

from .beliefs import Beliefs
from .groups import Flags, Floats

_ALL_BUT_SURE = 0.01


def blend(first: Beliefs, second: Beliefs, chance: Floats, credible: float) -> Beliefs:
    """The `second` beliefs hold with that chance. Where the two cannot be mixed, the likelier stands."""
    blended = first[np.arange(len(chance))]
    swapped = np.flatnonzero(second.known & ((chance > 0.5) | ~first.known))
    blended[swapped] = second[swapped]
    doubtful = np.minimum(chance, 1 - chance) > _ALL_BUT_SURE
    rows = np.flatnonzero(doubtful & first.known & second.known & (first.ageing == second.ageing))
    blended[rows] = _mixture(first[rows], second[rows], chance[rows], blended[rows], credible)
    return blended


def _mixture(first: Beliefs, second: Beliefs, chance: Floats, likelier: Beliefs, credible: float) -> Beliefs:
    """The two take the columns by turns, and share the last, whose shape is exactly 1."""
    odd = np.arange(first.shape.shape[1]) % 2 == 1
    of_second = _thinned(second.weight, odd) * chance[:, None]
    weight = _thinned(first.weight, ~odd) * (1 - chance[:, None]) + of_second
    share = of_second / np.maximum(weight, 1e-300)
    apart = second.log_scale - first.log_scale
    variance = (1 - share) * first.log_scale_error**2 + share * second.log_scale_error**2
    wear_probability = first.wear_probability * (1 - chance) + second.wear_probability * chance
    wears = wear_probability >= credible
    return Beliefs(
        shape=np.where(odd, second.shape, first.shape),
        weight=weight,
        log_scale=first.log_scale + share * apart,
        log_scale_error=np.sqrt(variance + share * (1 - share) * apart**2),
        ageing=first.ageing,
        wear_probability=wear_probability,
        wears=wears,
        memoryless=~wears & (likelier.memoryless | likelier.wears),
    )


def _thinned(weight: Floats, kept: Flags) -> Floats:
    """On the kept columns alone, but with the weight of the last as it was."""
    others = (weight[:, :-1] + 1e-300) * kept[:-1]
    others *= (1 - weight[:, -1:]) / others.sum(axis=1, keepdims=True)
    return np.hstack([others, weight[:, -1:]])
