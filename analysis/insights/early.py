"""Failures that come too soon: after a repair that did not hold, or after a PM."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...domain.findings import Finding
from ..results.insights import EarlyFailures, Insight, Kind
from .chance import LEVEL, NOTABLE_RATIO, Floats, count_p
from .period import Period
from .stakes import insight, machine_subject, part_subject, type_subject

_SHORT_WINDOWS_DAYS = (2, 7)
AFTER_PM_DAYS = (7, 14)
FOUND_BY_PM_DAYS = 1  # a fault booked on the PM's day or the next is one that it found
_NOTABLE_RATE = 0.01
_LEAST_TRIALS = 5


@dataclass(frozen=True)
class _Window:
    """For each failure: whether it came within `days`, and its chance of doing so if nothing were amiss."""

    days: float
    early: np.ndarray
    chance: Floats

    @property
    def excess(self) -> float:
        return float(self.early.sum() - self.chance.sum())

    @property
    def is_notable(self) -> bool:
        """By the odds of coming early, since at a busy machine most failures do."""
        seen, due = self.early.mean(), self.chance.mean()
        return bool(seen * (1 - due) >= NOTABLE_RATIO * due * (1 - seen))


def repeat_repairs(period: Period, repeat_days: float) -> tuple[EarlyFailures | None, list[Insight]]:
    """By chance, a gap among n failures in T days is under w with probability 1 - (1 - w/T)^n."""
    events = period.events
    machine = events["machine"].to_numpy()
    series = events.groupby(["machine", "part"], sort=False)
    count, later = series["day"].transform("size").to_numpy(), series.cumcount().to_numpy() > 0
    stood = np.bincount(
        period.failures["machine"], period.failures["end_day"] - period.failures["day"], len(period.machines)
    )
    # In a log of dates alone, each failure takes up a day that no other can have.
    room = (period.exposure - stood)[machine] - period.machines["date_only"].to_numpy()[machine] * (
        count - 1
    ) / 2
    pace = (period.level[period.bin_of(events["day"])] / np.maximum(room, 1e-9))[later]
    rows = events.loc[later, ["machine", "peers", "part", "days_since_repair", *period.measures]]
    windows = [
        _Window(
            days,
            (rows["days_since_repair"] <= days).to_numpy(),
            1 - (1 - np.minimum(days * pace, 1)) ** count[later],
        )
        for days in (*(days for days in _SHORT_WINDOWS_DAYS if days < repeat_days), repeat_days)
    ]
    return _Search(period, "repeat", rows, windows, events).run()


def after_pm(period: Period) -> tuple[EarlyFailures | None, list[Insight]]:
    """By chance, a machine's failures fall after its PMs in proportion to the time that lies there."""
    pms, size = period.pms, len(period.machines)
    if pms.empty:
        return None, []
    machine = pms["machine"].to_numpy()
    since_midnight = (period.since - period.since.normalize()) / pd.Timedelta(days=1)
    midnight = np.floor(pms["end_day"].to_numpy() + since_midnight) - since_midnight
    following = np.where(
        np.diff(machine, append=-1) == 0,
        np.roll(pms["day"], -1),
        period.machines["closes"].to_numpy()[machine],
    )
    began = period.activity(pms["day"])

    def time_until(days: float) -> Floats:
        return np.bincount(
            machine, period.activity(np.minimum(midnight + days + 1, following)) - began, size
        ).astype(float)

    blind = time_until(FOUND_BY_PM_DAYS)
    failures = period.failures
    is_serviced = np.bincount(machine, minlength=size)[failures["machine"].to_numpy()] > 0
    rows = failures[is_serviced & ~(failures["days_since_pm"] <= FOUND_BY_PM_DAYS)]
    windows = [
        _Window(
            days,
            (rows["days_since_pm"] <= days).to_numpy(),
            np.clip((time_until(days) - blind) / np.maximum(period.exposure - blind, 1e-9), 0, 1)[
                rows["machine"].to_numpy()
            ],
        )
        for days in AFTER_PM_DAYS
    ]
    dispersion = float(period.dispersion[rows["peers"].to_numpy()].mean()) if len(rows) else 1.0
    return _Search(period, "after_pm", rows, windows, pms, dispersion).run()


