"""Which earlier advice the log shows was taken, and what has happened since."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import betainc

from ...domain.findings import Finding
from ...domain.schema.frames import conform
from ...domain.schema.history import DAYS_PER_YEAR, History
from ...domain.schema.insights import FOLLOW_UP
from ...domain.text import id_key
from ..results.decisions import is_same, proposes
from ..results.insights import FollowUp

STATUSES = ("taken", "not_taken", "too_early")
_MISSED = 1.5  # a gap of so many advised intervals holds a missed PM
_FORECAST_ERROR = 0.2  # the forecast's own coefficient of variation, on top of the scatter of counts
_TAIL = 0.025
_FEWEST_FORECAST = 5
_REPLACEMENT_PATIENCE_DAYS = DAYS_PER_YEAR
_ADVICE_AT_ONCE = 2000  # each row is set beside all its machine's stops


def follow_up(history: History, decisions: pd.DataFrame, results: pd.DataFrame | None) -> FollowUp:
    """`decisions` are rows of this month's record, and `results` those of earlier reports."""
    if results is None or results.empty or not len(history.stops):
        return FollowUp()
    advice = _advice(results, decisions)
    if advice.empty:
        return FollowUp()
    stops = history.stops[["machine", "start", "kind"]]
    own = history.machines.iloc[advice["machine"]].reset_index(drop=True)
    # Nothing can be told of the time after a stale log's last entry.
    log_ends = min(
        pd.Timestamp(history.as_of),
        pd.Timestamp(history.stale_since or stops["start"].max()) + pd.Timedelta(days=1),
    )
    advice = advice.assign(
        given=advice["advised_in"] + pd.offsets.MonthBegin(),
        until=own["window_end"].mask(own["window_end"] > log_ends, log_ends),
    )
    days = _days(advice["until"] - advice["given"]).clip(lower=0)
    batches = (advice[first : first + _ADVICE_AT_ONCE] for first in range(0, len(advice), _ADVICE_AT_ONCE))
    since = pd.concat([_since(each.reset_index(drop=True), stops) for each in batches])
    replacing = advice["advice"] == "replace"
    replaced = np.select(
        [~own["active"], days >= _REPLACEMENT_PATIENCE_DAYS], list(STATUSES[:2]), STATUSES[2]
    )
    table = advice.assign(
        asset_id=own["asset_id"],
        asset_type=own["asset_type"],
        status=np.where(replacing, replaced, since["status"]),
        failures=since["failures"].to_numpy(),
        forecast=(advice["forecast_failures"] * days / DAYS_PER_YEAR).mask(replacing),
    )[replacing | own["active"]]
    table = table.sort_values("status", key=lambda status: status.map(STATUSES.index), kind="stable")
    return FollowUp(conform(table[list(FOLLOW_UP)], FOLLOW_UP), tuple(_sentences(table)))


def _advice(results: pd.DataFrame, decisions: pd.DataFrame) -> pd.DataFrame:
    """Each machine's latest proposal that was not declined, and its advised replacement, as first given."""
    rows = dict(zip(map(id_key, decisions["asset_id"]), decisions.index, strict=True))
    numbers = {each: rows.get(id_key(each), -1) for each in results["asset_id"].unique()}
    results = results.assign(machine=results["asset_id"].map(numbers)).sort_values("month", kind="stable")
    answer = results["machine"].map(decisions["decision"])
    results = results.assign(advised_in=results["month"], accepted=answer == "accepted")
    advised, before = results["proposal_days"], results["today_days"]
    kinds = {
        "start": advised.notna() & before.isna(),
        "shorten": advised < before,
        "lengthen": advised > before,
    }
    pm = results.assign(
        advice=np.select(list(kinds.values()), list(kinds), ""), advised_days=advised, before_days=before
    )
    # A report gives no proposal where the site has already answered.
    pm = pm[
        (pm["advice"] != "") & proposes(pm) & pm["decision"].isna() & ~answer.isin(["declined", "changed"])
    ]
    pm = pm[is_same(pm["advised_days"], pm.groupby("machine")["advised_days"].transform("last"))]
    replace = results[results["replace_verdict"] == "replace_now"].assign(
        advice="replace", advised_days=np.nan, before_days=np.nan
    )
    both = pd.concat([each.drop_duplicates("machine") for each in (pm, replace)])
    return both[both["machine"] >= 0].reset_index(drop=True)


