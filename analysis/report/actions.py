"""The advice worth acting on, as a few sentences. Like advice for one type is said once."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...domain.findings import Finding
from ...domain.text import name_for
from ..results.report import Action, Pareto, PmSchedule
from .gaps import IDS_NAMED

MOST_ACTIONS = 20
PAGE_ONE_ACTIONS = 5
# One figure may stand for a group's intervals while the longest is within this factor of the shortest.
ALIKE_INTERVALS = 1.2
FIRMNESS_ORDER = ("weak", "fair", "firm")
SAFETY_REASONS = ("reliability_floor",)


def rank_actions(
    machines: pd.DataFrame,
    components: pd.DataFrame,
    crews: pd.DataFrame,
    schedule: PmSchedule,
    worst: Pareto,
    missing: tuple[Finding, ...],
) -> tuple[Action, ...]:
    """Safety first, then by money. Where that leaves page one short, what to look into and to record."""
    active = machines[machines["active"] & ~machines["gone_silent"]]
    advice = [
        *_pm_actions(active),
        *_component_actions(components),
        *_replacements(active),
        *_crew_actions(crews),
    ]
    advice.sort(key=lambda action: -(action.money_per_year or 0))
    safety = [action for action in advice if action.kind == "safety"][:2]
    ranked = [*safety, *(action for action in advice if action not in safety)]
    others = [
        *_housekeeping(machines, schedule, worst),
        *(Action(gap, "data", None, None, ()) for gap in missing),
    ]
    return tuple([*ranked, *others[: max(0, PAGE_ONE_ACTIONS - len(ranked))]][:MOST_ACTIONS])


def _pm_actions(machines: pd.DataFrame) -> Iterator[Action]:
    changes = machines.assign(
        change=_pm_change(machines), for_safety=machines["pm_reason"].isin(SAFETY_REASONS)
    )
    worthwhile = (changes["pm_saving_per_year"] > 0) | (
        changes["for_safety"] & changes["change"].isin(["start", "shorten"])
    )
    for group in _alike(
        changes[worthwhile & (changes["change"] != "")], ["change", "for_safety"], "pm_saving_per_year"
    ):
        yield _pm_action(group, _subject(group), tuple(group["asset_id"]), bool(group["for_safety"].iloc[0]))


def _component_actions(components: pd.DataFrame) -> Iterator[Action]:
    changes = components.assign(change=_pm_change(components))
    worthwhile = changes[(changes["pm_saving_per_year"] > 0) & (changes["change"] != "")]
    for label, part in worthwhile.nlargest(MOST_ACTIONS, "pm_saving_per_year").iterrows():
        if pd.isna(part["asset_type"]):
            subject = Finding("subject.part", {"component": part["component"]})
        else:
            subject = Finding(
                "subject.part_of_type", {name: part[name] for name in ("component", "asset_type")}
            )
        yield _pm_action(worthwhile.loc[[label]], subject, (), for_safety=False)


def _pm_change(advice: pd.DataFrame) -> np.ndarray:
    advised, current = advice["pm_advised_days"], advice["pm_current_days"]
    timed = advice["pm_policy"].isin(["interval", "locked"]) & advised.notna()
    conditions = {
        "stop": (advice["pm_policy"] == "run_to_failure") & current.notna(),
        "start": timed & current.isna(),
        "shorten": timed & (advised < 0.95 * current),
        "lengthen": timed & (advised > 1.05 * current),
    }
    return np.select(list(conditions.values()), list(conditions), "")


def _pm_action(group: pd.DataFrame, subject: Finding, asset_ids: tuple[str, ...], for_safety: bool) -> Action:
    change = group["change"].iloc[0]
    saving = float(group["pm_saving_per_year"].sum())
    values: dict[str, Any] = {"subject": subject}
    if change != "stop":
        values["advised"] = _interval(group["pm_advised_days"])
    if change != "start":
        values["current"] = _interval(group["pm_current_days"])
    if for_safety:
        values["worth"] = Finding("worth.safety_costs" if saving < 0 else "worth.safety", {"money": -saving})
    else:
        unweighed = (
            "criticality" in group and change in ("stop", "lengthen") and group["criticality"].isna().any()
        )
        values["worth"] = Finding(
            "worth.saves_on_cost_alone" if unweighed else "worth.saves", {"money": saving}
        )
    code = "action.pm_change" if change in ("shorten", "lengthen") else f"action.pm_{change}"
    if change == "start" and "model" in group and (group["model"] == "power_law").all():
        code = "action.overhaul"
    kind = "safety" if for_safety else "pm"
    return Action(Finding(code, values), kind, saving or None, _firmness(group["pm_firmness"]), asset_ids)


def _replacements(machines: pd.DataFrame) -> Iterator[Action]:
    for group in _alike(
        machines[machines["replace_verdict"] == "replace_now"], [], "replace_saving_per_year"
    ):
        saving = float(group["replace_saving_per_year"].clip(lower=0).sum())
        values = {"subject": _subject(group), "price": float(group["replace_price"].sum()), "money": saving}
        yield Action(
            Finding("action.replace" if saving > 0 else "action.replace_even", values),
            "replace",
            saving or None,
            _firmness(group["replace_firmness"]),
            tuple(group["asset_id"]),
        )


def _crew_actions(crews: pd.DataFrame) -> Iterator[Action]:
    for crew in crews[(crews["saving_per_year"] > 0) & crews["department"].notna()].to_dict("records"):
        saving = float(crew["saving_per_year"])
        values = {
            "department": crew["department"],
            "best": int(crew["best_crew"]),
            "current": int(crew["current_crew"]),
            "money": saving,
        }
        # Report-to-close times overstate hands-on work, so a crew size is never firm.
        yield Action(Finding("action.crew", values), "crew", saving, "weak", ())


def _housekeeping(machines: pd.DataFrame, schedule: PmSchedule, worst: Pareto) -> Iterator[Action]:
    if len(schedule.overdue) and schedule.completion is not None:
        sentence = Finding("action.overdue", {"count": len(schedule.overdue)})
        yield Action(sentence, "pm", None, None, tuple(schedule.overdue["asset_id"]))
    if len(worst.rows) > 1:
        top = worst.rows.iloc[0]
        subject = _subject(machines[machines["asset_id"] == top["label"]])
        values = {"subject": subject, "share": float(top["share"]), "amount": float(top[worst.measure])}
        yield Action(Finding(f"action.worst_{worst.measure}", values), "repair", None, None, (top["label"],))
    planned = machines[machines["active"] & (machines["replace_verdict"] == "plan")]
    if len(planned):
        first = planned[planned["replace_year"] == planned["replace_year"].min()]
        values = {
            "subject": _subject(first),
            "year": int(first["replace_year"].iloc[0]),
            "price": float(first["replace_price"].sum()),
        }
        firmness = _firmness(first["replace_firmness"])
        yield Action(Finding("action.budget", values), "replace", None, firmness, tuple(first["asset_id"]))


def _alike(machines: pd.DataFrame, keys: list[str], money: str) -> Iterator[pd.DataFrame]:
    """The most valuable groups of one type. A machine of no known type stands alone."""
    alone = machines["asset_id"].where(machines["asset_type"].isna())
    numbers = machines.assign(alone=alone).groupby(["asset_type", "alone", *keys], dropna=False).ngroup()
    value = machines[money].groupby(numbers).sum()
    if "for_safety" in keys:
        value[machines["for_safety"].groupby(numbers).any()] = math.inf
    for number in value.nlargest(2 * MOST_ACTIONS).index:
        yield machines[numbers == number]


def _subject(group: pd.DataFrame) -> Finding:
    first = group.iloc[0]
    if len(group) > 1:
        if group["asset_type"].nunique(dropna=False) > 1 or pd.isna(first["asset_type"]):
            return Finding("subject.several", {"count": len(group)})
        values = {"count": len(group), "asset_type": first["asset_type"]}
        if len(group) <= IDS_NAMED:
            return Finding("subject.type_with_ids", {**values, "ids": group["asset_id"].tolist()})
        return Finding("subject.type", values)
    name, name_ar = (
        name_for(code, first["name"], first["name_ar"]) or first["asset_type"] for code in ("en", "ar")
    )
    if pd.isna(name):
        return Finding("subject.id", {"id": first["asset_id"]})
    return Finding("subject.named", {"id": first["asset_id"], "name": name, "name_ar": name_ar})


def _interval(days: pd.Series) -> Finding:
    if days.max() <= ALIKE_INTERVALS * days.min():
        return Finding("span.one", {"days": float(days.median())})
    return Finding("span.range", {"days": [float(days.min()), float(days.max())]})


def _firmness(levels: pd.Series) -> str:
    """The middle one, and the weaker of two."""
    ordered = sorted(levels.fillna("weak"), key=FIRMNESS_ORDER.index)
    return ordered[(len(ordered) - 1) // 2]
