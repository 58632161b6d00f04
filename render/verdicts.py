"""A machine's advice in words, from its row of `Report.machines`."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..domain.i18n.language import Language
from .wording import known

Row = Mapping[str, Any]

_SAME_INTERVAL = 1.05


def pm_briefs(machines: pd.DataFrame, language: Language) -> list[str]:
    """The PM advice of each of these rows of `Report.machines`, in a few words."""
    inputs = machines[["pm_policy", "pm_advised_days", "pm_current_days", "pm_reason"]]
    return [pm_in_brief({str(k): v for k, v in row.items()}, language) for row in inputs.to_dict("records")]


def pm_verdict(row: Row, language: Language) -> str:
    """What to do about preventive maintenance, what that is worth, and why."""
    caution = language.text("verdict.cost_alone") if on_cost_alone(row) else ""
    return " ".join(filter(None, (pm_headline(row, language), reason("pm_reason", row, language), caution)))


def replacement_verdict(row: Row, language: Language) -> str:
    """When to replace the machine, and why."""
    why = reason("replace_reason", row, language)
    return " ".join(filter(None, (replacement_headline(row, language), why)))


def reason(column: str, row: Row, language: Language) -> str:
    key = f"{column}.{row.get(column)}"
    return language.text(key, **row) if language.has(key) else ""


def pm_headline(row: Row, language: Language) -> str:
    policy, days, today = row["pm_policy"], row.get("pm_advised_days"), row.get("pm_current_days")
    if policy == "interval" and known(days) and _overhauled(row):
        advice = "overhaul"
    elif policy == "interval" and known(days):
        same = known(today) and language.interval(days) == language.interval(today)
        advice = "keep_interval" if same else "change_interval" if known(today) else "start_interval"
    elif policy == "locked":
        advice = "locked_at" if known(days) or known(today) else "locked"
    elif policy == "keep_current":
        advice = "keep_interval" if known(today) else "keep_current"
    elif policy == "run_to_failure":
        advice = "stop_pm" if known(today) else "run_to_failure"
    else:
        advice = "needs_costs" if policy == "needs_costs" else "too_little_data"
    sentence = language.text(f"verdict.pm.{advice}", days=days if known(days) else today, today=today)
    return " ".join(filter(None, (sentence, _worth(row.get("pm_saving_per_year"), language))))


def replacement_headline(row: Row, language: Language) -> str:
    verdict = row["replace_verdict"]
    advice = "review" if _lapsed(row) else verdict if known(verdict) else "retired"
    sentence = language.text(f"verdict.replace.{advice}", **row)
    if verdict != "replace_now":
        return sentence
    return " ".join(filter(None, (sentence, _worth(row.get("replace_saving_per_year"), language))))


def pm_in_brief(row: Row, language: Language) -> str:
    """A few words for a table."""
    policy, days, today = row["pm_policy"], row.get("pm_advised_days"), row.get("pm_current_days")
    if policy == "interval" and known(days):
        return language.text(
            "verdict.brief.overhaul" if _overhauled(row) else "verdict.brief.every", days=days
        )
    if policy in ("locked", "keep_current") and (known(days) or known(today)):
        return language.text(f"verdict.brief.{policy}", days=days if known(days) else today)
    return language.text(f"pm_policy.{policy if known(policy) else 'too_little_data'}")


def replacement_in_brief(row: Row, language: Language) -> str:
    """A few words for a table."""
    verdict = row["replace_verdict"]
    if not known(verdict):
        return language.text("pdf.fleet.retired")
    if _lapsed(row):
        return language.text("verdict.brief.review")
    if verdict == "plan" and known(row.get("replace_year")):
        return language.year(row["replace_year"])
    return language.text(f"replace_verdict.{verdict}")


def on_cost_alone(row: Row) -> bool:
    """Whether it is advised less PM, or none, while nobody has said how critical it is."""
    days, today = row.get("pm_advised_days"), row.get("pm_current_days")
    if known(row.get("criticality")) or row.get("critical"):
        return False
    if row["pm_policy"] == "interval":
        return known(days) and known(today) and days > today * _SAME_INTERVAL
    return row["pm_policy"] == "run_to_failure"


def _overhauled(row: Row) -> bool:
    return row.get("pm_reason") == "repairs_do_not_renew"


def _lapsed(row: Row) -> bool:
    """The year has passed, but the costs on record are too old to say "now"."""
    return row.get("replace_reason") == "costs_out_of_date"


def _worth(saving: Any, language: Language) -> str:
    if not known(saving) or abs(saving) < 0.5:
        return ""
    return language.text("verdict.saves" if saving > 0 else "verdict.costs_more", money=abs(saving))
