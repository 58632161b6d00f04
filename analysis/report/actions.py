"""What is worth acting on, as a few ranked sentences. Like advice for one type is said once."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...domain.findings import Finding
from ..results.buying import Buying
from ..results.decisions import NEW_PRACTICE
from ..results.insights import Insights
from ..results.report import PAGE_ONE_ACTIONS, Action
from ..results.systems import Systems
from ..subjects import part_subject, subject
from .basis import pm_basis, replacement_basis
from .buying import buying_actions
from .systems import system_actions

MOST_ACTIONS = 20
# One figure may stand for a group's intervals while the longest is within this factor of the shortest.
ALIKE_INTERVALS = 1.2
FIRMNESS_ORDER = ("weak", "fair", "firm")
# A finding's stake is a cost, of which acting saves only a part, and a trial may not bear its saving out.
# This share ranks them against a saving, and is never printed.
UNPROMISED_SHARE = 0.25
_SAFETY_FIRST = 2
_CHANGES = (*NEW_PRACTICE, "trial")


def rank_actions(
    machines: pd.DataFrame,
    components: pd.DataFrame,
    crews: pd.DataFrame,
    insights: Insights,
    buying: Buying,
    systems: Systems,
    missing: tuple[Finding, ...],
) -> tuple[Action, ...]:
    """Safety first, then savings and findings by money, then the rest. One request for data comes last."""
    active = machines[machines["active"] & ~machines["gone_silent"]]
    advice = [
        *_pm_actions(active[~(_is_less(active) & _less_pm_is_moot(active, insights))]),
        *_component_actions(components),
        *_replacements(active),
        *buying_actions(active, buying),
        *system_actions(machines, systems),
        *_crew_actions(crews),
    ]
    advice.sort(key=lambda action: -_worth(action))
    safety = [action for action in advice if action.kind == "safety"][:_SAFETY_FIRST]
    # The next tender may be years off, and its stake is in no one year's money.
    first = [*safety, *[action for action in advice if action.kind == "make"][:1]]
    advice = [action for action in advice if action not in first]
    ranked = [*first, *_merged(advice, list(_findings(insights)), PAGE_ONE_ACTIONS - len(first))]
    last = [
        *_overdue(machines),
        *_coming_replacements(active),
        *(Action(gap, "data", None, None, ()) for gap in missing[:1]),
    ]
    return (*ranked[: MOST_ACTIONS - len(last)], *last)


def _is_less(decisions: pd.DataFrame) -> pd.Series:
    """Less PM is proposed for it, or for others of its trial."""
    return decisions["less_pm"] | (decisions["trial_days"] > decisions["today_days"])


def _less_pm_is_moot(machines: pd.DataFrame, insights: Insights) -> pd.Series:
    """A finding says to turn the PM to other parts, or there is no routine to lengthen."""
    ids = [each for found in insights.findings if found.kind == "pm_effort" for each in found.asset_ids]
    return machines["asset_id"].isin(ids) | ~machines["today_is_routine"]


def _worth(action: Action) -> float:
    money = action.money_per_year or action.at_stake_per_year or 0
    return money if action.money_per_year and not action.conditional else UNPROMISED_SHARE * money


def _merged(advice: list[Action], findings: list[Action], places: int) -> list[Action]:
    """Each list keeps its own order, and the first of each gets one of the first `places`."""
    merged: list[Action] = []
    firsts = [*advice[:1], *findings[:1]]
    while advice and findings:
        waiting = [action for action in firsts if action not in merged]
        if len(waiting) == 1 and len(merged) == places - 1:
            source = advice if waiting[0] is advice[0] else findings
        else:
            source = advice if _worth(advice[0]) >= _worth(findings[0]) else findings
        merged.append(source.pop(0))
    return [*merged, *advice, *findings]


def _findings(insights: Insights) -> Iterator[Action]:
    for found in insights.findings:
        if found.headline:
            yield Action(
                found.sentence,
                found.kind,
                None,
                found.firmness,
                found.asset_ids,
                at_stake_per_year=found.money_per_year,
                hours_at_stake_per_year=found.hours_per_year,
            )


def _open_changes(decisions: pd.DataFrame) -> pd.DataFrame:
    """With the machines that a trial keeps as they are, which save nothing."""
    rows = decisions[decisions["change"].isin(_CHANGES) & decisions["decision"].isna()]
    for_safety = (rows["reason"] == "reliability_floor") & rows["change"].isin(["start", "shorten"])
    compared = (rows["change"] == "trial") & ~rows["in_trial"]
    rows = rows.assign(
        for_safety=for_safety,
        less=_is_less(rows),
        new_clock=rows["pm_quoted_clock"].mask(rows["change"] == "trial"),
    )
    return rows[for_safety | compared | (rows["pm_quoted_saving_per_year"] > 0)]


def _pm_actions(machines: pd.DataFrame) -> Iterator[Action]:
    keys = ["change", "task", "new_clock", "less", "for_safety"]
    for group in _alike(_open_changes(machines), keys, "pm_quoted_saving_per_year"):
        if (group["change"] != "trial").all() or group["in_trial"].any():
            yield _pm_action(group, subject(group), tuple(group["asset_id"]))


def _component_actions(components: pd.DataFrame) -> Iterator[Action]:
    saves = _open_changes(components).dropna(subset="pm_quoted_saving_per_year")
    for label, part in saves.nlargest(MOST_ACTIONS, "pm_quoted_saving_per_year").iterrows():
        yield _pm_action(saves.loc[[label]], part_subject(part["component"], part["asset_type"]), ())


def _pm_action(group: pd.DataFrame, about: Finding, asset_ids: tuple[str, ...]) -> Action:
    first, saving = group.iloc[0], float(group["pm_quoted_saving_per_year"].sum())
    change, task = first["change"], first["task"]
    moved = group[group["in_trial"]] if change == "trial" else group
    values: dict[str, Any] = {"subject": about, "worth": _worth_in_words(group, saving)}
    intervals = {
        name: _interval(moved[column])
        for name, column in (("advised", "proposal_days"), ("current", "today_days"))
        if moved[column].notna().any()
    }
    if change == "trial":
        why = "no_wear" if (group["wear"] == "not_shown").all() else "too_often"
        values["why"] = Finding(f"trial.{why if first['less'] else 'untested'}", {"subject": about})
        code, values["trial"] = "action.pm_trial", _trial(group, intervals, of_machines=bool(asset_ids))
    elif change == "change_clock":
        code = f"action.pm_by_{moved['proposal_clock'].iloc[0]}"
    elif task in ("overhaul", "inspection"):
        code = f"action.{task}"
    else:
        code = f"action.pm_{'change' if change in ('shorten', 'lengthen') else change}"
    clocks = [Finding(f"basis.clock.{clock}") for clock in moved["pm_quoted_clock"].dropna().unique()]
    return Action(
        Finding(code, values | intervals),
        "safety" if first["for_safety"] else "pm",
        saving or None,
        _firmness(moved["firmness"]),
        asset_ids,
        basis=(*clocks, *pm_basis(moved)),
        conditional=change == "trial",
    )


def _trial(group: pd.DataFrame, intervals: dict[str, Finding], *, of_machines: bool) -> Finding:
    units = int(group["in_trial"].sum() if of_machines else group["trial_units"].fillna(0).max())
    code = "trial.on" if "current" in intervals else "trial.start_on"
    # Two ranges that overlap would hide that each machine's interval is doubled.
    if group["less"].all() and intervals["current"].code == "span.range":
        code = "trial.twice_on"
    if units == 0 or (of_machines and units == len(group)):
        return Finding(f"{code}_all", intervals)
    return Finding(f"{code}_some", {**intervals, "units": units})


def _worth_in_words(group: pd.DataFrame, saving: float) -> Finding:
    if group["for_safety"].any():
        return Finding("worth.safety_costs" if saving < 0 else "worth.safety", {"money": -saving})
    verb = "may_save" if (group["change"] == "trial").any() else "saves"
    caveat = "_on_cost_alone" if group["pm_on_cost_alone"].any() else ""
    return Finding(f"worth.{verb}{caveat}", {"money": saving})


def _replacements(machines: pd.DataFrame) -> Iterator[Action]:
    due = machines[
        (machines["replace_advice"] == "replace_now") & (machines["replace_reason"] != "support_ended")
    ]
    for group in _alike(due, [], "replace_quoted_saving_per_year"):
        saving = float(group["replace_quoted_saving_per_year"].sum())
        values = {"subject": subject(group), "price": float(group["replace_price"].sum()), "money": saving}
        firmness = _firmness(group["replace_firmness"])
        code = "action.replace" if saving > 0 else "action.replace_even"
        yield Action(
            Finding("action.replace_weak" if firmness == "weak" else code, values),
            "replace",
            saving or None,
            firmness,
            tuple(group["asset_id"]),
            basis=tuple(replacement_basis(group)),
            conditional=firmness == "weak",
        )


def _crew_actions(crews: pd.DataFrame) -> Iterator[Action]:
    for crew in crews[crews["saving_per_year"] > 0].to_dict("records"):
        saving = float(crew["saving_per_year"])
        values = {
            "best": int(crew["best_crew"]),
            "current": int(crew["current_crew"]),
            "money": saving,
        }
        sentence = Finding("action.site_crew", values)
        if pd.notna(crew["department"]):
            sentence = Finding("action.crew", {"department": crew["department"], **values})
        # Report-to-close times overstate hands-on work, so a crew size is never firm.
        yield Action(sentence, "crew", saving, "weak", (), conditional=True)


def _overdue(machines: pd.DataFrame) -> Iterator[Action]:
    overdue = machines[machines["days_overdue"].notna()]
    if not overdue["critical"].all():  # or else an alert has said it
        sentence = Finding("action.overdue", {"count": len(overdue)})
        yield Action(sentence, "pm", None, None, tuple(overdue["asset_id"]))


def _coming_replacements(machines: pd.DataFrame) -> Iterator[Action]:
    planned = machines[
        (machines["replace_advice"] == "plan") & (machines["replace_reason"] != "support_ends")
    ]
    # The budget may have moved a purchase from its best year.
    planned = planned.assign(replace_year=planned["replace_requested_year"].fillna(planned["replace_year"]))
    if len(planned):
        first = planned[planned["replace_year"] == planned["replace_year"].min()]
        values = {
            "subject": subject(first),
            "year": int(first["replace_year"].iloc[0]),
            "price": float(first["replace_price"].sum()),
        }
        firmness = _firmness(first["replace_firmness"])
        yield Action(Finding("action.budget", values), "replace", None, firmness, tuple(first["asset_id"]))
    elif len(far := machines[machines["replace_advice"] == "plan_range"].nsmallest(1, "replace_year")):
        low, high, price = far[["replace_year_low", "replace_year_high", "replace_price"]].iloc[0].tolist()
        sentence = Finding(
            "action.budget_range", {"subject": subject(far), "low": low, "high": high, "price": price}
        )
        yield Action(sentence, "replace", None, _firmness(far["replace_firmness"]), tuple(far["asset_id"]))


def _alike(machines: pd.DataFrame, keys: list[str], money: str) -> Iterator[pd.DataFrame]:
    """The most valuable groups of one type. A machine of no known type stands alone, except in a trial."""
    alone = machines["asset_id"].where(machines["asset_type"].isna())
    if "change" in keys:
        alone = alone.mask(machines["change"] == "trial")
    numbers = machines.assign(alone=alone).groupby(["asset_type", "alone", *keys], dropna=False).ngroup()
    value = machines[money].groupby(numbers).sum()
    if "for_safety" in keys:
        value[machines["for_safety"].groupby(numbers).any()] = math.inf
    for number in value.nlargest(2 * MOST_ACTIONS).index:
        yield machines[numbers == number]


def _interval(days: pd.Series) -> Finding:
    if days.max() <= ALIKE_INTERVALS * days.min():
        return Finding("span.one", {"days": float(days.median())})
    return Finding("span.range", {"days": [float(days.min()), float(days.max())]})


def _firmness(levels: pd.Series) -> str:
    """The middle one, and the weaker of two."""
    ordered = sorted(levels.fillna("weak"), key=FIRMNESS_ORDER.index)
    return ordered[(len(ordered) - 1) // 2]
