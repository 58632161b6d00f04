"""From laws and costs to PM advice. Cost decides first, and then safety may overrule it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....domain.schema.history import DAYS_PER_YEAR
from ...arithmetic import ratio
from ...models.life.beliefs import Beliefs
from ...models.life.groups import Flags, Floats
from ...models.pm.expected import BestIntervals, best_intervals, expected_rates, reliable_intervals
from ...models.pm.intervals import NEAR_BEST
from .evidence import Evidence

_WEAR_SUSPECTED = 0.3
_UNGRADED = ("few_failures", "locked", "by_component", "needs_costs", "needs_costs_no_wear")
POLICY_OF_REASON = {
    "wear": "interval",
    "repairs_do_not_renew": "interval",
    "reliability_floor": "interval",
    "no_wear": "run_to_failure",
    "wear_unproven": "run_to_failure",
    "pm_costs_more": "run_to_failure",
    "saving_trivial": "run_to_failure",
    "pm_hides_wear": "keep_current",
    "ages_unseen": "keep_current",
    "no_better_choice": "keep_current",
    "worsens_despite_pm": "keep_current",
    "by_component": "keep_current",
    "critical": "keep_current",
    "critical_no_wear": "keep_current",
    "locked": "locked",
    "needs_costs": "needs_costs",
    "needs_costs_no_wear": "needs_costs",
    "few_failures": "too_little_data",
}


@dataclass(frozen=True)
class Situation:
    """What bears on each unit's PM, apart from its law. What is unknown is NaN."""

    pm_cost: Floats
    failure_cost: Floats
    current_days: Floats
    day_hours: Floats  # running hours in a calendar day
    age_hours: Floats  # since it was last renewed, if repairs do not renew
    critical: Flags
    locked: Flags
    reliability_floor: Floats
    by_component: Flags  # its PMs renew components, not the whole
    worsens_despite_pm: Flags

    @property
    def current_hours(self) -> Floats:
        return self.current_days * self.day_hours

    @property
    def year_hours(self) -> Floats:
        return self.day_hours * DAYS_PER_YEAR

    @property
    def costed(self) -> Flags:
        """A PM that costs nothing would be done without cease, so 0 is a cost not yet given."""
        return (self.pm_cost > 0) & (self.failure_cost >= 0)


@dataclass(frozen=True)
class _Options:
    best: BestIntervals
    best_cost: Floats
    current_cost: Floats  # of running to failure, where there is no PM today
    unserviced_cost: Floats


def decide(beliefs: Beliefs, evidence: Evidence, situation: Situation) -> pd.DataFrame:
    """The columns of PM_ADVICE, but for the due date."""
    options = _options(beliefs, situation)
    reason = _by_cost(beliefs, evidence, situation, options)
    reason, interval, ceiling = _with_safety(reason, beliefs, situation, options.best)
    policy = _policy(reason)
    advised, stands = policy == "interval", np.isin(policy, ("keep_current", "locked"))
    hours = np.select([advised, stands], [interval, situation.current_hours], np.nan)
    high = np.maximum(np.fmin(options.best.high, ceiling), hours)
    low = np.where(reason == "reliability_floor", np.fmin(options.best.low, hours), options.best.low)
    return pd.DataFrame(
        {
            "pm_policy": policy,
            "pm_reason": reason,
            "pm_interval_hours": hours,
            "pm_interval_low_hours": np.where(advised, low, np.nan),
            "pm_interval_high_hours": np.where(advised & np.isfinite(high), high, np.nan),
            "pm_saving_per_year": _saving(reason, hours, beliefs, situation, options),
            "pm_advised_days": np.where(stands, situation.current_days, ratio(hours, situation.day_hours)),
            "pm_current_days": situation.current_days,
            "pm_firmness": _firmness(reason, beliefs, evidence),
        }
    )


def _policy(reason: np.ndarray) -> np.ndarray:
    return pd.Series(reason).map(POLICY_OF_REASON).to_numpy(dtype=str)


def _cost(beliefs: Beliefs, situation: Situation, interval: Floats) -> Floats:
    interval = np.where(situation.costed, interval, np.nan)
    rates = expected_rates(beliefs, interval, situation.age_hours, situation.year_hours)
    return rates.cost(situation.pm_cost, situation.failure_cost)


def _options(beliefs: Beliefs, situation: Situation) -> _Options:
    cost_ratio = np.where(beliefs.wears, ratio(situation.failure_cost, situation.pm_cost), np.nan)
    best = best_intervals(beliefs, cost_ratio)
    unserviced = _cost(beliefs, situation, np.full_like(cost_ratio, np.inf))
    current = np.where(
        situation.current_hours > 0, _cost(beliefs, situation, situation.current_hours), unserviced
    )
    return _Options(best, _cost(beliefs, situation, best.interval), current, unserviced)


