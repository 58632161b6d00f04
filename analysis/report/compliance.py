"""PM compliance as an auditor counts it: of the PMs that fell due, those done on time, late and never."""

from datetime import datetime

import numpy as np
import pandas as pd

from ...domain.month import Month
from ...domain.schema.frames import conform
from ...domain.schema.history import History
from ...domain.schema.review import PM_BY_RISK, PM_MISSES, PM_OUTCOMES
from ...domain.settings.review import Targets
from ..memo import Memo
from ..plan.due import interval_after, stated_months
from ..results.review import Compliance

_COUNTED = ("on_time", "late", "never")


def pm_outcomes(history: History, decisions: pd.DataFrame, targets: Targets, memo: Memo) -> pd.DataFrame:
    """PM_OUTCOMES. The log's due dates come first, and the machine's interval fills the gaps between them."""
    orders = history.pm_orders
    if orders.empty:  # a log that holds no PM cannot show that one was missed
        return conform(pd.DataFrame(), PM_OUTCOMES)
    return memo.keep(_outcomes, _plans(history, decisions, orders), targets, history=history)


def _outcomes(plans: pd.DataFrame, targets: Targets, history: History) -> pd.DataFrame:
    orders = _with_visits_matched(history.pm_orders, plans["usual_days"])
    stated = orders[orders["due"].notna()]
    stated = stated.assign(
        due_from="log", days=_interval_days(plans.loc[stated["machine"]], stated["due"], stated["due"])
    )
    pms = pd.concat([stated, _from_intervals(history, orders, plans, targets)], ignore_index=True)
    plan = plans.loc[pms["machine"]].reset_index(drop=True)
    grace = _grace_days(pms["days"].fillna(plan["usual_days"]), targets)
    # The day on which the records end is not over, so a PM may still be done on it.
    days_late = (pms["done"].fillna(plan["closes"]) - pms["due"]).dt.days
    done, in_grace = pms["done"].notna(), days_late <= grace
    outcome = np.select([done & in_grace, done, ~in_grace], list(_COUNTED), "within_grace")
    pms = pms.assign(days_late=days_late, outcome=outcome).drop(columns="days")
    # What falls due after a machine has left, or after the records end, was never owed.
    owed = (pms["due"] < plan["closes"]) | (done & plan["in_service"] & (pms["due"] < history.as_of))
    return conform(pms[owed & (plan["in_service"] | (outcome != "within_grace"))], PM_OUTCOMES)


def _plans(history: History, decisions: pd.DataFrame, orders: pd.DataFrame) -> pd.DataFrame:
    """What each machine is held to, and from when until when."""
    machines = history.machines
    # Running hours do not tell the day on which they ran out.
    days = machines["pm_interval_days"].where(
        machines["pm_stated_hours"].isna() | machines["pm_interval_months"].notna()
    )
    decided = (decisions["plan_basis"] == "decision") & decisions["plan_hours"].isna()
    dues = orders[["machine", "due"]].dropna().drop_duplicates()
    spacing = dues.groupby("machine")["due"].diff().dt.days.groupby(dues["machine"]).median()
    usual = machines["pm_interval_days"].fillna(spacing).fillna(machines["observed_pm_interval_days"])
    until = pd.Timestamp(history.stale_since or history.as_of)
    return pd.DataFrame(
        {
            "days": days,
            "months": stated_months(machines, days),
            "decided_days": decisions["plan_days"].where(decided),
            "decided_on": decisions["decided_on"].fillna(until),
            "usual_days": usual.fillna(usual.median() if usual.notna().any() else 0),
            "by_age": decisions["plan_clock"].where(decided, decisions["today_clock"]) == "age",
            # Some logs took up PM years after they took up failures.
            "opens": machines["window_start"].clip(lower=orders[["due", "done"]].min().min()).dt.floor("D"),
            "closes": machines["window_end"].mask(machines["window_end"] > until, until).dt.floor("D"),
            "in_service": machines["active"],
        }
    )


