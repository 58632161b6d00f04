"""The true long-run cost of any interval on any clock, and the score of a machines.csv against it."""

from itertools import islice

import numpy as np
import pandas as pd

from .sites import ANY_JOB, CALENDAR, PM, PM_COST, WEAR_JOB, Array, World, laws_of, next_jobs

DAYS_PER_YEAR = 365.25
HIDDEN_PENALTY = 3.0  # in failures: the cost of lying unfound for one mean life of the hidden mode
INTERVALS = np.append(np.geomspace(0.02, 8, 36), [30, 1e4])  # over the scale; the last is no PM
TRUTH_ERROR = 0.02  # of a true saving, which is interpolated; a range of no width would else always miss
HARM = 1.05  # times today's cost


def long_run_rates(types: pd.DataFrame, copies: int = 32, steps: int = 220) -> tuple[Array, Array]:
    """Failures and PMs per scale, by type, clock and interval. All share the same stratified draws."""
    random = np.random.default_rng(3)
    laws = {name: values[:, None, None, None] for name, values in laws_of(types).items()}
    interval = np.broadcast_to(INTERVALS[:, None], (len(types), 3, len(INTERVALS), copies))
    hidden, (time, failures, pms, unseen) = np.maximum(laws["hidden"], 1e-12), np.zeros((4, *interval.shape))

    def draw() -> Array:
        return -np.log1p(-(random.permutation(copies) + random.random(copies)) / copies)

    history = next_jobs(laws, interval, interval * random.random(copies), np.arange(3)[:, None, None], draw)
    for step, (wait, cause, hazard) in enumerate(islice(history, steps)):
        if laws["hidden"].any():
            arises = np.exp(-hidden * unseen) * -np.expm1(-hidden * wait)
            hazard = hazard + arises + HIDDEN_PENALTY * (hidden * wait - arises)
            unseen = np.where(cause == PM, 0, unseen + wait)
        if step >= 20:
            time, failures, pms = time + wait, failures + hazard, pms + (cause == PM)
    failure_rate, pm_rate = failures.sum(axis=-1) / time.sum(axis=-1), pms.sum(axis=-1) / time.sum(axis=-1)
    pm_rate[:, CALENDAR] = 1 / INTERVALS
    return failure_rate, pm_rate


class TrueCosts:
    """Each machine's long-run cost a year. The best is over every interval and every clock."""

    def __init__(self, world: World, machines: pd.DataFrame) -> None:
        types = machines.drop_duplicates("type")
        failures, pms = (rates[machines["type"]] for rates in long_run_rates(types))
        each = {name: values.to_numpy()[:, None, None] for name, values in machines.items()}
        failures = (failures * each["season"] + each["induced"] * pms) / (1 - world.callback)
        self._curves = (PM_COST * pms + each["failure_cost"] * failures) * DAYS_PER_YEAR / each["scale"]
        self._scale = machines["scale"].to_numpy()
        self.best = self._curves.min(axis=(1, 2))
        self.today = self.cost(machines["today"].to_numpy(), np.full(len(machines), world.clock))

    def cost(self, days: Array, clock: Array) -> Array:
        """An infinite interval is no PM."""
        curves = np.log(self._curves[np.arange(len(days)), clock])
        pairs = zip(np.log(days / self._scale), curves, strict=True)
        return np.exp([np.interp(at, np.log(INTERVALS), curve) for at, curve in pairs])


def score(world: World, machines: pd.DataFrame, truth: TrueCosts, advice: pd.DataFrame) -> pd.DataFrame:
    """A row for each machine still in use. Any policy but an interval or run to failure leaves today's."""
    advice, today = advice.reindex(machines["asset_id"]).reset_index(), machines["today"]
    interval, stop = advice["pm_policy"] == "interval", advice["pm_policy"] == "run_to_failure"
    by_age = WEAR_JOB if PM in world.named else ANY_JOB
    clock = np.where(advice["pm_clock"] == "calendar", CALENDAR, by_age)

    def cost_of(days: Array, new_clock: pd.Series) -> Array:
        return truth.cost(
            np.nan_to_num(days, nan=np.inf, posinf=np.inf), np.where(new_clock, clock, world.clock)
        )

    chosen = np.select([interval, stop], [advice["pm_interval_hours"] / 24, np.inf], today)
    cost, changed = cost_of(chosen, interval), chosen != today
    # The claimed saving is for the round interval that is proposed, or for the step that a trial takes.
    rounded, tried = advice["pm_proposed_days"].notna(), advice["pm_trial_days"].notna()
    in_trial = advice["pm_in_trial"].eq(True)
    proposed = np.select([rounded, in_trial], [advice["pm_proposed_days"], advice["pm_trial_days"]], today)
    proposal_cost = cost_of(proposed, rounded | (in_trial & (advice["pm_trial_days"] < today)))
    saved = pd.Series(truth.today - proposal_cost)
    slack = TRUTH_ERROR * saved.abs()
    covered = saved.between(
        advice["pm_saving_low_per_year"] - slack, advice["pm_saving_high_per_year"] + slack
    )

    follows = advice["pm_plan_basis"] == "proposal"
    planned = advice["pm_plan_days"].where(follows, today)
    keeps_clock = (advice["pm_clock"] == "age") & (advice["pm_current_clock"] == "calendar")
    scores = {
        "today": truth.today / truth.best - 1,
        "regret": cost / truth.best - 1,
        "rounded": np.where(tried | stop, cost, proposal_cost) / truth.best - 1,
        "plan": cost_of(planned.to_numpy(), follows & ~keeps_clock) / truth.best - 1,
        "intervals": advice["pm_plan_days"].groupby(machines["type"].to_numpy()).transform("nunique"),
        "worse": cost > HARM * truth.today,
        "firm": (advice["pm_firmness"] == "firm") & changed,
        "claimed": advice["pm_saving_per_year"].fillna(0),
        "saved": saved,
        "covered": covered.astype(float).where(rounded | in_trial),
    }
    return pd.DataFrame(scores)[np.isinf(machines["leaves"].to_numpy())]


def summary(scores: pd.DataFrame) -> dict[str, float]:
    """In per cent, but for the last two."""
    shares = (
        scores[["today", "regret", "rounded", "plan", "worse", "firm", "covered"]]
        .astype(float)
        .mean()
        .to_dict()
    )
    shares["firm_harms"] = scores.loc[scores["firm"], "worse"].mean()
    claimed = scores["claimed"].sum() / scores["saved"].sum() if scores["saved"].any() else np.nan
    return {name: 100 * share for name, share in shares.items()} | {
        "claimed": claimed,
        "intervals": scores["intervals"].max(),
    }
