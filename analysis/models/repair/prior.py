"""The processes that are tried, and what to expect of a type before its records are seen.

A broad start is the same for every site. The rest is learnt from the site's own types.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import product
from typing import Self

import numpy as np

from ...judgement import (
    FEWEST_FAILURES_TO_FIT,
    PRIOR_COUNTS_AS,
    REPAIR_PRIOR_COUNTS_AS,
    SHARE_THAT_SPEAKS_FOR_ALL,
    TYPES_THAT_TEACH,
)
from ..life.groups import Flags, Floats
from ..life.prior import SPREAD_CHANCES, UsualScales, learn_scales, updated
from .processes import RESTORES, SHAPE_STEP, SHAPES

RANDOM_SHARES = np.array([0.0, 0.35, 0.65])  # of the failures on record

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
_COMMON_SHAPES = 0.5, 8.0  # beyond these, only jobs that renew are tried
_ROUNDS = 40
_MOST_TEACHERS = 5000  # groups; more would teach nothing new
ONE_FAILURE = 0.99  # less a little, since a unit counts by its chance of belonging to its group


@dataclass(frozen=True)
class Grid:
    """An account is a repair's share, a PM's share and a share of random failures. The first is renewal."""

    accounts: Floats  # a row for each
    tried: Flags  # by account and by SHAPES

    @property
    def account(self) -> np.ndarray:
        """Of each process. The last process is failure at random, under which all accounts are the same."""
        return np.append(self.tried.nonzero()[0], 0)

    @property
    def shape(self) -> Floats:
        return np.append(SHAPES[self.tried.nonzero()[1]], 1.0)


def _grid(accounts: list[tuple[float, ...]]) -> Grid:
    table = np.array([each for each in accounts if each[0] > 0 or each[2] == 0])
    tried = (np.where(table[:, 2:] > 0, 1, _COMMON_SHAPES[0]) < SHAPES) & (_COMMON_SHAPES[1] > SHAPES)
    tried[0] = True
    return Grid(table, tried)


ANY_REPAIR = _grid(list(product(RESTORES[::-1], RESTORES[::-1], RANDOM_SHARES)))
RENEWAL_ONLY = _grid([(1.0, 1.0, 0.0)])


@dataclass(frozen=True)
class Prior:
    """The chances of each level of a feature."""

    shape: Floats  # of each bump, and last of exactly 1
    spread: Floats
    repair: Floats
    pm: Floats
    untried_pm: Floats  # for a type with no PM on record
    random: Floats
    scales: UsualScales = field(default_factory=UsualScales)
    learnt_from: int = 0  # types
    fewest_failures: float = FEWEST_FAILURES_TO_FIT  # with which a type is fitted

    @property
    def credible(self) -> float:
        """The probability to act on. A prior that few types have tested needs a margin."""
        return 0.45 + 0.35 * PRIOR_COUNTS_AS / (PRIOR_COUNTS_AS + self.learnt_from)

    def shape_density(self, log_shape: Floats) -> Floats:
        return _bump_densities(log_shape) @ self.shape[:-1]

    def of_accounts(self, grid: Grid) -> Floats:
        """Given the shape: for types with no PM on record and with one, by account and by SHAPES."""
        repair, pm, random = _levels(grid)
        chances = self.repair[repair] * self.random[random] * np.array([self.untried_pm, self.pm])[:, pm]
        table = chances[..., None] * grid.tried
        return table / table.sum(axis=1, keepdims=True)

    def of_processes(self, grid: Grid) -> Floats:
        """For types with no PM on record and with one, by process."""
        table = self.of_accounts(grid) * self.shape_density(np.log(SHAPES)) * SHAPE_STEP
        return np.column_stack([table[:, grid.tried], np.full(2, self.shape[-1])])


START = Prior(
    shape=np.append(_BUMPS[:, 2], 1 - _BUMPS[:, 2].sum()),
    spread=SPREAD_CHANCES,
    repair=np.array([0.08, 0.1, 0.12, 0.7]),
    pm=np.array([0.15, 0.12, 0.13, 0.6]),
    untried_pm=np.array([0.0, 0.0, 0.0, 1.0]),
    random=np.array([0.7, 0.15, 0.15]),
)


@dataclass(frozen=True)
class Survey:
    """The evidence for each process of a grid, from each group that has failed."""

    grid: Grid
    groups: int  # with those that have not failed
    failures: Floats
    likelihood: np.ndarray  # by group, process and spread
    log_scale: np.ndarray  # the group's, by group and process
    log_scale_variance: np.ndarray
    serviced: Flags

    @classmethod
    def of_none(cls, grid: Grid, groups: int) -> Self:
        none = np.empty((0, len(grid.shape), len(SPREAD_CHANCES)), np.float32)
        return cls(grid, groups, np.empty(0), none, none[..., 0], none[..., 0], np.empty(0, bool))

    @property
    def by_group(self) -> list[np.ndarray]:
        return [getattr(self, each.name) for each in fields(self)[2:]]

    def only(self, chosen: Flags) -> Self:
        return type(self)(self.grid, self.groups, *(each[chosen] for each in self.by_group))

    def weights(self, prior: Prior) -> Floats:
        """The prior of each group's processes, with the scales that they imply."""
        scales = prior.scales.density(self.log_scale, self.log_scale_variance)
        return prior.of_processes(self.grid)[self.serviced.astype(int)] * scales

    def chances(self, prior: Prior) -> Floats:
        return _normalised(self.weights(prior) * (self.likelihood @ prior.spread) + 1e-300)


