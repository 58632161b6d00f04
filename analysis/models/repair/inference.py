"""Partial pooling: a process for each group of like units, and each unit's scale drawn toward its group's.

Every process of a grid is tried on a survey of each group's record, and the prior is learnt from the site's
surveys. A group with many failures is then worked out in full about its likeliest processes.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from ...judgement import TELLING_SCALES
from ..life.frailty import Frailty, GroupRates
from ..life.groups import Flags, Floats, Groups, Indices, members
from ..life.prior import SPREADS, UsualScales
from .likelihood import Averages, Statistics, statistics
from .posterior import STEADY_DRAWS, Posterior, normal_scores, scattered
from .prior import ONE_FAILURE, Grid, Prior, Survey
from .processes import SHAPES, Processes
from .stretches import Stretches

DRAWS = 40  # for each unit, beside those of a steady rate. More cost time and do not better the advice.
_MANY_FAILURES = 80  # leave the shape sharper than the grid's step
_SURVEYED_STRETCHES, _SHARPENED_ACCOUNTS = 1500, 16  # of each group


@dataclass(frozen=True)
class _Fleet:
    """Units in the order of their groups. A unit counts by its `share`, its chance of belonging there."""

    record: Stretches
    groups: Groups
    share: Floats
    make: Indices

    @cached_property
    def averages(self) -> Averages:
        return Averages.of(self.record, self.groups)

    @cached_property
    def failures(self) -> Floats:
        return self.groups.sum(self.share * self.record.failures)

    @cached_property
    def stretches(self) -> Groups:
        return Groups(self.record.units.each(self.groups.index), self.groups.count)

    def only(self, groups: Flags) -> "_Fleet":
        if groups.all():
            return self
        units = np.flatnonzero(self.groups.each(groups))
        return _Fleet(self.record.take(units), self.groups.only(groups), self.share[units], self.make[units])

    def first(self, stretches: int) -> "_Fleet":
        """So many stretches of each group, or more where those would show few failures."""
        before = self.stretches.cumsum(self.record.failed) - self.record.failed
        kept = (self.stretches.position < stretches) | (before < stretches / 10)
        record = self.record.rows(kept)
        units = np.flatnonzero(record.units.sizes > 0)
        return _Fleet(
            record.take(units),
            Groups(self.groups.index[units], self.groups.count),
            self.share[units],
            self.make[units],
        )

    def fit(
        self, processes: Processes, usual: UsualScales | None = None
    ) -> tuple[Statistics, Frailty, list[GroupRates]]:
        found = statistics(self.record, self.groups.index, processes, self.averages)
        level, failures, exposure = found.level.T, found.failures.T, found.exposure.T
        frailty = Frailty(
            self.groups, processes.shape.T, processes.log_scale.T, level, failures, exposure, usual, self.make
        ).weighted(self.share)
        return found, frailty, frailty.rates(SPREADS)


@dataclass(frozen=True)
class _Draws:
    """By group and draw, for the shapes other than 1."""

    account: Indices
    shape: Floats
    steady: Floats  # each group's probability of a shape of exactly 1


class Pool:
    """Units that learn from each other, where `group` numbers the sets of like units.

    `second` is each unit's chance of being in a second population of its group. `make` numbers the makes.
    """

    def __init__(
        self, record: Stretches, group: Indices, second: Floats | None = None, make: Indices | None = None
    ) -> None:
        count = len(group)
        self._record, self._second = record, np.zeros(count) if second is None else second
        self._make = np.zeros(count, dtype=np.int64) if make is None else make
        # A unit that may be in either population has a row in both, which count for one between them.
        self._twice = twice = np.flatnonzero(self._second)
        self._unit = np.append(np.arange(count), twice)
        self._share = np.append(1 - self._second, self._second[twice])
        self._group = np.unique(np.append(2 * group, 2 * group[twice] + 1), return_inverse=True)[1]
        at_known_age = record.units.sum(record.failed & ~np.isnan(record.since_job))
        ran = np.bincount(self._group, record.exposure[self._unit]) > 0
        self._failures = np.where(ran, np.bincount(self._group, self._share * at_known_age[self._unit]), 0.0)

    def survey(self, grid: Grid) -> Survey:
        """Of the groups that have failed."""
        surveyed = self._failures >= ONE_FAILURE
        if not surveyed.any():
            return Survey.of_none(grid, len(surveyed))
        sample = self._fleet(surveyed)[1].first(_SURVEYED_STRETCHES)
        processes = sample.averages.processes(grid.shape, *grid.accounts[grid.account].T)
        _, frailty, rates = sample.fit(processes)
        logs, usual = np.array([each.log_likelihood for each in rates]).T, rates[len(rates) // 2]
        logs -= logs.max(axis=(1, 2), keepdims=True)
        return Survey(
            grid,
            len(surveyed),
            self._failures[surveyed],
            np.exp(np.ascontiguousarray(logs, np.float32)),
            frailty.log_scale(usual.log_rate).T.astype(np.float32),
            (usual.log_rate_variance.T / grid.shape**2).astype(np.float32),
            sample.averages.pm_rate[:, 0] > 0,
        )

    def posterior(self, survey: Survey, prior: Prior) -> Posterior:
        """Of each unit, from this pool's own survey."""
        posterior, fitted = _unknown(len(self._unit)), self._failures >= prior.fewest_failures
        if fitted.any():
            rows, fleet = self._fleet(fitted)
            grid, chances = survey.grid, survey.only(survey.failures >= prior.fewest_failures).chances(prior)
            draws = _from_grid(grid, chances)
            sharp = (fleet.failures >= _MANY_FAILURES) | (fleet.stretches.sizes > _SURVEYED_STRETCHES)
            if sharp.any():
                for name, values in vars(_sharpened(fleet.only(sharp), grid, chances[sharp], prior)).items():
                    getattr(draws, name)[sharp] = values
            _put(posterior, rows, _posterior(fleet, grid, draws, prior))
        # A shape and a scale cost a failure each, unless the site has taught what to expect of them.
        lone = self._failures[self._group] < 2 * ONE_FAILURE
        posterior.weight[lone & (prior.scales.width >= TELLING_SCALES)] = np.nan
        count, twice = len(self._second), self._twice
        _blend(posterior, twice, posterior[count:], self._second[twice])
        return replace(posterior[:count], credible=prior.credible)

    def _fleet(self, chosen: Flags) -> tuple[Indices, _Fleet]:
        rows, groups = members(self._group, chosen)
        unit = self._unit[rows]
        return rows, _Fleet(self._record.take(unit), groups, self._share[rows], self._make[unit])


