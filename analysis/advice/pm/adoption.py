"""Which interval the plan follows: today's, the proposal, or the one that the site decided on."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....domain.findings import Finding
from ....domain.intervals import SAME_INTERVAL
from ....domain.settings.decisions import Decision
from ....domain.text import fold, id_key
from ...models.life.groups import Flags, Floats, Indices
from .record import flags, in_use, numbers
from .schedule import due_after, routine_stands


def adopt(
    machines: pd.DataFrame,
    advice: pd.DataFrame,
    decisions: Sequence[Decision],
    *,
    routine: Flags,
    guarded: Flags,
) -> tuple[pd.DataFrame, list[Finding]]:
    """The `pm_plan_*` columns and `pm_decision`. A `guarded` machine gets no less PM unless it is decided."""
    which, findings = _decision_of_each(machines, decisions)
    outcome = np.array([*(each.outcome for each in decisions), None], dtype=object)[which]
    wanted = np.array([*(each.interval_days for each in decisions), None], dtype=float)[which]
    today = np.where(routine_stands(advice, routine), numbers(advice, "pm_routine_days"), np.nan)
    proposed, declined = numbers(advice, "pm_proposed_days"), outcome == "declined"
    past_lock = flags(machines, "pm_locked") & ~declined & (wanted > today)
    outcome[past_lock] = None
    decided = pd.notna(outcome) & ~declined
    new_clock = (advice["pm_clock"] != advice["pm_current_clock"]).to_numpy()
    # A clock that repairs restart puts PMs off, just as a longer interval does.
    put_off = new_clock & (advice["pm_clock"] == "age").to_numpy()
    rarer = (proposed > today) | ((proposed == today) & put_off)
    proposes = (proposed > 0) & ((proposed != today) | new_clock) & ~declined & ~(guarded & rarer)
    days = np.where(in_use(machines), np.select([decided, proposes], [wanted, proposed], today), np.nan)
    as_proposed = (days == proposed) & (decided | proposes)
    by_age = advice["pm_clock"].where(as_proposed, advice["pm_current_clock"]).eq("age").to_numpy()
    basis = np.select([decided, proposes], ["decision", "proposal"], "today").astype(object)
    unsafe = (advice["pm_reason"] == "reliability_floor") & ~(
        days <= SAME_INTERVAL * advice["pm_advised_days"]
    )
    for code, rows in (("past_lock", past_lock), ("past_floor", unsafe & pd.notna(outcome))):
        ids = machines["asset_id"][rows & in_use(machines)]
        findings += [Finding(f"plan.decision_{code}", {}, asset_id, "warning") for asset_id in ids]
    columns = {
        "pm_plan_days": days,
        "pm_plan_hours": _running_hours(machines, days, basis == "proposal"),
        "pm_plan_basis": pd.Series(basis).where(days > 0),
        "pm_plan_by_age": by_age,
        "pm_plan_due": due_after(machines, advice, days, by_age, as_stated=basis == "today"),
        "pm_decision": outcome,
    }
    return pd.DataFrame(columns), findings


def _running_hours(machines: pd.DataFrame, days: Floats, proposed: Flags) -> Floats:
    """Where the interval is a round number of them, or the register states it so."""
    hours = days * numbers(machines, "running_hours_per_day")
    metered = proposed & (machines["clock"] == "meter") & np.isclose(hours, np.round(hours))
    return np.where(
        metered | np.isclose(hours, numbers(machines, "pm_stated_hours")), np.round(hours), np.nan
    )


def _decision_of_each(machines: pd.DataFrame, decisions: Sequence[Decision]) -> tuple[Indices, list[Finding]]:
    """The place in `decisions` of the one that holds for each machine, or -1."""
    which, findings = np.full(len(machines), -1), []
    if not decisions:
        return which, findings
    for column, subject, key in (("asset_type", "asset_type", fold), ("asset_id", "machine", id_key)):
        names = {place: name for place, each in enumerate(decisions) if (name := getattr(each, subject))}
        keys = machines[column].fillna("").map(key)
        found = keys.map({key(name): place for place, name in names.items()})
        which, known = np.where(found.notna(), found, which).astype(int), set(keys)
        findings += [
            Finding("plan.decision_unknown", {"name": name}, severity="warning")
            for name in dict.fromkeys(names.values())
            if key(name) not in known
        ]
    return which, findings
