"""This month's advice and failures beside what earlier reports said."""

from dataclasses import dataclass, field

import pandas as pd

from ...domain.findings import Finding
from ...domain.month import Month
from ...domain.schema.frames import conform
from ...domain.schema.history import RECENT_MONTHS
from ...domain.text import id_key
from ..results.report import PAST_FORECASTS
from .periods import Periods

# A smaller move is within the flat bottom of the cost curve, and no news.
NOTABLE_INTERVAL_CHANGE = 0.15


@dataclass(frozen=True)
class Earlier:
    advice: tuple[Month, pd.DataFrame] | None = None
    forecasts: dict[Month, float] = field(default_factory=dict)
    results: pd.DataFrame | None = None  # each machine's advice in each earlier report, with its `month`


def changed_advice(machines: pd.DataFrame, before: pd.DataFrame) -> tuple[Finding, ...]:
    """The machines that most need attention come first."""
    earlier = {id_key(row["asset_id"]): row for row in before.to_dict("records")}
    ranked = machines[machines["active"]].sort_values("attention_rank")
    changes: list[Finding] = []
    for now in ranked[list(before.columns)].to_dict("records"):
        asset_id = now["asset_id"]
        then = earlier.get(id_key(asset_id))
        if then is None:
            changes.append(Finding("change.new_machine", {}, asset_id))
            continue
        changed = []
        if then["pm_policy"] != now["pm_policy"]:
            changed.append("pm_policy")
        elif (
            abs(now["pm_advised_days"] - then["pm_advised_days"])
            > NOTABLE_INTERVAL_CHANGE * then["pm_advised_days"]
        ):
            changed.append("pm_advised_days")
        if then["replace_verdict"] != now["replace_verdict"]:
            changed.append("replace_verdict")
        elif abs(now["replace_year"] - then["replace_year"]) >= 1:
            changed.append("replace_year")
        changes += [
            Finding(f"change.{name}", {"before": then[name], "now": now[name]}, asset_id) for name in changed
        ]
    return tuple(changes)


def past_forecasts(forecasts: dict[Month, float], month: Month, periods: Periods) -> pd.DataFrame:
    rows = []
    for made_in, failures in sorted(forecasts.items()):
        if month.months_since(made_in) > RECENT_MONTHS:
            continue
        elapsed = min(12, month.months_since(made_in))
        actual = periods.site(elapsed, ending=made_in.shifted(elapsed)).failures
        if actual is not None:
            rows.append((made_in.start, elapsed, failures * elapsed / 12, actual))
    return conform(pd.DataFrame(rows[-12:], columns=list(PAST_FORECASTS)), PAST_FORECASTS)