def learn_prior(surveys: Sequence[Survey]) -> Prior:
    """From all the surveys of a site."""
    failures, groups = (
        np.concatenate([each.failures for each in surveys]),
        sum(each.groups for each in surveys),
    )
    fitted = (failures >= FEWEST_FAILURES_TO_FIT).sum()
    fewest = ONE_FAILURE if fitted >= TYPES_THAT_TEACH else FEWEST_FAILURES_TO_FIT
    teaches = failures >= fewest
    prior = replace(START, learnt_from=int(teaches.sum()), fewest_failures=fewest)
    if not teaches.any():
        return prior
    teaches &= np.cumsum(teaches) % -(-prior.learnt_from // _MOST_TEACHERS) == 0
    cut = np.split(teaches, np.cumsum([len(each.failures) for each in surveys])[:-1])
    pieces = [each.only(chosen).by_group for each, chosen in zip(surveys, cut, strict=True)]
    survey = Survey(surveys[0].grid, groups, *map(np.concatenate, zip(*pieces, strict=True)))
    # Where many groups seldom fail, those that can be fitted are the short-lived, and no guide to the rest.
    typical = fitted >= SHARE_THAT_SPEAKS_FOR_ALL * groups
    return _learnt(prior, survey, typical & (survey.failures >= FEWEST_FAILURES_TO_FIT))


def _learnt(prior: Prior, survey: Survey, with_scales: Flags) -> Prior:
    """By expectation-maximisation. The groups `with_scales` teach the usual scales."""
    serviced = survey.serviced.astype(int)
    for _ in range(3):
        scales = prior.scales.density(survey.log_scale, survey.log_scale_variance)
        by_process = (survey.likelihood @ prior.spread) * scales + 1e-300
        for _ in range(_ROUNDS):
            chances = prior.of_processes(survey.grid)
            share = np.eye(2)[:, serviced] / (by_process @ chances.T)[np.arange(len(serviced)), serviced]
            prior = _taught(prior, survey.grid, chances * (share @ by_process))
        spreads = np.einsum("gl,gls->gs", survey.weights(prior), survey.likelihood) * prior.spread + 1e-300
        log_scales = (survey.chances(prior) * survey.log_scale).sum(axis=1)
        prior = replace(
            prior,
            spread=updated(START.spread, _normalised(spreads).sum(axis=0), PRIOR_COUNTS_AS),
            scales=learn_scales(np.exp(log_scales[with_scales])),
        )
    return prior


def _taught(prior: Prior, grid: Grid, counts: Floats) -> Prior:
    """`counts` are the expected numbers of types with each process, of those with no PM and with one."""
    shape, types = grid.shape, counts.sum(axis=0)
    bumps = types[:-1] @ _normalised(_bump_densities(np.log(shape[:-1])) * prior.shape[:-1])
    repair, pm, random = (level[grid.account] for level in _levels(grid))
    wearing = counts * ((shape > 1) & (shape < _COMMON_SHAPES[1]))
    by_pm = _totals(pm, wearing[1], len(RESTORES))
    return replace(
        prior,
        shape=updated(START.shape, np.append(bumps, types[-1]), PRIOR_COUNTS_AS),
        repair=updated(
            START.repair, _totals(repair, wearing.sum(axis=0), len(RESTORES)), REPAIR_PRIOR_COUNTS_AS
        ),
        pm=updated(START.pm, by_pm, REPAIR_PRIOR_COUNTS_AS),
        untried_pm=updated(START.untried_pm, by_pm, REPAIR_PRIOR_COUNTS_AS),
        random=updated(
            START.random,
            _totals(random, wearing.sum(axis=0) * (repair > 0), len(RANDOM_SHARES)),
            REPAIR_PRIOR_COUNTS_AS,
        ),
    )


def _totals(levels: np.ndarray, counts: Floats, size: int) -> Floats:
    return np.bincount(levels, counts, size).astype(float)


def _levels(grid: Grid) -> list[np.ndarray]:
    features = zip((RESTORES, RESTORES, RANDOM_SHARES), grid.accounts.T, strict=True)
    return [np.searchsorted(levels, values) for levels, values in features]


def _bump_densities(log_shape: Floats) -> Floats:
    score = (log_shape[..., None] - np.log(_BUMPS[:, 0])) / _BUMPS[:, 1]
    return np.exp(-(score**2) / 2) / (_BUMPS[:, 1] * np.sqrt(2 * np.pi))


def _normalised(rows: Floats) -> Floats:
    return rows / rows.sum(axis=-1, keepdims=True)