def _since(advice: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """For each row of `advice`, its `status` as advice on PM, and the `failures` since it was given."""
    firsts, ends = (np.searchsorted(stops["machine"], advice["machine"], side) for side in ("left", "right"))
    own = stops[["start", "kind"]].take(np.concatenate(list(map(np.arange, firsts, ends))))
    row = np.repeat(np.arange(len(advice)), ends - firsts)
    own = own.assign(row=row, given=advice["given"].to_numpy()[row])[own["kind"] != "other"]
    failed = own["row"][(own["kind"] == "corrective") & (own["start"] >= own["given"])]
    failures = np.bincount(failed, minlength=len(advice))
    return pd.DataFrame({"status": _pm_status(advice, own), "failures": failures})


def _pm_status(advice: pd.DataFrame, stops: pd.DataFrame) -> np.ndarray:
    """Each interval since the advice is nearer the old practice or the new, and the majority decides.

    A repair may have put a PM off, so only a stretch with neither counts as a long interval. One long
    interval may be a PM that was missed, so it bears out only a longer interval that the site accepted.
    """
    advised, before = advice["advised_days"], advice["before_days"]
    divide = (advised * before).pow(0.5).fillna(_MISSED * advised)
    more_pm = (advice["advice"] != "lengthen").to_numpy()
    ends = advice[["given"]].assign(start=advice["until"], kind="end").reset_index(names="row")
    marks = pd.concat([stops, ends], ignore_index=True).sort_values(["row", "start"], kind="stable")
    row, since = marks["row"].to_numpy(), marks["start"] >= marks["given"]
    limit, is_pm = divide.to_numpy()[row], marks["kind"] == "preventive"
    pm_gap = _days(marks["start"][is_pm].groupby(marks["row"]).diff().reindex(marks.index))
    short = since & is_pm & ((pm_gap < limit) | (advice["advice"] == "start").to_numpy()[row])
    previous = marks["start"].groupby(marks["row"]).shift().fillna(marks["given"])
    # Nobody is late for advice that they have not yet been given.
    previous = previous.mask(more_pm[row] & (previous < marks["given"]), marks["given"])
    gap = _days(marks["start"] - previous)
    long, missed = since & (gap > limit), since & (gap > _MISSED * advised.to_numpy()[row])
    shorts, longs, misses, kept = (
        np.bincount(row, each, len(advice)) for each in (short, long, missed, long & is_pm & ~missed)
    )
    agree, differ = np.where(more_pm, shorts, kept), np.where(more_pm, longs, shorts + misses)
    shown = more_pm | advice["accepted"] | (kept > 1)
    return np.select([shown & (agree > differ), differ > agree], list(STATUSES[:2]), STATUSES[2])


def _sentences(table: pd.DataFrame) -> Iterator[Finding]:
    replacing = table["advice"] == "replace"
    pm = table[~replacing]
    for status in STATUSES:
        if count := int((pm["status"] == status).sum()):
            yield Finding(f"follow_up.{status}", {"count": count})
        if status == "taken":
            # Less servicing may well bring more failures, so the two directions are never added up.
            taken = pm[(pm["status"] == status) & pm["forecast"].notna()]
            for more_pm, rows in taken.groupby(taken["advice"].isin(["shorten", "start"])):
                yield _outcome(int(rows["failures"].sum()), float(rows["forecast"].sum()), bool(more_pm))
    if replacing.any():
        done = int((table["status"][replacing] == "taken").sum())
        yield Finding("follow_up.replaced", {"done": done, "count": int(replacing.sum())})


def _outcome(failures: int, forecast: float, more_pm: bool) -> Finding:
    shape = _FORECAST_ERROR**-2
    # The negative binomial chances of at most so many failures, and of fewer.
    at_most, fewer = betainc(shape, [failures + 1, max(failures, 1)], shape / (shape + max(forecast, 1e-9)))
    if at_most < _TAIL:
        verdict = "fewer"
    elif 1 - fewer < _TAIL and failures > 2:
        verdict = "more"
    else:
        verdict = "too_few" if forecast < _FEWEST_FORECAST else "as_forecast"
    values = {"failures": failures, "forecast": round(forecast, 1), "verdict": verdict}
    return Finding("follow_up.outcome", {**values, "change": "more" if more_pm else "less"})


def _days(spans: pd.Series) -> pd.Series:
    return pd.Series(spans.to_numpy() / np.timedelta64(1, "D"), spans.index)