def _by_cost(beliefs: Beliefs, evidence: Evidence, situation: Situation, options: _Options) -> np.ndarray:
    """The first reason that holds."""
    ageing = beliefs.ageing & beliefs.wears
    worth_it = options.best_cost * (1 + NEAR_BEST) < options.unserviced_cost
    within_reach = options.best.interval <= evidence.reach * np.where(evidence.ends_young, 1.25, 3)
    more_than_a_glimpse = (evidence.group_size > 1) | (evidence.failures > 1)
    # Other kinds of equipment are no ground for changing the care of a critical machine.
    unfounded = ~beliefs.known | (evidence.leans_on_site & situation.critical)
    pays = np.isfinite(options.best.interval) & (ageing | worth_it) & ~unfounded
    cases = {
        "few_failures": unfounded & ~(evidence.mostly_pm & more_than_a_glimpse),
        "needs_costs": beliefs.wears & ~situation.costed,
        "needs_costs_no_wear": beliefs.known & ~situation.costed,
        "by_component": situation.by_component,
        "worsens_despite_pm": situation.worsens_despite_pm & beliefs.known,
        "pm_costs_more": beliefs.known & ~ageing & (situation.failure_cost <= situation.pm_cost),
        "repairs_do_not_renew": pays & within_reach & ageing,
        "wear": pays & within_reach,
        "pm_hides_wear": unfounded | (evidence.ends_young & (situation.current_hours > 0)),
        "ages_unseen": evidence.ends_young | pays,
        "no_better_choice": options.current_cost < options.unserviced_cost,
        "saving_trivial": beliefs.wears,
        "wear_unproven": beliefs.wear_probability > _WEAR_SUSPECTED,
    }
    return np.select(list(cases.values()), list(cases), "no_wear").astype(object)


def _with_safety(
    reason: np.ndarray, beliefs: Beliefs, situation: Situation, best: BestIntervals
) -> tuple[np.ndarray, Floats, Floats]:
    """The reason and the interval after the safety rules, and the longest interval that they allow."""
    guarded = situation.critical | np.isfinite(situation.reliability_floor)
    kept = guarded & (_policy(reason) == "run_to_failure")
    reason = np.where(
        kept, np.where(beliefs.memoryless | (reason == "no_wear"), "critical_no_wear", "critical"), reason
    )

    # A shorter interval buys reliability only where there is wear, and where a PM undoes it.
    helps = beliefs.wears & ~situation.by_component & ~situation.worsens_despite_pm
    longest = reliable_intervals(beliefs, np.where(helps, situation.reliability_floor, np.nan))
    standing = np.where(situation.current_hours > 0, situation.current_hours, np.inf)
    interval = np.where(_policy(reason) == "interval", best.interval, standing)
    floored = longest < interval
    reason, interval = np.where(floored, "reliability_floor", reason), np.where(floored, longest, interval)

    worth_shortening = (floored & (longest < situation.current_hours)) | (best.high < situation.current_hours)
    shortened = (_policy(reason) == "interval") & worth_shortening
    reason = np.where(situation.locked & ~shortened, "locked", reason)
    return reason, interval, np.where(situation.locked, np.fmin(longest, standing), longest)


def _saving(
    reason: np.ndarray, hours: Floats, beliefs: Beliefs, situation: Situation, options: _Options
) -> Floats:
    policy, floored = _policy(reason), reason == "reliability_floor"
    cost = np.select(
        [floored, policy == "interval", policy == "run_to_failure"],
        [
            _cost(beliefs, situation, np.where(floored, hours, np.nan)),
            options.best_cost,
            options.unserviced_cost,
        ],
        np.nan,
    )
    saving = (options.current_cost - cost) * situation.year_hours
    # A machine that ages but is still young has nothing to save in the coming year.
    saving = np.where(floored, saving, np.maximum(saving, 0))
    return np.where(np.isin(policy, ("keep_current", "locked")), 0.0, saving)


def _firmness(reason: np.ndarray, beliefs: Beliefs, evidence: Evidence) -> np.ndarray:
    """How far the advice can be leaned on; None where it does not rest on a law."""
    doubt = np.where(beliefs.wears, 1 - beliefs.wear_probability, beliefs.wear_probability)
    vagueness = np.where(beliefs.wears, beliefs.scales.high / beliefs.scales.low, 1)
    weak = (evidence.group_failures < 10) | (doubt > 0.15) | (vagueness > 3)
    firm = (evidence.group_failures >= 30) & (doubt < 0.05) & (vagueness < 2) & (evidence.failures > 0)
    grade = np.select([weak | evidence.ends_young, firm], ["weak", "firm"], "fair").astype(object)
    grade[~beliefs.known | np.isin(reason, _UNGRADED)] = None
    return grade
