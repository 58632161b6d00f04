"""Partial pooling: a shape for each group of like units, and each unit's scale drawn toward its group's.

The posterior is worked out on a grid of shapes, so equal input gives equal output.
"""

from dataclasses import dataclass

import numpy as np

from .beliefs import Beliefs
from .blending import blend
from .frailty import Frailty, GroupRates
from .groups import Flags, Floats, Groups, Indices, members
from .lives import Lives
from .prior import SPREADS, Prior, UsualScales, bump_masses, learn_prior, learn_scales
from .weibull import fit_weibulls

FEWEST_FAILURES = 3
_GROUPS_THAT_TEACH = 30
_SHARE_THAT_SPEAKS_FOR_ALL = 0.75
_TELLING_SCALES = 1.0  # in log(scale)
_LOG_SHAPE_RANGE = np.log([0.2, 20.0])
_SHAPES = 24
_SEARCH_SHAPES = 13
_SEARCH_FROM_FAILURES = 12  # fewer leave the shape vaguer than the full grid's step
_NEGLIGIBLE = 9.0  # in log-likelihood
_CLEAR_OF_ONE = np.log(1.05)


@dataclass(frozen=True)
class _Account:
    """The likelihood under one account of what a repair does."""

    log_shape: Floats  # shapes by groups; the last row is 0
    frailty: Frailty
    rates: list[GroupRates]

    @property
    def log_likelihood(self) -> Floats:
        return np.array([rates.log_likelihood for rates in self.rates])


def pool(
    lives: Lives,
    group: Indices,
    ageing: Lives | None = None,
    must_age: Flags | None = None,
    second: Floats | None = None,
) -> Beliefs:
    """Beliefs about each unit, where `group` numbers the sets of like units. No age may be 0.

    `ageing` holds the same lives with the ages that they would have if repairs did not renew. Each group
    takes the likelier account, except that a group with a `must_age` unit takes the second.
    `second` is each unit's chance of being in a second population of its group.
    """
    count = len(group)
    second = np.zeros(count) if second is None else second
    # A unit that may be in either population has a row in both, which count for one between them.
    twice = np.flatnonzero(second)
    unit, share = np.append(np.arange(count), twice), np.append(1 - second, second[twice])
    group = np.append(group, group[twice] + group.max(initial=0) + 1)
    versions = [each.take(unit) if len(twice) else each for each in (lives, ageing) if each is not None]
    failures = np.bincount(group, share * versions[0].failures) * (
        np.bincount(group, versions[0].exposure) > 0
    )
    usual = _usual_scales(versions, group, failures)
    rows, groups = members(group, failures >= _fewest_failures(failures, usual))
    beliefs = _unknown(len(group))
    if not len(rows):
        return beliefs[:count]
    accounts = [_account(each.take(rows), groups, usual, share[rows]) for each in versions]
    forced = np.zeros(groups.count, dtype=bool) if must_age is None else groups.sum(must_age[unit[rows]]) > 0
    posterior, prior = _posterior(accounts, forced)
    beliefs[rows] = _beliefs(accounts, posterior, groups, prior.credible)
    beliefs[twice] = blend(beliefs[twice], beliefs[count:], second[twice], prior.credible)
    return beliefs[:count]


def _usual_scales(versions: list[Lives], group: Indices, failures: np.ndarray) -> UsualScales:
    """From a plain fit to each group's lives, under the account that suits it best."""
    fitted = failures >= FEWEST_FAILURES
    # Where many groups seldom fail, those that can be fitted are the short-lived, and no guide to the rest.
    if not fitted.any() or fitted[np.unique(group)].mean() < _SHARE_THAT_SPEAKS_FOR_ALL:
        return UsualScales()
    units, groups = members(group, fitted)
    fits = [fit_weibulls(each.take(units).merged(groups)) for each in versions]
    return learn_scales(
        np.where(fits[-1].log_likelihood > fits[0].log_likelihood, fits[-1].scale, fits[0].scale)
    )


def _fewest_failures(failures: np.ndarray, usual: UsualScales) -> int:
    """A shape and a scale cost a failure each, unless the fleet has taught what to expect of them."""
    if (failures >= FEWEST_FAILURES).sum() < _GROUPS_THAT_TEACH:
        return FEWEST_FAILURES
    return FEWEST_FAILURES - 1 - (usual.width < _TELLING_SCALES)


def _unknown(units: int) -> Beliefs:
    shape, weight, log_scale, error = np.full((4, units, _SHAPES + 1), np.nan)
    ageing, wears, memoryless = np.zeros((3, units), dtype=bool)
    return Beliefs(shape, weight, log_scale, error, ageing, np.full(units, np.nan), wears, memoryless)


