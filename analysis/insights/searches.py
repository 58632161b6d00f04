"""Runs every search, and ranks what survives."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...domain.schema.history import History
from ...domain.settings import Settings
from ..models.life.groups import Floats
from ..results.insights import Insight, Insights
from .bad_actors import bad_actors
from .failures import chosen_machines, repair_jobs
from .induced import after_pm, repeat_repairs
from .ledger import costly_in_ledger
from .parts import heavy_parts, misplaced_pm, part_burden, rankings
from .period import Period, recent_period
from .spares import spares
from .timing import changes, seasons

_HEADLINES_OF_A_KIND = 3


def find_insights(
    history: History,
    expected_failures: Floats | None,
    settings: Settings,
    rows: NDArray[np.intp] | None = None,
) -> Insights:
    """`rows` limits it to those rows of `history.machines`. Only the spares need next year's failures."""
    chosen = chosen_machines(history, rows)
    period = recent_period(history, repair_jobs(history, chosen, settings.parts.repeat_days), chosen)
    expected = np.zeros(len(chosen)) if expected_failures is None else expected_failures
    return _search(history, period, expected, settings)


def still_hold(insights: Insights, found_in: History, repriced: History) -> bool:
    """The only price that a search reads is a failure's, and only where the log has no costs of its own."""
    costs = (each.machines["failure_cost"] for each in (found_in, repriced))
    return insights.has_logged_costs or pd.Series.equals(*costs)


def _search(
    history: History, period: Period | None, expected_failures: Floats, settings: Settings
) -> Insights:
    if period is None:
        return Insights()
    burden, patterns = part_burden(period)
    repeats, repeat_findings = repeat_repairs(period)
    early, pm_findings = after_pm(period)
    findings = [
        *bad_actors(period),
        *(() if "cost" in period.measures else costly_in_ledger(period, history.yearly_costs)),
        *heavy_parts(period),
        *misplaced_pm(period, history.jobs),
        *repeat_findings,
        *pm_findings,
        *changes(period),
        *seasons(period),
    ]
    return Insights(
        findings=ranked(findings),
        since=period.since.to_pydatetime(),
        until=period.until.to_pydatetime(),
        parts=burden.sort_values("failures", ascending=False, kind="stable", ignore_index=True),
        rankings=tuple(rankings(period, burden)),
        named_share=float((period.events["part"] >= 0).mean()),
        patterns=patterns,
        repeats=repeats,
        after_pm=early,
        spares=spares(period, burden, expected_failures, settings.parts),
        spares_cover=settings.parts.stock_cover,
        has_logged_costs="cost" in period.measures,
        repeat_days=settings.parts.repeat_days,
    )


def ranked(findings: Iterable[Insight]) -> tuple[Insight, ...]:
    """By stake. A machine or a part has one headline, and one kind of finding does not take them all."""
    findings = sorted(findings, key=lambda each: -each.share)
    improved = {_topic(each) for each in findings if each.kind == "better"}
    said, kinds = set(), Counter[str]()
    for at, each in enumerate(findings):
        # What has since got better needs no action for its past.
        past = each.kind in ("bad_actor", "part") and _topic(each) in improved
        if (
            each.headline
            and not past
            and _topic(each) not in said
            and kinds[each.kind] < _HEADLINES_OF_A_KIND
        ):
            said.add(_topic(each))
            if each.kind == "bad_actor":
                said.update(("machine", (asset_id,)) for asset_id in each.asset_ids)
            kinds[each.kind] += 1
        else:
            findings[at] = replace(each, headline=False)
    return tuple(findings)


def _topic(finding: Insight) -> tuple[str, object]:
    if finding.part and finding.kind != "repeat":
        return "part", finding.part
    return ("machine", finding.asset_ids) if len(finding.asset_ids) == 1 else ("kind", finding.kind)