@dataclass(frozen=True)
class _Search:
    period: Period
    kind: Kind
    rows: pd.DataFrame  # the failures that could have come early
    windows: list[_Window]
    jobs: pd.DataFrame  # the repairs or PMs that they could have followed
    dispersion: float = 1.0

    def run(self) -> tuple[EarlyFailures | None, list[Insight]]:
        """The site as a whole, then the type, part or machine that stands out. Each has half the level."""
        if len(self.rows) < _LEAST_TRIALS:
            return None, []
        passed = {}
        for at, each in enumerate(self.windows):
            p_value = count_p(each.early.sum(), len(self.rows), each.chance.mean(), self.dispersion)
            if (p_value := float(p_value) * len(self.windows) * 2) < LEVEL:
                passed[at] = p_value
        groups = sorted(self._groups(), key=lambda each: each.p_value)
        if not passed:
            return self._tally(self.windows[-1], len(self.jobs), real=False), groups[:1]
        at = max(passed, key=lambda at: (self.windows[at].is_notable, self.windows[at].excess))
        whole = self._tally(self.windows[at], len(self.jobs), real=True)
        site = self._finding(Finding("insight.whole_site"), self.rows, self.windows[at], whole, passed[at])
        worse = [each for each in groups if each.sentence.values["rate"] > 2 * whole.rate]
        return whole, [site, *(replace(each, headline=not site.headline) for each in worse[:1])]

    def _groups(self) -> Iterator[Insight]:
        period, rows = self.period, self.rows
        kinds = {
            "peers": (type_subject, np.ones(len(period.watched_by_type), bool)),
            "machine": (machine_subject, period.machines["current"].to_numpy()),
            "part": (part_subject, period.parts["is_one"].to_numpy()),
        }
        columns = [name for name in kinds if name in self.jobs and rows[name].nunique() > 1]
        for column in columns:
            subject, allowed = kinds[column]
            group, size = (
                rows[column].to_numpy() % (len(allowed) + 1),
                len(allowed) + 1,
            )  # the unnamed come last
            trials = np.bincount(group, minlength=size)
            tested = (trials >= _LEAST_TRIALS) & np.append(allowed, False)
            early, due = (
                np.array([np.bincount(group, getattr(each, name), size) for each in self.windows])
                for name in ("early", "chance")
            )
            looks = tested.sum() * len(self.windows) * len(columns) * 2
            tests = np.where(
                tested, count_p(early, trials, due / np.maximum(trials, 1), self.dispersion) * looks, 1
            )
            at, best = (int(each) for each in np.unravel_index(np.argmin(tests), tests.shape))
            if tests[at, best] < LEVEL:
                own, whole = group == best, self.windows[at]
                window = _Window(whole.days, whole.early[own], whole.chance[own])
                tally = self._tally(window, int((self.jobs[column] == best).sum()), real=True)
                found = self._finding(subject(period, best), rows[own], window, tally, tests[at, best])
                if column == "part":
                    yield replace(found, part=period.parts["part"].iloc[best])
                else:
                    machines = rows["machine"][own].unique()
                    yield replace(found, asset_ids=tuple(period.machines["asset_id"].iloc[machines]))

    def _tally(self, window: _Window, jobs: int, real: bool) -> EarlyFailures:
        by_chance = float(window.chance.sum())
        # A repair that chance follows with a failure anyway cannot show whether it held.
        open_to_it = jobs - by_chance if self.kind == "repeat" else jobs
        rate = min(1.0, max(0.0, window.excess) / max(open_to_it, 1))
        return EarlyFailures(window.days, jobs, int(window.early.sum()), by_chance, rate, real)

    def _finding(
        self, subject: Finding, rows: pd.DataFrame, window: _Window, tally: EarlyFailures, p_value: float
    ) -> Insight:
        values = {
            "subject": subject,
            "failures": tally.failures,
            "jobs": tally.jobs,
            "days": tally.within_days,
            "by_chance": round(tally.by_chance),
            "rate": tally.rate,
        }
        return insight(
            self.period,
            self.kind,
            Finding(f"insight.{self.kind}", values),
            p_value,
            rows[window.early],
            window.excess / tally.failures,
            headline=window.is_notable and tally.rate >= _NOTABLE_RATE,
        )