def _interval_days(plan: pd.DataFrame, since: pd.Series, until: pd.Series) -> np.ndarray:
    """An interval that the site decided on holds from its date. Across that date the longer one holds."""
    stated, decided, day = (plan[name].to_numpy() for name in ("days", "decided_days", "decided_on"))
    across = np.where(until.to_numpy() >= day, np.maximum(stated, decided), stated)
    return np.where(np.isnan(decided), stated, np.where(since.to_numpy() >= day, decided, across))


def _grace_days(interval_days: pd.Series, targets: Targets) -> pd.Series:
    if targets.pm_grace_days is not None:
        return pd.Series(targets.pm_grace_days, interval_days.index)
    return targets.pm_grace * interval_days


def _with_visits_matched(orders: pd.DataFrame, interval_days: pd.Series) -> pd.DataFrame:
    """Where the plan and the work are rows of their own, a visit settles the order that is nearest to it."""
    waiting, visits = orders[orders["done"].isna()], orders[orders["due"].isna()]
    half = pd.to_timedelta(interval_days[visits["machine"]].to_numpy() / 2, unit="D").floor("D").as_unit("us")
    pairs = pd.merge_asof(
        visits[["machine", "done"]]
        .assign(visit=visits.index, reach=visits["done"] + half)
        .sort_values("reach"),
        orders[["machine", "due"]].assign(order=orders.index).dropna().sort_values("due"),
        left_on="reach",
        right_on="due",
        by="machine",
    )
    pairs = pairs[pairs["order"].isin(waiting.index)].drop_duplicates("order")
    done = pairs["done"].set_axis(pairs["order"].astype("int64"))
    return orders.assign(done=orders["done"].fillna(done)).drop(index=pairs["visit"].to_numpy())


