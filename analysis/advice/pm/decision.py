"""The decision about each PM task, from what safety allows to what the plan follows. Read `decide` first."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from ....domain.intervals import ROUND_DAYS, ROUND_RUNNING_HOURS, SAME_INTERVAL
from ....domain.month import Month
from ....domain.schema.frames import conform
from ....domain.schema.history import DAYS_PER_YEAR
from ....domain.schema.pm_record import FIRMNESS, OPTIONS, PM_RECORD, POLICY_OF_REASON
from ... import judgement
from ...arithmetic import ratio
from ...judgement import LONGEST_STEP, SWITCHING_COST
from ...models.life.groups import Flags, Floats
from ...models.pm.expected import Policy, Pricing
from ...models.pm.search import best_near, price_options, shared_options
from .record import flags, group_total, numbers
from .tasks import Answers, Tasks

_UNGRADED = (
    *("few_failures", "needs_costs", "needs_costs_no_wear", "by_component", "with_machine"),
    *("locked", "finds_faults", "regulated", "little_history"),
)


@dataclass(frozen=True)
class _Limits:
    """What may be proposed for each task."""

    weighed: Flags  # cost may change it
    floor_hours: Floats  # the longest interval that keeps to its reliability floor
    unsafe: Flags  # today's does not, and cannot stand
    longest_hours: Floats  # 0 where no interval may be proposed
    may_tighten: Flags  # a PM may be started, or made more frequent
    may_stop: Flags
    calendar_only: Flags


@dataclass(frozen=True)
class _Choice:
    policy: Policy  # a round interval, no PM, or today's practice
    far: Flags  # it is too long a step from today's to be taken untried
    chance: Floats  # that it pays for the switch; where today's stands, that nothing else would
    stopping_pays: Flags  # on cost alone, whatever the limits


def decide(tasks: Tasks, month: Month) -> pd.DataFrame:
    """PM_RECORD, row for row with the tasks."""
    today, limits = tasks.today, _limits(tasks)
    # A floor needs no costs: without them, the longest interval under it is the cheapest.
    pricing = replace(tasks.pricing, failure_cost=tasks.pricing.failure_cost * limits.weighed)
    choice = _choose(tasks, pricing, limits)
    changes = choice.policy.differs_from(today)
    near = replace(choice.policy, hours=np.where(changes, choice.policy.hours, np.nan))
    best = best_near(pricing, near, limits.longest_hours)
    optimum = replace(choice.policy, hours=np.where(best.interval > 0, best.interval, choice.policy.hours))
    reason = _reason(tasks, limits, choice, optimum)

    # With no PM on record, nothing shows what one would restore. Safety does not wait for a trial.
    untested = (choice.policy.hours < today.hours) & ~tasks.evidence.pm_on_record
    on_trial = (choice.far | (untested & ~limits.unsafe)) & (tasks.units > 0)
    step = Policy(LONGEST_STEP * today.hours, today.by_age).where(choice.far, choice.policy)
    trial = _trials(tasks, on_trial, step, month)
    proposal = step.where(flags(trial, "in_trial") | ~(on_trial | choice.far), today)

    evidence, whole = tasks.evidence, tasks.names["component"].isna()
    inspects = tasks.finds_faults & ~evidence.wears
    overhauls = (reason == "repairs_do_not_renew") & np.isinf(today.hours)
    offered = np.where(choice.far, np.nan, choice.policy.hours)
    low, high = np.fmin(best.low, offered), np.fmax(best.high, offered)
    record = pd.concat([tasks.names, trial], axis=1).assign(
        task=np.select([~whole, inspects, overhauls], ["renew_part", "inspection", "overhaul"], "service"),
        running_hours_per_day=tasks.day_hours,
        today_is_routine=tasks.today_is_routine & (tasks.today_days > 0),
        **_interval("today", tasks, today),
        **_interval("optimum", tasks, optimum),
        **_interval("proposal", tasks, proposal),
        change=_change(tasks, reason, proposal, on_trial),
        reason=reason,
        firmness=_firmness(tasks, choice, reason, on_trial | untested),
        wear=evidence.wear,
        basis=evidence.basis,
        near_best_low_days=_days(tasks, np.where(best.interval > 0, low, np.nan)),
        near_best_high_days=_days(tasks, np.where(best.interval > 0, high, np.nan)),
        less_pm=proposal.is_less_than(today),
    )
    plan = planned(record, tasks.answers, tasks.scheduled, tasks.locked, tasks.on_calendar)
    return conform(_priced(tasks, pd.concat([record, plan], axis=1)), PM_RECORD)


def planned(
    record: pd.DataFrame, answers: Answers, scheduled: Flags, locked: Flags, on_calendar: Flags
) -> pd.DataFrame:
    """The plan follows the site's decision. Without one it does no less than today, and starts no trial."""
    today, proposed = numbers(record, "today_days"), numbers(record, "proposal_days")
    today_clock, trial_days = record["today_clock"].fillna("calendar"), numbers(record, "trial_days")
    less_on_trial = (answers.outcome == "accepted") & (trial_days > today) & _same(answers.days, trial_days)
    left_out = less_on_trial & answers.whole_type & ~flags(record, "in_trial")
    past_lock = locked & (answers.outcome != "declined") & (answers.days > today)
    decision = pd.Series(answers.outcome, record.index).mask(left_out | past_lock)
    decided = decision.isin(["accepted", "changed"]).to_numpy()

    moves = record["change"].isin(["start", "shorten", "lengthen", "change_clock"]).to_numpy()
    is_open = (moves | flags(record, "in_trial")) & decision.isna().to_numpy()
    free = is_open & moves & (~answers.compared | (record["reason"] == "reliability_floor").to_numpy())
    in_full = free & ~flags(record, "less_pm")
    # A shorter interval starts at once, though its new clock must wait.
    follows = in_full | (free & (proposed < today))

    days = np.select(
        [decided, follows, flags(record, "today_is_routine")], [answers.days, proposed, today], np.nan
    )
    days = np.where(scheduled, days, np.nan)
    clock = pd.Series(answers.clock, record.index).where(decided & ~on_calendar).fillna(today_clock)
    hours = record["today_hours"].where(days == today, record["proposal_hours"].where(days == proposed))
    plan = {
        "plan_days": days,
        "plan_hours": hours,
        "plan_clock": clock.mask(in_full, record["proposal_clock"]).where(days > 0),
        "plan_basis": np.where(
            days > 0, np.select([decided, follows], ["decision", "proposal"], "today"), np.array(None)
        ),
        "decision": decision,
        "decided_on": pd.Series(answers.date, record.index).where(decision.notna()),
        "awaits_decision": is_open & ~in_full,
    }
    return pd.DataFrame(plan, record.index)