def _account(lives: Lives, groups: Groups, usual: UsualScales, share: Floats) -> _Account:
    low, high = _likely_log_shapes(lives, groups, share)
    log_shape = np.vstack([np.linspace(low, high, _SHAPES), np.zeros(groups.count)])
    frailty = Frailty(lives, groups, np.exp(log_shape), usual).weighted(share)
    return _Account(log_shape, frailty, frailty.rates(SPREADS))


def _likely_log_shapes(lives: Lives, groups: Groups, share: Floats) -> tuple[Floats, Floats]:
    """Narrows each group's range of shapes until a grid over it resolves the likelihood."""
    low, high = (np.full(groups.count, end) for end in _LOG_SHAPE_RANGE)
    coarse = groups.sum(share * lives.failures) >= _SEARCH_FROM_FAILURES
    for _ in range(6):
        if not coarse.any():
            break
        grid = np.linspace(low[coarse], high[coarse], _SEARCH_SHAPES)
        units = groups.each(coarse)
        frailty = Frailty(lives.only(units), groups.only(coarse), np.exp(grid)).weighted(share[units])
        profile = np.max([rates.log_likelihood for rates in frailty.rates(SPREADS[::2])], axis=0)
        likely = profile > profile.max(axis=0) - _NEGLIGIBLE
        step = grid[1] - grid[0]
        low[coarse] = np.maximum(np.where(likely, grid, np.inf).min(axis=0) - step, _LOG_SHAPE_RANGE[0])
        high[coarse] = np.minimum(np.where(likely, grid, -np.inf).max(axis=0) + step, _LOG_SHAPE_RANGE[1])
        coarse[coarse] = likely.sum(axis=0) < 3
    return low, high


def _posterior(accounts: list[_Account], forced: Flags) -> tuple[Floats, Prior]:
    """Over account, spread and shape, for each group."""
    logs = np.array([account.log_likelihood for account in accounts])
    logs[0][..., forced] = -np.inf
    if len(accounts) > 1:
        # Widely scattered lives often look like improvement, so only a trend test may claim that.
        logs[1][:, (accounts[1].log_shape < 0) & ~forced] = -np.inf
    likelihood = np.exp(logs - logs.max(axis=(0, 1, 2)))
    masses = np.array([bump_masses(account.log_shape[:-1]) for account in accounts])
    by_bump = np.einsum("rskg,rbkg->rsbg", likelihood[:, :, :-1], masses)
    by_component = np.concatenate([by_bump, likelihood[:, :, -1:]], axis=2)
    prior = learn_prior(np.broadcast_to(by_component, (2, *by_component.shape[1:])))
    likelihood[:, :, :-1] *= np.einsum("b,rbkg->rkg", prior.shape[:-1], masses)[:, None]
    likelihood[:, :, -1] *= prior.shape[-1]
    likelihood *= np.outer(prior.repair[: len(accounts)], prior.spread)[..., None, None]
    return likelihood / likelihood.sum(axis=(0, 1, 2)), prior


def _beliefs(accounts: list[_Account], posterior: Floats, groups: Groups, credible: float) -> Beliefs:
    log_shapes = np.array([account.log_shape for account in accounts])
    by_shape = posterior.sum(axis=1)
    cell = log_shapes[:, 1:2] - log_shapes[:, :1]
    rising, falling = (
        (by_shape * np.clip((sign * log_shapes - _CLEAR_OF_ONE) / cell + 0.5, 0, 1))[:, :-1].sum(axis=(0, 1))
        for sign in (1, -1)
    )
    ageing = by_shape[:, :-1].sum(axis=1).argmax(axis=0) == 1
    weight = np.where(ageing, by_shape[-1], by_shape[0])
    weight[-1] = by_shape[:, -1].sum(axis=0)  # at shape 1 the accounts are the same
    spread_weights = (posterior + 1e-300) / (posterior + 1e-300).sum(axis=1, keepdims=True)
    log_scale, error = accounts[0].frailty.unit_log_scales(accounts[0].rates, spread_weights[0])
    if ageing.any():
        aged = accounts[1].frailty.unit_log_scales(accounts[1].rates, spread_weights[1])
        log_scale, error = np.where(groups.each(ageing), aged, (log_scale, error))
    shape = np.exp(np.where(ageing, log_shapes[-1], log_shapes[0]))
    wears = rising >= credible
    return Beliefs(
        shape=groups.each(shape).T,
        weight=groups.each(weight / weight.sum(axis=0)).T,
        log_scale=log_scale.T,
        log_scale_error=error.T,
        ageing=groups.each(ageing),
        wear_probability=groups.each(rising),
        wears=groups.each(wears),
        memoryless=groups.each(~wears & (falling < credible)),
    )
