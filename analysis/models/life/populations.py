"""Does a group of units hide two populations, such as two unrecorded makes or duties?

Each unit's chance of being in either is found by variational Bayes. Its lower bound on the evidence for
two populations is set against the evidence for one, so a doubtful group stays whole.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...judgement import (
    FEWEST_FAILURES_A_SIDE,
    FEWEST_MACHINES_TO_SPLIT,
    MACHINE_SPREAD,
    NOTABLE_SCALE_RATIO,
    NOTABLE_SHAPE_RATIO,
    PRIOR_COUNTS_AS,
)
from .frailty import Frailty, GroupRates
from .groups import Flags, Floats, Groups, Indices, members
from .lives import Lives
from .prior import SPREAD_CHANCES, SPREADS, updated

_SHAPES = np.geomspace(0.5, 7, 12)[:, None]
_USUAL_SPREAD = np.array([MACHINE_SPREAD])
_ROUNDS = 6
_HOPELESS = -4.0  # in log odds, after one round
_SCALE_DENSITY = np.log(np.sqrt(2 * np.pi) / 3.5)  # a second scale may lie anywhere in a range of e^3.5
_MIXED_OR_NOT = np.array([0.1, 0.9])  # before any group is seen


@dataclass(frozen=True)
class Split:
    """The best division of each group in two. A value for each unit."""

    share: Floats  # its chance of being in the smaller population, or 0 where the two would not differ
    log_odds: Floats  # for two populations in its group against one; NaN where that is too small to try


def best_split(lives: Lives, group: Indices, unrenewed: Lives, make: Indices) -> Split:
    """`unrenewed` holds the same lives, with the ages that they would have if repairs restored nothing.

    A `make` that only fails more often than the rest is no second population.
    """
    watched = np.bincount(group, lives.exposure > 0)
    chosen = (watched >= FEWEST_MACHINES_TO_SPLIT) & (
        np.bincount(group, lives.failures) >= 2 * FEWEST_FAILURES_A_SIDE
    )
    split = Split(np.zeros(len(group)), np.where(chosen[group], -np.inf, np.nan))
    if chosen.any():
        units, groups = members(group, chosen)
        chosen[chosen] = _Search(lives.take(units), groups, make[units]).promising()
    if not chosen.any():
        return split
    units, groups = members(group, chosen)
    search = _Search(lives.take(units), groups, make[units])
    share, as_two = search.best_split()
    # Repairs that do not renew also make a type's machines look unlike each other.
    as_one = np.maximum(search.evidence(), _Search(unrenewed.take(units), groups, make[units]).evidence())
    split.share[units] = share * groups.each((groups.max(share) > 0.5) & search.differ(share))
    split.log_odds[units] = groups.each(as_two - as_one)
    return split


def second_population(split: Split, group: Indices) -> Floats:
    """Each unit's chance of being in its group's smaller population; 0 where the group has only one.

    How often groups are mixed is learnt from all those tried, so many tidy ones raise the bar.
    """
    log_odds = split.log_odds[np.unique(group, return_index=True)[1]]
    log_odds, mixed = log_odds[~np.isnan(log_odds)], _MIXED_OR_NOT[0]
    for _ in range(20):
        found = special.expit(log_odds + special.logit(mixed)).sum()
        mixed = updated(_MIXED_OR_NOT, np.array([found, len(log_odds) - found]), PRIOR_COUNTS_AS)[0]
    return split.share * (split.log_odds + special.logit(mixed) > 0)


class _Search:
    """A `share` is each unit's chance of being in one of its group's two populations."""

    def __init__(self, lives: Lives, groups: Groups, make: Indices) -> None:
        self._groups, self._failures = groups, lives.failures
        self._frailty = Frailty.of_lives(lives, groups, np.repeat(_SHAPES, groups.count, axis=1), make=make)

    def promising(self) -> Flags:
        """A quick look, which spares most groups the whole search."""
        bounds = [self._bound(self._improved(share), quick=True) for share in self._first_guesses()]
        return np.maximum(*bounds) - self.evidence(quick=True) > _HOPELESS

    def best_split(self) -> tuple[Floats, Floats]:
        """The share of the smaller population, and the bound on the log evidence for it."""
        groups, shares = self._groups, self._first_guesses()
        for _ in range(_ROUNDS):
            shares = [self._improved(share) for share in shares]
        first, second = (self._bound(share) for share in shares)
        share = np.where(groups.each(first >= second), *shares)
        return np.where(groups.each(groups.mean(share) > 0.5), 1 - share, share), np.maximum(first, second)

    def evidence(self, share: Floats | None = None, quick: bool = False) -> Floats:
        """The log evidence for one population."""
        frailty = self._frailty if share is None else self._frailty.weighted(share)
        spreads, weights = (_USUAL_SPREAD, np.ones(1)) if quick else (SPREADS, SPREAD_CHANCES)
        logs = np.array([rates.log_likelihood for rates in frailty.rates(spreads)])
        logs += np.log(weights / len(_SHAPES))[:, None, None]
        return np.logaddexp.reduce(logs, axis=(0, 1)) + _SCALE_DENSITY

    def differ(self, share: Floats) -> Flags:
        """By enough to matter: with thousands of failures, any two halves of a type differ beyond chance."""
        first, second = [
            [
                (weights * logs).sum(axis=0)
                for logs in (np.log(_SHAPES), self._frailty.log_scale(rates.log_rate))
            ]
            for rates, weights in map(self._fit, (share, 1 - share))
        ]
        shapes, scales = np.exp(np.abs(np.subtract(first, second)))
        return (shapes > NOTABLE_SHAPE_RATIO) | (scales > NOTABLE_SCALE_RATIO)

    def _fit(self, share: Floats) -> tuple[GroupRates, Floats]:
        """A population's rate at each shape, and the weights of those shapes."""
        rates = self._frailty.weighted(share).rates(_USUAL_SPREAD)[0]
        return rates, special.softmax(rates.log_likelihood, axis=0)

    def _first_guesses(self) -> list[Floats]:
        """The units that last longer than their group, and those that fail more regularly."""
        groups, frailty = self._groups, self._frailty
        rates, weights = self._fit(np.ones(len(self._failures)))
        lasting = frailty.unit_log_scales([rates], np.ones((1, *weights.shape)))[0]
        regular = np.gradient(frailty.unit_log_likelihoods(rates), axis=0)
        scores = ((groups.each(weights) * each).sum(axis=0) for each in (lasting, regular))
        return [np.where(score > groups.each(groups.mean(score)), 0.9, 0.1) for score in scores]

    def _improved(self, share: Floats) -> Floats:
        groups, scores = self._groups, []
        for side in (share, 1 - share):
            rates, weights = self._fit(side)
            fit = (groups.each(weights) * self._frailty.unit_log_likelihoods(rates)).sum(axis=0)
            scores.append(fit + groups.each(special.digamma(groups.sum(side) + 1)))
        return np.clip(special.expit(scores[0] - scores[1]), 1e-9, 1 - 1e-9)

    def _bound(self, share: Floats, quick: bool = False) -> Floats:
        groups, sides = self._groups, (share, 1 - share)
        bound = np.log(2) + special.betaln(*(groups.sum(side) + 1 for side in sides))
        for side in sides:
            bound += self.evidence(side, quick) + groups.sum(special.entr(side))
            bound[groups.sum(side * self._failures) < FEWEST_FAILURES_A_SIDE] = -np.inf
        return bound