def _limits(tasks: Tasks) -> _Limits:
    evidence, today, seeks = tasks.evidence, tasks.today.hours, tasks.seeks_faults
    barred, fixed = pd.notna(tasks.barred), tasks.locked & np.isinf(today)
    weighed = ((tasks.responds & tasks.costed & ~_unfounded(tasks)) | seeks) & ~fixed
    floor = np.where(fixed, np.inf, tasks.floor_hours)
    unsafe = today > floor

    seen = np.fmax(evidence.reach_hours * judgement.BEYOND_AGES_SEEN, np.where(np.isinf(today), 0, today))
    never_rarer = (
        tasks.locked | barred | (~seeks & (tasks.finds_faults | (tasks.guarded & ~evidence.wear_shown)))
    )
    step = np.select([never_rarer, tasks.guarded], [1, LONGEST_STEP * SAME_INTERVAL], np.inf)
    longest = np.fmin.reduce([np.where(evidence.ends_young & ~seeks, seen, np.inf), floor, step * today])
    # Where PMs end most lives, the long-lived machines of a type that wears look as if they failed at random.
    hides_wear = evidence.ends_young | (evidence.type_wears & evidence.mostly_pm)
    return _Limits(
        weighed=weighed,
        floor_hours=floor,
        unsafe=unsafe,
        longest_hours=np.where((weighed & (evidence.wear_suspected | seeks)) | unsafe, longest, 0),
        may_tighten=evidence.wears | seeks | unsafe,
        may_stop=weighed & ~(tasks.guarded | tasks.locked | barred | tasks.finds_faults | hides_wear),
        calendar_only=tasks.on_calendar | tasks.finds_faults | ~weighed | (barred & ~tasks.today.by_age),
    )


def _unfounded(tasks: Tasks) -> Flags:
    """Other kinds of equipment are no ground for changing the care of a critical machine."""
    return ~tasks.evidence.known | (tasks.evidence.leans_on_site & tasks.critical)