def _from_intervals(
    history: History, orders: pd.DataFrame, plans: pd.DataFrame, targets: Targets
) -> pd.DataFrame:
    """A PM falls due at each whole interval after the one before. A visit settles the latest of them."""
    plans = plans[plans["days"].notna() | plans["decided_days"].notna()]
    gaps = _gaps(history, orders[orders["machine"].isin(plans.index)], plans)
    plan = plans.loc[gaps["machine"]].set_axis(gaps.index)
    days = pd.Series(_interval_days(plan, gaps["since"], gaps["at"]), gaps.index)
    length, grace = (gaps["at"] - gaps["since"]).dt.days, _grace_days(days, targets)
    is_visit, is_order = gaps["event"] == "visit", gaps["event"] == "order"
    passed = np.floor((length + np.minimum(grace, days / 2)) / days)
    # However often a machine is visited, one PM falls due in each interval.
    round_now, round_before = ((gaps[name] - plan["opens"]).dt.days // days for name in ("at", "since"))
    is_extra = (length < days / 2) & (round_now == round_before)
    # Nothing shows when the first visit on record fell due, unless it is a whole interval in.
    settles = is_visit & ~is_extra & (~gaps["is_first"] | (length >= days))
    count = np.select(
        [is_order, settles, is_visit, gaps["event"] == "repair"],
        [np.round(length / days) - 1, np.maximum(passed, 1), 0, np.ceil((length - grace) / days) - 1],
        passed,
    )
    pms = gaps.assign(days=days, months=plan["months"].where(days == plan["days"]), count=count)
    pms = pms.loc[pms.index.repeat(np.nan_to_num(count).clip(0).astype(int))]
    number = pms.groupby(level=0).cumcount().to_numpy() + 1
    pms = pms.reset_index(drop=True)
    pms = pms.assign(
        due=interval_after(pms["since"], (pms["days"] * number).round(), pms["months"] * number),
        done=pms["at"].where((pms["event"] == "visit") & (number == pms["count"])),
        due_from="interval",
    )
    # While the whole log is silent, a PM may have been done and not written down.
    hours = history.machine_months[["month", "operating_hours", "silent_hours"]].groupby("month").sum()
    silent = hours.index[(hours["operating_hours"] == 0) & (hours["silent_hours"] > 0)]
    unseen = month_of(pms["due"]).isin(silent)
    return pms.loc[~unseen, ["machine", "due", "done", "due_from", "days"]]


def _gaps(history: History, orders: pd.DataFrame, plans: pd.DataFrame) -> pd.DataFrame:
    """The time before each order, visit, restarting repair and end of the record: from `since` to `at`."""
    stops = history.stops[["machine", "start", "end", "kind"]]
    repairs = stops[(stops["kind"] == "corrective") & stops["machine"].isin(plans.index[plans["by_age"]])]
    events = pd.concat(
        [
            orders[["machine"]].assign(
                event=np.where(orders["due"].notna(), "order", "visit"),
                at=orders["due"].fillna(orders["done"]),
                restarts=orders[["due", "done"]].max(axis=1),
            ),
            repairs[["machine"]].assign(
                event="repair", at=repairs["start"].dt.floor("D"), restarts=repairs["end"].dt.floor("D")
            ),
            pd.DataFrame({"machine": plans.index, "event": "end", "at": plans["closes"]}),
        ],
        ignore_index=True,
    ).sort_values(["machine", "at"], kind="stable", ignore_index=True)
    # An order that is yet to fall due says when the next PM is, so nothing is worked out up to the end.
    events = events[(events["event"] != "end") | (events["machine"] != events["machine"].shift(-1))]
    restarts = events["restarts"].fillna(events["at"]).groupby(events["machine"]).cummax()
    since = restarts.groupby(events["machine"]).shift()
    opens = plans["opens"][events["machine"]].set_axis(events.index)
    return events.assign(since=since.fillna(opens), is_first=since.isna())


def month_of(times: pd.Series) -> pd.Series:
    return pd.Series(times.to_numpy().astype("datetime64[M]").astype("datetime64[us]"), times.index)


def pm_counts(outcomes: pd.DataFrame) -> pd.DataFrame:
    """For each machine and month, the PMs that fell due in it, by what became of them."""
    counts = pd.DataFrame({f"pms_{name}": outcomes["outcome"] == name for name in _COUNTED})
    return counts.groupby([outcomes["machine"], month_of(outcomes["due"]).rename("month")]).sum()


def compliance(
    outcomes: pd.DataFrame, machines: pd.DataFrame, targets: Targets, first: Month, year_ends: Month
) -> Compliance:
    """Of `machines`, for the period that begins with `first`, and the year that ends with `year_ends`."""
    about = machines[["asset_id", "asset_type", "department", "risk_class", "criticality"]]
    pms = outcomes.join(about, on="machine", how="inner")

    def since(day: datetime) -> pd.DataFrame:
        return pms[(pms["due"] >= day) & (pms["outcome"] != "within_grace")]

    year = since(year_ends.shifted(-11).start)
    # A register without risk classes says the same with its criticality.
    high = (year["risk_class"] == "high") | (year["risk_class"].isna() & (year["criticality"] == "critical"))
    misses = year[high & (year["outcome"] != "on_time")]
    misses = misses.sort_values(["outcome", "days_late"], ascending=False, kind="stable")
    undated = machines["pm_interval_days"].isna() | machines["pm_stated_hours"].notna()
    return Compliance(
        this_period=_by_risk(since(first.start), targets),
        last_twelve_months=_by_risk(year, targets),
        high_risk_misses=conform(misses[list(PM_MISSES)], PM_MISSES),
        within_grace=int((pms["outcome"] == "within_grace").sum()),
        from_interval=int((year["due_from"] == "interval").sum()),
        machines_without_due_dates=int(
            (machines["active"] & undated & ~machines.index.isin(pms["machine"])).sum()
        ),
        grace_share=targets.pm_grace,
        grace_days=targets.pm_grace_days,
    )


def _by_risk(pms: pd.DataFrame, targets: Targets) -> pd.DataFrame:
    classes = pms["risk_class"].astype(pd.CategoricalDtype(list(PM_BY_RISK["risk_class"].codes)))
    counts = pd.DataFrame({name: pms["outcome"] == name for name in _COUNTED})
    table = counts.groupby(classes, dropna=False, observed=True).sum()
    table = table.assign(due=table.sum(axis=1), risk_class=table.index.astype(object))
    own = {name: goals.pm_on_time for name, goals in targets.risk_classes.items()}
    target = [targets.pm_on_time if own.get(name) is None else own[name] for name in table["risk_class"]]
    return conform(
        table.assign(on_time_share=table["on_time"] / table["due"], target=np.array(target, float)),
        PM_BY_RISK,
    )
