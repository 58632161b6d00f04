"""What the pages say of each machine and part, decided here so that every page says the same."""

import numpy as np
import pandas as pd

from ...domain.schema.frames import conform, empty
from ...domain.schema.replacement import CAPITAL_ITEMS
from ...domain.schema.report import PM_QUOTED, REPLACEMENT_DECISIONS
from ..results.decisions import is_borrowed, is_decided, is_open_advice, is_same, open_saving, proposes
from ..results.replacement import CapitalPlan

_LEAST_MONEY = 0.5


def pm_quoted(decisions: pd.DataFrame, *, unrated: pd.Series | bool = False) -> pd.DataFrame:
    """PM_QUOTED for rows of the record. Nobody has said how critical the `unrated` ones are."""
    decided, advised, saving = is_decided(decisions), is_open_advice(decisions), open_saving(decisions)
    gives_interval = proposes(decisions) | decisions["change"].isin(["keep", "locked", "trial"])
    days, hours, clock = (
        decisions[f"plan_{name}"].where(decided, decisions[f"proposal_{name}"].where(gives_interval))
        for name in ("days", "hours", "clock")
    )
    overruled = decided & proposes(decisions) & ~is_same(decisions["proposal_days"], days)
    less = decisions["less_pm"] | (decisions["change"] == "run_to_failure")
    quoted = {
        "pm_quoted_days": days,
        "pm_quoted_hours": hours,
        "pm_quoted_clock": clock.where(clock != decisions["today_clock"]),
        "pm_quoted_saving_per_year": saving.where(saving.abs() >= _LEAST_MONEY),
        "pm_quoted_firmness": decisions["firmness"].where(advised),
        "pm_advised_instead_days": decisions["proposal_days"].where(overruled),
        "pm_borrowed": is_borrowed(decisions),
        "pm_on_cost_alone": less & advised & unrated,
        "cause_first": False,
    }
    return conform(pd.DataFrame(quoted), PM_QUOTED).set_axis(decisions.index)


def replacement_decisions(machines: pd.DataFrame, capital: CapitalPlan | None) -> pd.DataFrame:
    verdict = machines["replace_verdict"]
    timings = {"review": "review", "range": "plan_range", "from": "plan_from"}
    advice = machines["replace_timing"].map(timings).fillna(verdict).fillna("retired")
    advice = advice.mask(machines["replace_can_wait"], "can_wait")
    advised = verdict.isin(["replace_now", "plan", "keep"])
    saving = machines["replace_saving_per_year"]
    items = (
        (capital.items if capital else empty(CAPITAL_ITEMS)).drop_duplicates("asset_id").set_index("asset_id")
    )
    best, planned = (
        machines["asset_id"].map(items[name]).astype(float) for name in ("best_year", "planned_year")
    )
    moves = {"later": planned > best, "sooner": planned < best, "left_out": best.notna() & planned.isna()}
    decided = {
        "replace_requested_year": planned,
        "replace_moved": np.select(list(moves.values()), list(moves), np.array(None)),
        "replace_advice": advice,
        "replace_quoted_year": machines["replace_year"].where(advice.isin(["replace_now", "plan"])),
        "replace_quoted_saving_per_year": saving.where((verdict == "replace_now") & (saving >= _LEAST_MONEY)),
        "replace_quoted_firmness": machines["replace_firmness"].where(advised),
        "replace_borrowed": advised & (machines["cost_trend_basis"] == "borrowed"),
    }
    return conform(pd.DataFrame(decided), REPLACEMENT_DECISIONS).set_axis(machines.index)