def _choose(tasks: Tasks, pricing: Pricing, limits: _Limits) -> _Choice:
    """Prices every round interval on both clocks, and no PM. Whatever changes must pay for the switch."""
    today, earlier, each = tasks.today, tasks.earlier_policy, np.arange(len(tasks.group))
    hours = _round_hours(tasks, limits)
    options = np.vstack(
        [np.where(limits.weighed, np.inf, np.nan), hours, np.where(limits.calendar_only, np.nan, hours)]
    )
    staying, cost, chance = price_options(pricing, today, options, np.arange(len(options)) > len(hours))
    likely = (options <= today.hours) | (chance > np.where(np.isinf(options), judgement.NO_PM_CHANCE, 0.5))

    # Leaving last month's advice is a switch too, so that advice does not flip on noise.
    nearest = np.nan_to_num(np.abs(hours - earlier.hours), nan=np.inf, posinf=np.inf).argmin(axis=0)
    stood = ~earlier.differs_from(today)
    was = np.where(np.isinf(earlier.hours), 0, 1 + nearest + len(hours) * earlier.by_age)
    was_advised = (np.arange(len(options))[:, None] == was) & (earlier.hours > 0) & ~stood
    cost, likely = cost / (1 + SWITCHING_COST * was_advised), likely | was_advised
    staying = np.where(limits.unsafe, np.inf, staying / (1 + SWITCHING_COST * stood))
    pays = (likely & (cost * (1 + SWITCHING_COST) < staying)) | (limits.unsafe & np.isfinite(cost))

    by_age = _cheaper_by_age(tasks, *np.minimum(cost[1:].reshape(2, *hours.shape).min(axis=1), staying))
    by_age &= ~limits.calendar_only
    rows = 1 + np.arange(len(hours))[:, None] + len(hours) * by_age
    rounds = cost[rows, each]
    paying = np.where(pays[rows, each], rounds, np.inf)
    own, least = paying.argmin(axis=0), paying.min(axis=0)
    stops = limits.may_stop & pays[0] & (cost[0] < least * (1 + SWITCHING_COST))
    too_far = (hours > LONGEST_STEP * SAME_INTERVAL * today.hours) & ~tasks.seeks_faults
    wants = np.isfinite(least) & ~stops
    far = stops | (wants & too_far[own, each])

    # Those that want a change share one or two intervals, and the rest of their group join where they gain.
    rounds = np.where(too_far, np.inf, rounds)
    fallback = np.where(limits.unsafe, 1e6 * least, staying)
    shared = shared_options(rounds, fallback, tasks.units * (wants & ~far), 2 * tasks.group + tasks.metered)
    rounds = np.where(shared, rounds, np.inf)
    joins = (rounds.min(axis=0) < staying * (1 - 1e-9)) & ~far
    taken = np.where(joins, rounds.argmin(axis=0), own)
    moves = joins | (wants & (far | limits.unsafe | (tasks.units == 0)))

    no_pm = Policy(np.full(len(each), np.inf), np.zeros(len(each), dtype=bool))
    rival = np.maximum(chance[0] * limits.may_stop, chance[1:].max(axis=0))
    return _Choice(
        no_pm.where(stops, Policy(hours[taken, each], by_age).where(moves, today)),
        far,
        np.select([stops, moves], [chance[0], chance[rows[taken, each], each]], 1 - rival),
        (pays[0] | np.isinf(today.hours)) & ~stops & ~moves,
    )


def _round_hours(tasks: Tasks, limits: _Limits) -> Floats:
    """By round interval and task, in running hours; NaN for those that the limits rule out."""
    ladders = np.full((2, max(len(ROUND_DAYS), len(ROUND_RUNNING_HOURS))), np.nan)
    ladders[0, : len(ROUND_DAYS)], ladders[1, : len(ROUND_RUNNING_HOURS)] = ROUND_DAYS, ROUND_RUNNING_HOURS
    hours, today = ladders.T[:, tasks.metered.astype(int)], tasks.today.hours
    hours = hours * np.where(tasks.metered, 1, tasks.day_hours)
    # Today's interval gets no second name, and a floor under the shortest round interval is met exactly.
    hours = np.where(_same(hours, today) & ~limits.unsafe, today, hours)
    hours[0] = np.minimum(hours[0], limits.floor_hours)
    return np.where((hours <= limits.longest_hours) & (limits.may_tighten | (hours > today)), hours, np.nan)


def _cheaper_by_age(tasks: Tasks, on_calendar: Floats, by_age: Floats) -> Flags:
    """A group keeps one clock. The arguments are each task's least cost on either."""
    counts = np.isfinite(on_calendar + by_age) & ~tasks.on_calendar
    gain = np.subtract(on_calendar, by_age, out=np.zeros(len(counts)), where=counts)
    return group_total(gain * np.maximum(tasks.units, 1e-6), tasks.group) > 0


