"""From laws and costs to PM advice: what safety and the records allow, why, and how firmly."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats
from ...models.pm.expected import Behaviour, Pricing, Schedule
from ...models.repair.beliefs import Beliefs
from .choice import Choice, Limits, choose
from .evidence import Evidence
from .savings import saving_columns
from .situation import Situation
from .trial import LONGEST_STEP

_WEAR_SUSPECTED = 0.3
_LONGEST_SEARCH_YEARS = 10
# The chance of beating today's practice, and the failures in the type, that each grade needs.
_GRADES = {"firm": (0.95, 10), "fair": (0.8, 5)}
_UNGRADED = ("few_failures", "locked", "by_component", "needs_costs", "needs_costs_no_wear", "finds_faults")
POLICY_OF_REASON = {
    "wear": "interval",
    "repairs_do_not_renew": "interval",
    "less_often": "interval",
    "failure_finding": "interval",
    "reliability_floor": "interval",
    "no_wear": "run_to_failure",
    "wear_unproven": "run_to_failure",
    "pm_restores_little": "run_to_failure",
    "pm_costs_more": "run_to_failure",
    "saving_trivial": "run_to_failure",
    "finds_faults": "keep_current",
    "pm_hides_wear": "keep_current",
    "ages_unseen": "keep_current",
    "no_better_choice": "keep_current",
    "worsens_despite_pm": "keep_current",
    "by_component": "keep_current",
    "with_machine": "keep_current",
    "critical": "keep_current",
    "critical_no_wear": "keep_current",
    "locked": "locked",
    "needs_costs": "needs_costs",
    "needs_costs_no_wear": "needs_costs",
    "few_failures": "too_little_data",
}


@dataclass(frozen=True)
class _Case:
    """All that is known of each unit."""

    beliefs: Beliefs
    evidence: Evidence
    situation: Situation

    @property
    def unfounded(self) -> Flags:
        """Other kinds of equipment are no ground for changing the care of a critical machine."""
        return ~self.beliefs.known | (self.evidence.leans_on_site & self.situation.critical)

    @property
    def pm_restores(self) -> Flags:
        return self.beliefs.mean(self.beliefs.laws.pm_restores > 0) > 0.5

    @property
    def weighed(self) -> Flags:
        """Cost may change its PM."""
        situation = self.situation
        apart = situation.by_component | situation.worsens_despite_pm
        return (situation.costed & ~self.unfounded & ~apart) | situation.seeks_faults


def decide(beliefs: Beliefs, behaviour: Behaviour, evidence: Evidence, situation: Situation) -> pd.DataFrame:
    """The columns of PM_ADVICE, but for the due date, the trial and the round interval."""
    case, today = _Case(beliefs, evidence, situation), situation.today
    floor = _floor_hours(case, behaviour)
    pricing = situation.pricing(behaviour)
    limits = _limits(case, floor)
    choice = choose(pricing, today, situation.earlier, limits, beliefs.credible)
    # A floor needs no costs.
    unweighed = ~case.weighed & (floor < today.hours) & ~(situation.locked & np.isinf(today.hours))
    renews = (beliefs.law.repair_restores == 1) & ~situation.locked & ~situation.finds_faults
    chosen = Schedule(
        np.where(unweighed, floor, choice.schedule.hours), np.where(unweighed, renews, choice.schedule.by_age)
    )
    changes = choice.changes | unweighed
    reason = _reason(case, choice, changes & (chosen.hours >= floor) & np.isfinite(floor))
    return _columns(case, pricing, choice, chosen, reason).assign(
        pm_firmness=_firmness(case, choice, reason), pm_longest_hours=limits.longest
    )


def _floor_hours(case: _Case, behaviour: Behaviour) -> Floats:
    """A shorter interval buys reliability only where there is wear, and where a PM undoes it."""
    situation, longest = case.situation, np.full(len(case.unfounded), np.inf)
    helps = case.beliefs.wears & case.pm_restores & ~situation.by_component & ~situation.worsens_despite_pm
    if (floored := helps & np.isfinite(situation.reliability_floor)).any():
        longest[floored] = behaviour[floored].reliable_intervals(situation.reliability_floor[floored])
    return longest


def _limits(case: _Case, floor: Floats) -> Limits:
    beliefs, evidence, situation = case.beliefs, case.evidence, case.situation
    today, seeks = situation.today.hours, situation.seeks_faults
    seen = np.nan_to_num(evidence.reach * np.where(evidence.ends_young, 1.25, 3), nan=np.inf, posinf=np.inf)
    seen = np.maximum(seen, np.where(np.isfinite(today), today, 0))
    seen = np.minimum(np.where(seeks, np.inf, seen), _LONGEST_SEARCH_YEARS * situation.year_hours)
    never_rarer = situation.locked | (situation.finds_faults & ~seeks)
    never_rarer |= situation.guarded & ~beliefs.wears & ~seeks
    longest = np.minimum.reduce(
        [
            seen,
            floor,
            np.where(never_rarer, today, np.inf),
            np.where(situation.guarded, LONGEST_STEP * today, np.inf),
        ]
    )
    weighed = case.weighed & ~(situation.locked & np.isinf(today))
    suspected = beliefs.wears | (beliefs.wear_probability > _WEAR_SUSPECTED) | seeks
    # Where PMs end most lives, the long-lived machines of a type that wears look as if they failed at random.
    hides_wear = evidence.ends_young | (situation.type_wears & evidence.mostly_pm)
    return Limits(
        longest=np.where(weighed & suspected, longest, 0),
        longest_safe=floor,
        may_tighten=beliefs.wears | seeks,
        may_stop=weighed & ~(situation.guarded | situation.locked | situation.finds_faults | hides_wear),
        calendar_only=situation.locked | situation.finds_faults,
    )


def _reason(case: _Case, choice: Choice, floored: Flags) -> np.ndarray:
    """The first that holds."""
    beliefs, evidence, situation = case.beliefs, case.evidence, case.situation
    timed, serviced = choice.changes & np.isfinite(choice.schedule.hours), np.isfinite(situation.today.hours)
    more_than_a_glimpse = (evidence.group_size > 1) | (evidence.failures > 1)
    no_wear = ~beliefs.wears & (beliefs.wear_probability <= _WEAR_SUSPECTED)
    held_for_safety = situation.guarded & choice.stopping_pays
    cases = {
        "reliability_floor": floored,
        "failure_finding": timed & situation.seeks_faults,
        "less_often": timed & ~beliefs.wears,
        "repairs_do_not_renew": timed & (beliefs.law.repair_restores == 0),
        "wear": timed,
        "locked": situation.locked,
        "finds_faults": situation.finds_faults & ~situation.seeks_faults,
        "few_failures": case.unfounded
        & ~situation.seeks_faults
        & ~(evidence.mostly_pm & more_than_a_glimpse),
        "needs_costs": beliefs.wears & ~situation.costed & ~situation.seeks_faults,
        "needs_costs_no_wear": beliefs.known & ~situation.costed & ~situation.seeks_faults,
        "by_component": situation.by_component,
        "worsens_despite_pm": situation.worsens_despite_pm & beliefs.known,
        "pm_hides_wear": ~situation.seeks_faults & (case.unfounded | (evidence.ends_young & serviced)),
        "ages_unseen": evidence.ends_young & ~situation.seeks_faults,
        "critical_no_wear": held_for_safety & (beliefs.memoryless | no_wear),
        "critical": held_for_safety,
        "no_better_choice": np.isfinite(choice.schedule.hours),
        "pm_costs_more": situation.failure_cost <= situation.pm_cost,
        "pm_restores_little": beliefs.wears & ~case.pm_restores,
        "saving_trivial": beliefs.wears & (choice.changes | (choice.chance > 0.5)),
        "wear_unproven": ~no_wear,
    }
    return np.select(list(cases.values()), list(cases), "no_wear").astype(object)


def _columns(
    case: _Case, pricing: Pricing, choice: Choice, chosen: Schedule, reason: np.ndarray
) -> pd.DataFrame:
    situation, near = case.situation, choice.near_best
    policy = pd.Series(reason).map(POLICY_OF_REASON).to_numpy(dtype=str)
    advised, stands = policy == "interval", np.isin(policy, ("keep_current", "locked"))
    hours = np.where((advised | stands) & np.isfinite(chosen.hours), chosen.hours, np.nan)
    days = np.where(stands, situation.current_days, ratio(hours, situation.day_hours))
    high = np.where(reason == "reliability_floor", hours, np.maximum(near.high, hours))
    overhaul = (reason == "repairs_do_not_renew") & np.isinf(situation.today.hours)
    visit = np.select(
        [situation.finds_faults & ~case.beliefs.wears, overhaul], ["inspection", "overhaul"], "service"
    )
    columns = {
        "pm_policy": policy,
        "pm_reason": reason,
        "pm_interval_hours": hours,
        "pm_interval_low_hours": np.where(advised, np.fmin(near.low, hours), np.nan),
        "pm_interval_high_hours": np.where(advised & np.isfinite(high), high, np.nan),
        "pm_advised_days": days,
        "pm_current_days": situation.current_days,
        "pm_clock": _clock(chosen.by_age, days > 0),
        "pm_current_clock": _clock(situation.today.by_age, situation.current_days > 0),
        "pm_visit": np.where(days > 0, visit.astype(object), np.array(None)),
    }
    priced = (situation.costed & case.beliefs.known) | situation.seeks_faults
    figures = saving_columns(pricing, situation.today, chosen, for_safety=reason == "reliability_floor")
    figures.loc[~priced, figures.columns.str.contains("cost|saving")] = np.nan
    figures.loc[~case.beliefs.known & ~priced] = np.nan
    figures.loc[stands, "pm_saving_per_year"] = 0.0
    figures.loc[np.isin(policy, ("needs_costs", "too_little_data")), "pm_saving_per_year"] = np.nan
    return pd.concat([pd.DataFrame(columns), figures], axis=1)


def _clock(by_age: Flags, serviced: Flags) -> np.ndarray:
    return np.where(serviced, np.where(by_age, "age", "calendar").astype(object), np.array(None))


def _firmness(case: _Case, choice: Choice, reason: np.ndarray) -> np.ndarray:
    """None where the advice does not rest on a law. Only a change that saves can be firm."""
    evidence, situation = case.evidence, case.situation
    floored, seeks = reason == "reliability_floor", situation.seeks_faults
    failures = np.where(seeks, situation.faults_found, evidence.group_failures)
    chance = np.where(floored, case.beliefs.wear_probability, choice.chance)
    firm, fair = ((chance >= least) & (failures >= fewest) for least, fewest in _GRADES.values())
    firm &= choice.changes & (choice.chance >= _GRADES["firm"][0])
    grade = np.select([evidence.ends_young & ~seeks, firm, fair], ["weak", "firm", "fair"], "weak").astype(
        object
    )
    grade[~(case.beliefs.known | seeks) | np.isin(reason, _UNGRADED)] = None
    return grade
