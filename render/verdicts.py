"""A machine's advice in words, for every page and export. The analysis has made each decision."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..analysis.results.decisions import NEW_PRACTICE
from ..domain.findings import Finding
from ..domain.i18n.language import Language
from .wording import known

Row = Mapping[Any, Any]
Words = TypeVar("Words")

# All that the words may read of a row. The few words need few, so that most machines share theirs.
_PM_BRIEF_INPUTS = (
    "change",
    "decision",
    "task",
    "in_trial",
    "cause_first",
    "pm_quoted_days",
    "pm_quoted_hours",
)
_PM_INPUTS = (
    *_PM_BRIEF_INPUTS,
    *("today_days", "reason", "awaits_decision", "pm_quoted_saving_per_year", "pm_quoted_clock"),
    *("pm_on_cost_alone", "pm_advised_instead_days"),
)
_REPLACEMENT_INPUTS = (
    *("replace_advice", "replace_year", "replace_year_low", "replace_year_high"),
    *("replace_quoted_saving_per_year", "replace_quoted_firmness", "replace_reason", "support_warning"),
    *("replace_moved", "replace_requested_year"),
)

# For each `change`, the keys of its sentence and of its few words.
_PM_KEYS = {
    "start": ("verdict.pm.start_interval", "verdict.brief.every"),
    "shorten": ("verdict.pm.change_interval", "verdict.brief.every"),
    "lengthen": ("verdict.pm.change_interval", "verdict.brief.every"),
    "change_clock": ("verdict.pm.start_interval", "verdict.brief.every"),
    "trial": ("verdict.pm.beside_trial", "verdict.brief.keep_current"),
    "keep": ("verdict.pm.keep_interval", "verdict.brief.keep_current"),
    "keep_practice": ("verdict.pm.keep_current", "pm_policy.keep_current"),
    "run_to_failure": ("verdict.pm.run_to_failure", "pm_policy.run_to_failure"),
    "locked": ("verdict.pm.locked_at", "verdict.brief.locked"),
    "needs_costs": ("verdict.pm.needs_costs", "pm_policy.needs_costs"),
    "too_little_data": ("verdict.pm.too_little_data", "pm_policy.too_little_data"),
    "decided": ("verdict.pm.decided", "verdict.brief.decided"),
    "retired": ("verdict.replace.retired", "pdf.fleet.retired"),
    "silent": ("verdict.pm.silent", "verdict.brief.silent"),
}
_WITHOUT_INTERVAL = {
    "locked": ("verdict.pm.locked", "pm_policy.locked"),
    "decided": ("verdict.pm.declined", "pm_policy.keep_current"),
    "trial": ("verdict.pm.beside_first_trial", "pm_policy.keep_current"),
}
_REPLACEMENT_KEYS = {
    **{
        advice: (f"verdict.replace.{advice}", f"replace_verdict.{advice}")
        for advice in ("replace_now", "keep", "needs_price", "too_little_data", "not_owned")
    },
    **{
        plan: (f"verdict.replace.{plan}", f"verdict.brief.{plan}")
        for plan in ("plan", "plan_range", "plan_from", "can_wait")
    },
    "review": ("verdict.replace.review_due", "verdict.brief.review"),
    "retired": ("verdict.replace.retired", "pdf.fleet.retired"),
}


@dataclass(frozen=True)
class Verdict:
    brief: str  # a few words, for a table or a diary
    headline: str  # what to do, and what that is worth
    why: str

    @property
    def in_full(self) -> str:
        return _joined(self.headline, self.why)


def pm_words(row: Row, language: Language) -> Verdict:
    """`row` is of `Report.machines` or `Report.components`."""
    change, (sentence, _, days) = row["change"], _pm_keys(row)
    if sentence == "verdict.pm.trial" and not known(row["today_days"]):
        sentence = "verdict.pm.trial_start"
    values = {"days": days, "today": row["today_days"]}
    clock = language.text(f"basis.clock.{row['pm_quoted_clock']}") if known(row["pm_quoted_clock"]) else ""
    worth = _worth(row["pm_quoted_saving_per_year"], language) if change != "trial" else ""
    hours, instead = row["pm_quoted_hours"], row["pm_advised_instead_days"]
    remarks = (
        language.text("verdict.pm.by_meter", hours=hours) if known(hours) else "",
        language.text("verdict.pm.advised_instead", days=instead) if known(instead) else "",
    )
    awaits = language.text("verdict.pm.awaits") if row["awaits_decision"] else ""
    return Verdict(
        _pm_brief(row, language),
        _joined(language.text(sentence, **values), *remarks, clock, worth, awaits),
        _joined(
            pm_reason(row["reason"], language) if change not in ("retired", "silent") else "",
            language.text("verdict.cost_alone") if row["pm_on_cost_alone"] else "",
        ),
    )


def _pm_keys(row: Row) -> tuple[str, str, float]:
    """The keys of the sentence and of the few words, and the interval that both give."""
    change, days = row["change"], row["pm_quoted_days"]
    if known(row["decision"]) and change not in ("retired", "silent"):
        change = "decided"
    if row["cause_first"]:
        return "verdict.pm.cause_first", "verdict.brief.cause_first", days
    if change == "trial" and row["in_trial"]:
        return "verdict.pm.trial", "verdict.brief.trial", days
    if change in _WITHOUT_INTERVAL and not known(days):
        return *_WITHOUT_INTERVAL[change], days
    if row["task"] in ("overhaul", "inspection") and change in NEW_PRACTICE:
        return f"verdict.pm.{row['task']}", f"verdict.brief.{row['task']}", days
    return *_PM_KEYS[change], days


def replacement_words(row: Row, language: Language) -> Verdict:
    sentence, brief = _REPLACEMENT_KEYS[row["replace_advice"]]
    worth = _worth(row["replace_quoted_saving_per_year"], language)
    if (row["replace_advice"], row["replace_quoted_firmness"]) == ("replace_now", "weak"):
        sentence, worth = "verdict.replace.consider", ""
    return Verdict(
        language.text(brief, **row),
        _joined(language.text(sentence, **row), worth),
        _joined(
            *(
                _reason(column, row, language)
                for column in ("replace_reason", "support_warning", "replace_moved")
            )
        ),
    )


def pm_verdicts(machines: pd.DataFrame, language: Language) -> list[Verdict]:
    return _for_each(machines, _PM_INPUTS, lambda row: pm_words(row, language))


def replacement_verdicts(machines: pd.DataFrame, language: Language) -> list[Verdict]:
    return _for_each(machines, _REPLACEMENT_INPUTS, lambda row: replacement_words(row, language))


def pm_briefs(machines: pd.DataFrame, language: Language) -> list[str]:
    return _for_each(machines, _PM_BRIEF_INPUTS, lambda row: _pm_brief(row, language))


def _pm_brief(row: Row, language: Language) -> str:
    _, key, days = _pm_keys(row)
    if key == "verdict.brief.every" and known(row["pm_quoted_hours"]):
        return language.text("verdict.brief.by_meter", hours=row["pm_quoted_hours"])
    return language.text(key, days=days)


def task_words(visits: pd.DataFrame, language: Language) -> list[str]:
    """What is to be done at each of `Plan.visits`."""

    def words(row: Row) -> str:
        if known(row["task_name"]) and row["task"] != "renew_part":
            return language.isolate(language.identifier(row["task_name"]))
        return language.text(f"visit.task.{row['task']}", part=row["task_name"])

    return _for_each(visits, ("task", "task_name"), words)


def replacement_briefs(machines: pd.DataFrame, language: Language) -> list[str]:
    return [verdict.brief for verdict in replacement_verdicts(machines, language)]


def said(findings: Iterable[Finding | bool | None], language: Language) -> list[str]:
    """A sentence whose figures are not all known is not said."""
    return [
        language.finding(finding)
        for finding in findings
        if isinstance(finding, Finding) and all(map(known, finding.values.values()))
    ]


def _for_each(table: pd.DataFrame, inputs: Sequence[str], word: Callable[[Any], Words]) -> list[Words]:
    """Words each distinct row once, since thousands of machines share a few hundred sentences."""
    kinds, columns = np.zeros(len(table), dtype=np.int64), [table[name] for name in inputs]
    for column in columns:
        kinds = pd.factorize(kinds * (len(table) + 1) + pd.factorize(column)[0] + 1)[0]
    firsts = np.unique(kinds, return_index=True)[1]
    rows = zip(*(column.array.take(firsts).tolist() for column in columns), strict=True)
    words = [word(dict(zip(inputs, row, strict=True))) for row in rows]
    return [words[kind] for kind in kinds.tolist()]


def pm_reason(reason: str, language: Language) -> str:
    return _reason("pm_reason", {"pm_reason": reason}, language)


def _reason(column: str, row: Row, language: Language) -> str:
    key = f"{column}.{row[column]}"
    return language.text(key, **row) if language.has(key) else ""


def _worth(saving: float, language: Language) -> str:
    if not known(saving):
        return ""
    return language.text("verdict.saves" if saving > 0 else "verdict.costs_more", money=abs(saving))


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
