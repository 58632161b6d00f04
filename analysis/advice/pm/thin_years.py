"""Years in which only some of the jobs were written down. A PM that is missing there would hide wear.

Skipped PMs do not make failures rarer. So where both fall together, it is the log that is thin.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ....domain.findings import Finding
from ....domain.schema.history import History
from ...arithmetic import ratio
from ...models.life.groups import Flags, Floats, Indices
from .forecast import clock_hours
from .record import flags, numbers

# Each kind of job must be under that share of a good year's, and by that many standard errors.
_THIN = {"services": (0.8, 3.0), "failures": (0.9, 1.5)}
_GOOD_YEAR = 0.75  # the quantile of the years' PM rates
_FEWEST_FAILURES_LEFT = 20


@dataclass(frozen=True)
class ThinYears:
    """The latest twelve months are never among them."""

    spans: Sequence[Floats] = ()  # where each begins and ends, on each machine's clock
    findings: Sequence[Finding] = ()

    @classmethod
    def of(cls, history: History) -> Self:
        machines, lives, last = history.machines, history.lives, history.records_month
        if not flags(lives, "ended_by_pm").any():
            return cls()
        opens, closes = machines["window_start"], machines["window_end"]
        years = range(last.start.year - opens.min().year + 2)
        # Where each year begins on each machine's clock, the latest first, had it run evenly.
        gone = [(last.shifted(1 - 12 * back).start - opens) / (closes - opens) for back in years]
        edges = np.nan_to_num(np.clip(np.array(gone, dtype=float), 0, 1) * clock_hours(machines))
        spans, findings = [], []
        for back, shares in _thin_years(lives, edges).items():
            months = {"first": last.shifted(-12 * back - 11), "last": last.shifted(-12 * back)}
            values = {name: month.start.isoformat() for name, month in months.items()}
            spans.append(edges[[back + 1, back]])
            findings.append(Finding("reliability.thin_year", values | shares, severity="warning"))
        return cls(spans, findings)

    def cut_from(self, history: History, rows: Indices) -> History:
        """The `history` of those rows of the site's machines, without these years' lives."""
        for span in self.spans:
            lives, parts = (_cut(each, *span[:, rows]) for each in (history.lives, history.component_lives))
            history = replace(history, lives=lives, component_lives=parts)
        return history


def _thin_years(lives: pd.DataFrame, edges: Floats) -> dict[int, dict[str, float]]:
    """By how many years back: the shares of the usual services and failures."""
    machine, size = lives["machine"].to_numpy(), edges.shape[1]
    # A new machine has few jobs of either kind in its first years.
    is_old = np.bincount(machine, (np.diff(machine, prepend=-1) > 0) & ~flags(lives, "age_known"), size) > 0
    lives = lives[is_old[machine]]
    machine, start = lives["machine"].to_numpy(), numbers(lives, "from_hours")
    end = start + numbers(lives, "age_hours") - numbers(lives, "entry_age_hours")
    since = np.array(
        [np.bincount(machine, np.maximum(end - np.maximum(start, at[machine]), 0), size) for at in edges]
    )
    hours, year = np.diff(since, axis=0), sum((end < at[machine] for at in edges[1:-1]), 0 * machine)
    seen, due = {}, {}
    for kind, column in (("services", "ended_by_pm"), ("failures", "failed")):
        jobs = flags(lives, column)
        seen[kind] = np.bincount(year, jobs, len(hours))
        due[kind] = hours @ np.nan_to_num(ratio(np.bincount(machine, jobs, size), hours.sum(axis=0)))
    level, whole = ratio(seen["services"], due["services"]), due["services"] > due["services"].max() / 2
    if not whole.any():
        return {}
    good = whole & (level >= np.quantile(level[whole], _GOOD_YEAR, method="higher"))
    thin, shares = np.arange(len(level)) > 0, {}
    for kind, (most, errors) in _THIN.items():
        usual = due[kind] * ratio(seen[kind][good].sum(), due[kind][good].sum())
        doubt = np.sqrt(usual + ratio(usual**2, seen[kind][good].sum()))
        shares[kind] = ratio(seen[kind], usual)
        thin &= (shares[kind] < most) & (usual - seen[kind] > errors * doubt)
    thin &= seen["failures"][~thin].sum() >= _FEWEST_FAILURES_LEFT
    return {
        back: {kind: float(shares[kind][back]) for kind in _THIN} for back in np.flatnonzero(thin).tolist()
    }


def _cut(lives: pd.DataFrame, begins: Floats, ends: Floats) -> pd.DataFrame:
    """Without that span of each machine's clock. A life that comes out of it has no known age."""
    machine, start, entry = (
        lives["machine"].to_numpy(),
        numbers(lives, "from_hours"),
        numbers(lives, "entry_age_hours"),
    )
    begins, ends, end = begins[machine], ends[machine], start + numbers(lives, "age_hours") - entry
    touched: Flags = (end > begins) & (start < ends) & (ends - begins > 1e-6)
    before = lives.assign(age_hours=entry + begins - start, failed=False, ended_by_pm=False, with_pm=False)
    after = lives.assign(from_hours=ends, entry_age_hours=0.0, age_hours=end - ends, age_known=False)
    pieces = lives[~touched], before[touched & (start < begins)], after[touched & (end > ends)]
    return pd.concat(pieces).astype(lives.dtypes).sort_index(kind="stable").reset_index(drop=True)
