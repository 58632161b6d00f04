"""What the reader must know to weigh the PM advice."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ....domain.findings import Finding, Severity
from ....domain.intervals import SAME_INTERVAL
from ...judgement import TOO_REGULAR_SHAPE
from ...models.life.goodness import fitting_distribution, misfits
from ...models.life.groups import Flags, Floats
from ...models.life.lives import Lives
from ...models.life.trend import FEWEST_GAPS
from .pooling import Pooling
from .record import flags, in_use, numbers
from .tasks import Tasks

# Trying the other distributions takes a search for each sample, so only the worst misfits get one.
_MOST_SEARCHES = 8
_LARGEST_SEARCH = 3000  # lives
_IDS_NAMED = 5


@dataclass(frozen=True)
class FormTest:
    """The test of the Weibull form, for each machine or type."""

    p_value: Floats
    sample: np.ndarray  # its lives, if other distributions may be tried on them; else None

    @classmethod
    def of(cls, p_value: Floats, lives: Lives, is_one_sample: Flags) -> Self:
        samples, small = np.full(len(p_value), None), lives.units.sizes <= _LARGEST_SEARCH
        worst = np.argsort(p_value, kind="stable")[:_MOST_SEARCHES]
        for unit in worst[(is_one_sample & small)[worst]]:
            samples[unit] = lives.take(np.array([unit])).sample(0)  # a copy, so that the rest can be freed
        return cls(p_value, samples)


def machine_findings(
    machines: pd.DataFrame, advice: pd.DataFrame, pooling: Pooling, failures: Floats, by_component: Flags
) -> Iterator[Finding]:
    worsens = (advice["trend"] == "worsening").to_numpy() & (failures >= FEWEST_GAPS)
    whole = ~by_component
    cases: list[tuple[str, Severity, Flags]] = [
        ("worsening", "warning", worsens & ~pooling.despite_pm),
        ("worsening_despite_pm", "warning", pooling.worsening & pooling.despite_pm),
        ("too_regular", "warning", too_regular(advice) & (failures > 0) & whole),
        ("improving", "note", pooling.improving),
        ("unlike_type", "note", pooling.unlike_type),
        ("second_population", "note", pooling.in_second_population & whole),
    ]
    for code, severity, holds in cases:
        yield from _about_each(machines, holds, code, severity)


def decision_findings(record: pd.DataFrame, tasks: Tasks) -> Iterator[Finding]:
    """Of machines."""
    evidence, answers, used = tasks.evidence, tasks.answers, tasks.units > 0
    too_long = record["plan_days"].fillna(np.inf) * tasks.day_hours > SAME_INTERVAL * tasks.floor_hours
    cases: list[tuple[str, Severity, Flags | pd.Series]] = [
        (
            "plan.decision_past_lock",
            "warning",
            tasks.locked & (answers.days > tasks.today_days) & (answers.outcome != "declined"),
        ),
        ("plan.decision_past_floor", "warning", record["decision"].notna() & too_long),
        (
            "reliability.floor_needs_wear",
            "warning",
            (tasks.reliability_floor > 0) & evidence.known & ~evidence.wears,
        ),
        ("reliability.borrowed", "note", (record["basis"] == "borrowed") & record["firmness"].notna()),
    ]
    for code, severity, holds in cases:
        yield from (
            Finding(code, {}, asset_id, severity) for asset_id in record["asset_id"][holds & used].tolist()
        )


def _about_each(machines: pd.DataFrame, holds: Flags, code: str, severity: Severity) -> Iterator[Finding]:
    for asset_id in machines.loc[holds & in_use(machines), "asset_id"].tolist():
        yield Finding(f"reliability.{code}", {}, asset_id, severity)


def too_regular(advice: pd.DataFrame) -> Flags:
    return numbers(advice, "shape") > TOO_REGULAR_SHAPE


def site_findings(machines: pd.DataFrame, record: pd.DataFrame) -> Iterator[Finding]:
    used = in_use(machines)
    untyped = used & machines["asset_type"].isna() & (record["change"] == "too_little_data")
    if untyped.any() and len(machines) > 1:
        yield Finding("reliability.untyped", {"count": int(untyped.sum())})
    if (unlogged := used & pm_not_logged(machines)).any():
        yield Finding("reliability.pm_not_logged", {"count": int(unlogged.sum())}, severity="warning")


def pm_not_logged(machines: pd.DataFrame) -> Flags:
    """The register plans their PMs, and the whole log holds none."""
    watched_days = (machines["window_end"] - machines["window_start"]).dt.days
    return (watched_days > 2 * machines["pm_interval_days"]).to_numpy() & ~flags(
        machines, "preventive_jobs"
    ).any()


def population_findings(machines: pd.DataFrame, pooling: Pooling, by_component: Flags) -> Iterator[Finding]:
    told = pooling.in_second_population & ~by_component & in_use(machines)
    for asset_type, apart in machines[told].groupby("asset_type")["asset_id"]:
        values = {"asset_type": asset_type, "count": len(apart), "ids": apart.head(_IDS_NAMED).tolist()}
        yield Finding("reliability.two_populations", values, severity="warning")


def machine_misfit_findings(machines: pd.DataFrame, form: FormTest) -> Iterator[Finding]:
    asset_ids = machines["asset_id"]
    for machine, code, values in _misfit_verdicts(form.p_value, form.sample):
        yield Finding(f"reliability.{code}", values, asset_ids.iloc[machine], "warning")


def type_misfit_findings(types: pd.DataFrame, form: FormTest) -> Iterator[Finding]:
    p_values = np.where(types["machines"] > 1, form.p_value, np.nan)
    for row, code, values in _misfit_verdicts(p_values, form.sample):
        values = {"asset_type": types["asset_type"].iloc[row], **values}
        yield Finding(f"reliability.type_{code}", values, severity="warning")


def component_findings(components: pd.DataFrame) -> Iterator[Finding]:
    for name in components.loc[misfits(numbers(components, "fit_p_value")), "component"].unique():
        yield Finding("reliability.component_poor_fit", {"component": name}, severity="warning")


def _misfit_verdicts(p_values: Floats, samples: np.ndarray) -> Iterator[tuple[int, str, dict[str, str]]]:
    rejected = np.flatnonzero(misfits(p_values))
    for rank, unit in enumerate(rejected[np.argsort(p_values[rejected], kind="stable")].tolist()):
        if rank >= _MOST_SEARCHES or samples[unit] is None:
            yield unit, "poor_fit", {}
        elif (other := fitting_distribution(samples.item(unit))) is None:
            yield unit, "no_law_fits", {}
        elif other.name in ("lognormal", "gamma"):
            yield unit, "other_law_fits", {"law": other.name}
        else:
            yield unit, "poor_fit", {}