def _pick(weights: Floats) -> Indices:
    """Evenly spaced draws of each row's columns."""
    rows, reached = np.arange(len(weights))[:, None], np.cumsum(weights, axis=1)
    reached, at = reached / reached[:, -1:] + 2 * rows, (np.arange(DRAWS) + 0.5) / DRAWS + 2 * rows
    return np.searchsorted(reached.ravel(), at) - rows * weights.shape[1]


def _from_grid(grid: Grid, chances: Floats) -> _Draws:
    process = _pick(chances[:, :-1] + 1e-300)
    return _Draws(grid.account[process], grid.shape[process], chances[:, -1].copy())


def _sharpened(fleet: _Fleet, grid: Grid, chances: Floats, prior: Prior) -> _Draws:
    """Laplace's method in log(shape), for each of the accounts that the survey found likeliest."""
    of_account = np.eye(len(grid.accounts))[grid.account[:-1]]
    mass, first, square = (
        (chances[:, :-1] + 1e-300) * np.log(grid.shape[:-1]) ** n @ of_account for n in range(3)
    )
    rows = np.arange(len(mass))[:, None]
    account = np.argsort(-mass, axis=1, kind="stable")[:, :_SHARPENED_ACCOUNTS]
    lowest = np.log(SHAPES[grid.tried.argmax(axis=1)])[account] - 0.1
    highest = np.log(SHAPES[::-1][grid.tried[:, ::-1].argmax(axis=1)])[account] + 0.1
    centre = (first / mass)[rows, account]
    step = np.sqrt(np.maximum((square / mass)[rows, account] - centre**2, 0.08**2))
    logs, steady = _around(fleet, grid, prior, account, centre, step)
    peak, bend, level = _parabola(logs, centre, step, lowest, highest)
    # Far from where it was measured, a parabola misses the peak of so sharp a likelihood.
    weight = special.softmax(level, axis=1)
    again = (weight * np.abs(peak - centre) ** 2).sum(axis=1) > 0.2 * (weight / np.sqrt(bend)).sum(axis=1)
    if again.any():
        step = np.clip(1 / np.sqrt(bend[again]), 0.04, step[again])
        logs, _ = _around(fleet.only(again), grid, prior, account[again], peak[again], step)
        peak[again], bend[again], level[again] = _parabola(
            logs, peak[again], step, lowest[again], highest[again]
        )
    nearest = np.abs(np.log(SHAPES) - np.clip(peak, lowest + 0.1, highest - 0.1)[..., None]).argmin(axis=-1)
    chance = prior.of_accounts(grid)[(fleet.averages.pm_rate > 0).astype(int), account, nearest]
    level += np.log(2 * np.pi / bend) / 2 + np.log(chance + 1e-300)
    column = _pick(special.softmax(level, axis=1))
    log_shape = peak[rows, column] + normal_scores(DRAWS, np.sqrt(2) - 1) / np.sqrt(bend[rows, column])
    shape = np.exp(np.clip(log_shape, lowest[rows, column], highest[rows, column]))
    return _Draws(account[rows, column], shape, special.expit(steady - np.logaddexp.reduce(level, axis=1)))