def _reason(tasks: Tasks, limits: _Limits, choice: _Choice, optimum: Policy) -> np.ndarray:
    """The first that holds."""
    evidence, today, seeks = tasks.evidence, tasks.today, tasks.seeks_faults
    changes, unfounded = optimum.differs_from(today), _unfounded(tasks) & ~seeks
    timed, costed = changes & np.isfinite(optimum.hours), tasks.costed | seeks
    more_than_a_glimpse = (evidence.group_size > 1) | (evidence.failures > 1)
    held_for_safety = tasks.guarded & choice.stopping_pays
    cases = {
        "reliability_floor": timed & (limits.unsafe | (optimum.hours >= limits.floor_hours)),
        "failure_finding": timed & seeks,
        "less_often": timed & ~evidence.wears,
        "repairs_do_not_renew": timed & ~evidence.repair_restores,
        "wear": timed & evidence.wear_shown,
        "wear_likely": timed,
        "with_machine": tasks.deferred == "with_machine",
        "locked": tasks.locked,
        "finds_faults": tasks.finds_faults & ~seeks,
        "few_failures": unfounded & ~(evidence.mostly_pm & more_than_a_glimpse),
        "needs_costs": evidence.wears & ~costed,
        "needs_costs_no_wear": evidence.known & ~costed,
        "by_component": tasks.deferred == "by_component",
        "worsens_despite_pm": evidence.worsens_despite_pm & evidence.known,
        "pm_hides_wear": unfounded | (evidence.ends_young & np.isfinite(today.hours) & ~seeks),
        "ages_unseen": evidence.ends_young & ~seeks,
        "regulated": tasks.barred == "regulated",
        "little_history": (tasks.barred == "little_history") & ~held_for_safety,
        "critical_no_wear": held_for_safety & ~evidence.wears,
        "critical": held_for_safety,
        "no_better_choice": np.isfinite(optimum.hours),
        "pm_costs_more": tasks.failure_cost <= tasks.pm_cost,
        "pm_restores_little": evidence.wears & ~evidence.pm_restores,
        "saving_trivial": evidence.wear_shown & (changes | (choice.chance > 0.5)),
        "wear_unproven": evidence.wear_suspected,
    }
    return np.select(list(cases.values()), list(cases), "no_wear").astype(object)


def _trials(tasks: Tasks, on_trial: Flags, step: Policy, month: Month) -> pd.DataFrame:
    """Every other machine of a group takes the `step`, and the rest show what today's practice gives."""
    trial, days = 2 * tasks.group + step.is_less_than(tasks.today), _days(tasks, step.hours)
    rows, total = np.flatnonzero(on_trial), group_total(on_trial * tasks.units, trial)
    count = np.where(on_trial, np.ceil(total / 2), np.nan)

    def mean(values: Floats) -> Floats:
        return ratio(group_total(np.where(on_trial, values, 0), trial), total)

    # It ends once it would detect the change in failures that cancels the change in the cost of PM.
    failures, pms = np.zeros((2, 2, len(days)))
    for place, policy in enumerate((tasks.today[rows], step[rows])):
        found = tasks.curves.at(rows, policy.hours / tasks.day_hours[rows], policy.by_age)
        failures[place, rows], pms[place, rows] = found.failures_per_year, found.pms_per_year
    before, cancels = (
        mean(failures[0]),
        mean(np.abs(pms[0] - pms[1]) * ratio(tasks.pm_cost, tasks.failure_cost)),
    )
    change = np.fmax(judgement.TRIAL_DETECTS * before, cancels)
    alarm, power = special.ndtri([1 - judgement.TRIAL_FALSE_ALARMS, judgement.TRIAL_POWER])
    years = ratio(alarm * np.sqrt(before) + power * np.sqrt(before + change), change) ** 2 / count
    years = np.maximum(years, mean(days * tasks.units) / DAYS_PER_YEAR)
    months = np.ceil(12 * np.where(years <= judgement.LONGEST_TRIAL_YEARS, years, np.nan))
    until = np.datetime64(month.end, "M") + months.astype("timedelta64[M]")
    return pd.DataFrame(
        {
            "trial_days": np.where(on_trial, days, np.nan),
            "trial_units": count,
            "trial_until": until.astype("datetime64[us]"),
            "in_trial": on_trial & every_other(on_trial, trial),
        },
        tasks.names.index,
    )


def every_other(counted: Flags, group: np.ndarray) -> Flags:
    """The first, third and so on of those that are counted in each group."""
    return pd.Series(counted).groupby(group).cumsum().to_numpy() % 2 == 1


