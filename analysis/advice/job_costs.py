"""What is paid out for a failure and for a PM, and by how much a year of them may differ."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ...domain.schema.history import History
from ..arithmetic import ratio
from ..judgement import PRICE_MEMORY_MONTHS, TYPE_PRICE_COUNTS_AS, USUAL_SWING
from ..models.counts import Errors, Past, by_type, fading, in_windows
from ..models.life.groups import Flags, Floats, Indices
from ..results.maintenance import JobCosts
from .counts import Counts


def job_costs(paid: JobCosts, machines: pd.DataFrame) -> JobCosts:
    """What was `paid` or, where no bill tells, what is stated."""
    stated = machines["failure_cost"].to_numpy()
    return replace(
        paid,
        pm=np.where(np.isnan(paid.pm), machines["pm_cost"], paid.pm),
        repair=np.where(np.isnan(paid.repair), stated, paid.repair),
        repair_is_stated=np.isnan(paid.repair) & np.isfinite(stated),
    )


def paid_costs(history: History, counts: Counts) -> JobCosts:
    """From the bills alone."""
    machines, jobs = history.machines, history.jobs[["machine", "start", "kind", "cost"]]
    stops, pms = history.stops[["machine", "start", "kind"]], jobs[jobs["kind"] == "preventive"]
    failures = stops[stops["kind"] == "corrective"]
    repairs = _Bills.of(counts, jobs[jobs["kind"] == "corrective"], failures)
    past = counts.model.past(12)
    errors = repairs.errors(counts, past)
    weights = repairs.money if repairs.money.any() else counts.by_month(failures)
    return JobCosts(
        pm=_Bills.of(counts, pms, pms).price(machines),
        repair=repairs.price(machines) * np.exp(errors.lean),
        repair_is_stated=np.zeros(len(machines), dtype=bool),
        repair_errors=errors,
        other_errors=_yearly_errors(history.yearly_costs),
        arrivals_share=_arrivals_share(counts.model.watched, past, weights),
    )


@dataclass(frozen=True)
class _Bills:
    """Arrays are machines by months."""

    money: Floats
    events: Floats  # that the money paid for, with or without a bill of their own
    kept: Flags  # the months in which costs were being written down
    type_code: Indices

    @classmethod
    def of(cls, counts: Counts, jobs: pd.DataFrame, events: pd.DataFrame) -> Self:
        money, month = (
            counts.by_month(jobs, jobs["cost"].fillna(0).to_numpy()),
            np.arange(counts.model.months),
        )
        billed = np.flatnonzero(money.any(axis=0))
        kept = (month >= billed.min(initial=len(month))) & (month < billed.max(initial=0) + 12)
        return cls(money, counts.by_month(events) * kept, kept, counts.model.type_code)

    def price(self, machines: pd.DataFrame) -> Floats:
        """A type with no bills is free only if some spending on it is on record, such as a contract's."""
        spent, events = (
            np.bincount(self.type_code, each)[self.type_code]
            for each in (machines["total_cost"].fillna(0), self.events.sum(axis=1))
        )
        return np.where((spent > 0) & (events > 0), self._prices(np.array([len(self.kept)]))[:, 0], np.nan)

    def _prices(self, cut_offs: Indices) -> Floats:
        """A machine's recent mean, drawn toward its type's."""
        weight = fading(len(self.kept), cut_offs, PRICE_MEMORY_MONTHS)
        spent, count = self.money @ weight, self.events @ weight
        of_type = np.nan_to_num(ratio(*(by_type(each, self.type_code) for each in (spent, count))))
        drawn = spent + TYPE_PRICE_COUNTS_AS * of_type[self.type_code]
        return np.maximum(drawn / (count + TYPE_PRICE_COUNTS_AS), 0)

    def errors(self, counts: Counts, past: Past) -> Errors:
        prices, of_counts = self._prices(np.append(past.cut_offs, len(self.kept))), counts.coming_year.errors
        price, total = prices[:, -1], counts.expected @ prices[:, -1]
        if total <= 0:
            return Errors(0, of_counts.scale, of_counts.freedom)
        # The squared coefficient of variation of one bill, which a few bills understate.
        usual = price[:, None] * self.events
        bills = np.fmax(ratio(((self.money - usual) ** 2).sum(), price @ usual.sum(axis=1)), 1)
        chance = np.log1p(price**2 @ (counts.coming_year.variance + bills * counts.expected) / total**2)
        foreseen, came = (past.expected * prices[:, :-1]).sum(axis=0), past.came(self.money).sum(axis=0)
        tried, a_bill = (
            (foreseen > 0) & self.kept[past.cut_offs + past.ahead - 1],
            total / counts.expected.sum(),
        )
        misses = np.log((np.maximum(came, 0) + a_bill) / (foreseen + a_bill))[tried] - of_counts.lean
        independent = past.independent * tried.sum() / max(len(tried), 1)
        errors = Errors.of(misses, independent, chance + USUAL_SWING**2 * past.stretch**0.5)
        return Errors(errors.lean, max(errors.scale, of_counts.scale), errors.freedom)


def _yearly_errors(costs: pd.DataFrame) -> Errors:
    whole = (
        costs[costs["covered_share"] > 0.99].pivot(index="machine", columns="year", values="cost").to_numpy()
    )
    both = np.isfinite(whole[:, 1:] + whole[:, :-1])
    before, after = (np.where(both, each, 0).sum(axis=0) for each in (whole[:, :-1], whole[:, 1:]))
    spent = (before > 0) & (after > 0)
    misses = np.log(after[spent] / before[spent])[-6:]
    return Errors.of(misses, len(misses), USUAL_SWING**2, usual_lean=0)


def _arrivals_share(watched: Floats, past: Past, amounts: Floats) -> float:
    """As many as in the last few years. A log's first year is left out, when all are new to it."""
    seen = np.cumsum(watched, axis=1) > 0
    cut_offs = past.cut_offs[past.cut_offs >= np.argmax(seen.any(axis=0)) + 12][:36]
    if not len(cut_offs):
        return 0.0
    came = in_windows(amounts, cut_offs, past.ahead)
    share = np.nan_to_num(ratio((came * ~seen[:, cut_offs - 1]).sum(axis=0).mean(), came[:, 0].sum()))
    # A fleet that has just been built up is not built up again each year.
    return float(np.clip(share * past.stretch, 0, 0.5))