def _around(
    fleet: _Fleet, grid: Grid, prior: Prior, account: Indices, centre: Floats, step: Floats
) -> tuple[Floats, Floats]:
    """The log posterior but for the account's prior: below, at and above each centre, and at a shape of 1."""
    log_shape = np.hstack([centre - step, centre, centre + step, np.zeros((len(centre), 1))])
    accounts = grid.accounts[np.hstack([account, account, account, 0 * account[:, :1]])]
    _, _, rates = fleet.fit(
        fleet.averages.processes(np.exp(log_shape), *np.moveaxis(accounts, -1, 0)), prior.scales
    )
    logs = np.array([each.log_likelihood for each in rates]).T + np.log(prior.spread)
    logs = np.logaddexp.reduce(logs, axis=-1)
    varying = logs[:, :-1] + np.log(prior.shape_density(log_shape[:, :-1]))
    return np.array(np.split(varying, 3, axis=1)), logs[:, -1] + np.log(prior.shape[-1])


def _parabola(
    logs: Floats, centre: Floats, step: Floats, lowest: Floats, highest: Floats
) -> tuple[Floats, Floats, Floats]:
    """Where it peaks, its curvature, and its height there."""
    slope = (logs[2] - logs[0]) / (2 * step)
    bend = np.maximum((2 * logs[1] - logs[0] - logs[2]) / step**2, 4.0)
    shift = np.clip(centre + np.clip(slope / bend, -3 * step, 3 * step), lowest, highest) - centre
    return centre + shift, bend, logs[1] + slope * shift - bend * shift**2 / 2


def _posterior(fleet: _Fleet, grid: Grid, draws: _Draws, prior: Prior) -> Posterior:
    each, (groups, count) = fleet.groups.index, draws.shape.shape
    account = np.hstack([draws.account, np.zeros((groups, 1), dtype=int)])
    features = np.moveaxis(grid.accounts[account], -1, 0)
    processes = fleet.averages.processes(np.hstack([draws.shape, np.ones((groups, 1))]), *features)
    found, frailty, rates = fleet.fit(processes, prior.scales)
    spreads = np.array([each.log_likelihood for each in rates]) + np.log(prior.spread)[:, None, None]
    log_scale, error = (each.T for each in frailty.unit_log_scales(rates, special.softmax(spreads, axis=0)))
    processes = processes[each]
    random_rate = processes.random_rate * np.exp(processes.shape * (processes.log_scale - log_scale))
    columns = np.minimum(np.arange(count + STEADY_DRAWS), count)
    steady = draws.steady[:, None]
    weight = np.where(columns < count, (1 - steady) / count, steady / STEADY_DRAWS)
    commonest = (draws.account[..., None] == np.arange(len(grid.accounts))).sum(axis=1).argmax(axis=1)
    likeliest = (account == commonest[:, None])[:, columns] & (columns < count)
    return Posterior(
        replace(processes, log_scale=log_scale, random_rate=random_rate)[:, columns],
        error[:, columns],
        found.age[:, columns],
        features[2][:, columns][each],
        weight[each],
        likeliest[each],
        prior.credible,
    )


def _arrays(posterior: Posterior) -> list[np.ndarray]:
    own = [posterior.log_scale_error, posterior.age, posterior.random_share, posterior.likeliest]
    return [*vars(posterior.processes).values(), *own, posterior.weight]


def _unknown(units: int) -> Posterior:
    """Any process will do where the weights are NaN."""
    columns = DRAWS + STEADY_DRAWS
    ones = np.ones((8, units, columns))
    ones[4] = 0
    return Posterior(
        Processes(*ones[:5]), ones[5], ones[6], ones[7], np.full((units, columns), np.nan), ones[0] > 0, 1.0
    )


def _put(posterior: Posterior, units: Indices, found: Posterior) -> None:
    for target, values in zip(_arrays(posterior), _arrays(found), strict=True):
        target[units] = values


def _blend(posterior: Posterior, units: Indices, second: Posterior, chance: Floats) -> None:
    """Those units take the `second` population's draws in a share of their columns."""
    first = posterior[units]
    chance = np.select([~first.known, ~second.known], [1.0, 0.0], chance)[:, None]
    varying = first.weight.shape[1] - STEADY_DRAWS
    taken = np.append(scattered(varying, np.sqrt(3) - 1), scattered(STEADY_DRAWS, np.sqrt(3) - 1)) < chance
    own_side = taken == (chance > 0.5)
    for target, values in zip(_arrays(first), _arrays(second), strict=True):
        target[taken] = values[taken]
    first.weight[...] /= first.weight.sum(axis=1, keepdims=True)
    first.likeliest[...] &= own_side
    first.likeliest[:, :varying] |= own_side[:, :varying] & ~first.likeliest.any(axis=1, keepdims=True)
    _put(posterior, units, first)