def _change(tasks: Tasks, reason: np.ndarray, proposal: Policy, on_trial: Flags) -> np.ndarray:
    today, policy = tasks.today, pd.Series(reason).map(POLICY_OF_REASON).to_numpy(dtype=object)
    cases = {
        "trial": on_trial,
        "start": np.isinf(today.hours) & np.isfinite(proposal.hours),
        "shorten": proposal.hours < today.hours,
        "lengthen": proposal.hours > today.hours,
        "change_clock": proposal.differs_from(today),
        "keep": (policy == "keep_current") & (tasks.today_days > 0),
        "keep_practice": policy == "keep_current",
    }
    return np.where(
        pd.notna(tasks.absent), tasks.absent, np.select(list(cases.values()), list(cases), policy)
    )


def _firmness(tasks: Tasks, choice: _Choice, reason: np.ndarray, untried: Flags) -> np.ndarray:
    """None where the advice does not rest on the failures. Only a change that saves can be firm."""
    evidence, seeks, today = tasks.evidence, tasks.seeks_faults, tasks.today
    failures = np.where(seeks, evidence.faults_found, evidence.group_failures)
    chance = np.where(reason == "reliability_floor", evidence.wear_probability, choice.chance)
    firm, fair = (
        (chance >= least) & (failures >= fewest) for least, fewest in (judgement.FIRM, judgement.FAIR)
    )
    earned, tightens = evidence.wear_shown | seeks, choice.policy.hours < today.hours
    firm &= earned & choice.policy.differs_from(today) & (choice.chance >= judgement.FIRM[0])
    firm &= ~untried & ~tasks.never_firm
    doubtful = evidence.ill_fitting | (evidence.ends_young & ~seeks) | (tightens & ~earned)
    doubtful |= tightens & ~tasks.site_records_pm
    grade = np.select([doubtful, firm, fair], [FIRMNESS[2], *FIRMNESS[:2]], FIRMNESS[2]).astype(object)
    grade[~(evidence.known | seeks) | np.isin(reason, _UNGRADED) | pd.notna(tasks.absent)] = None
    return grade


def _interval(option: str, tasks: Tasks, policy: Policy) -> dict[str, np.ndarray]:
    stands, days = policy.hours == tasks.today.hours, _days(tasks, policy.hours)
    days = np.where(stands, tasks.today_days, days)
    by_meter = np.where(tasks.metered & (days > 0), np.round(policy.hours), np.nan)
    return {
        f"{option}_days": days,
        f"{option}_hours": np.where(stands, tasks.today_stated_hours, by_meter),
        f"{option}_clock": np.where(days > 0, np.where(policy.by_age, "age", "calendar"), np.array(None)),
    }


def _priced(tasks: Tasks, record: pd.DataFrame) -> pd.DataFrame:
    """With each option's cost and failures, and the saving. A part's trial moves only some of its units."""
    rows, figures = np.arange(len(record)), {}
    today = tasks.curves.at(rows, tasks.today.hours / tasks.day_hours, tasks.today.by_age)
    tried = np.fmin(ratio(numbers(record, "trial_units"), tasks.units), 1)
    for option in OPTIONS:
        days, clock = record[f"{option}_days"], record[f"{option}_clock"]
        if option == "plan":  # PMs that keep to no routine go on unplanned
            days, clock = days.fillna(record["today_days"]), clock.fillna(record["today_clock"])
        found = tasks.curves.at(rows, days.fillna(np.inf), clock == "age")
        share = np.where((days == record["trial_days"]) & (record["decision"] != "changed"), tried, 1)
        for name in ("cost_per_year", "failures_per_year"):
            figures[f"{option}_{name}"] = share * getattr(found, name) + (1 - share) * getattr(today, name)
        if option == "proposal":
            figures["saving_per_year"] = share * (today.cost_per_year - found.cost_per_year)
            figures["saving_low_per_year"] = share * found.saving_low_per_year
            figures["saving_high_per_year"] = share * found.saving_high_per_year
            figures["saving_chance"] = found.saving_chance
    return record.assign(**figures)


def _days(tasks: Tasks, hours: Floats) -> Floats:
    days = ratio(np.where(np.isfinite(hours), hours, np.nan), tasks.day_hours)
    return np.where(np.isclose(days, np.round(days), rtol=1e-9), np.round(days), days)


def _same(one: Floats, other: Floats) -> Flags:
    return (one <= SAME_INTERVAL * other) & (other <= SAME_INTERVAL * one)
