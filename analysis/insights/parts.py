"""The parts behind most failures, downtime and cost, and whether the PMs go where the money does."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...domain.findings import Finding
from ...domain.parts import is_one_part, part_key
from ...domain.schema.frames import LongFrame, conform
from ...domain.schema.insights import PART_BURDEN
from ..judgement import (
    FEWEST_PMS_ON_A_PART,
    FINDING_LEVEL,
    HEAVY_PART_RATIO,
    LITTLE_PM_EFFORT,
    MOST_PM_EFFORT,
)
from ..results.insights import Insight, PartPatterns, PartRanking
from .bad_actors import excess_p, largest
from .period import Period
from .stakes import MOST_OF_A_KIND, amount, insight, part_subject, span, type_subject

RANKED_PARTS = 8
_HEAVY_OF_A_MEASURE = 2


def part_burden(period: Period) -> tuple[pd.DataFrame, PartPatterns | None]:
    """PART_BURDEN, row for row with `period.parts`."""
    events = period.events[period.events["part"] >= 0]
    events, by_part = events.astype({"symptom": "str"}), events.groupby("part")
    symptoms = (
        events.groupby(["part", "symptom"]).size().sort_values(ascending=False, kind="stable").reset_index()
    )
    table = period.parts[["asset_type", "part"]].assign(
        from_text=by_part["from_text"].mean() > 0.5,
        symptom=symptoms.drop_duplicates("part").set_index("part")["symptom"],
        failures=by_part.size(),
        downtime_hours=by_part["downtime_hours"].sum(min_count=1),
        cost=by_part["cost"].sum(min_count=1),
        repair_hours=by_part["repair_hours"].mean(),
        repair_cost=by_part["cost"].mean(),
        repeats=by_part["repeat"].sum(),
        pattern=None,
    )
    patterns = None
    for measure, column in (("repair_cost", "cost"), ("repair_hours", "repair_hours")):
        if (table[measure] > 0).sum() > 2 and events[column].notna().mean() >= 0.5:
            # Parts that failed only once are left out, since free text names hundreds of them.
            repeated = table["failures"][table["failures"] > 1]
            patterns = PartPatterns(
                "repair_cost" if column == "cost" else "repair_hours",
                float(repeated.mean() if len(repeated) else 1),
                float(events[column].mean()),
            )
    if patterns:
        chronic, acute = (
            table["failures"] > patterns.chronic_above,
            table[patterns.measure] > patterns.acute_above,
        )
        pattern = np.select([chronic & acute, chronic, acute], ["both", "chronic", "acute"], "neither")
        table["pattern"] = pd.Series(pattern).where(table[patterns.measure].notna())
    return conform(table, PART_BURDEN), patterns


def rankings(period: Period, burden: pd.DataFrame) -> Iterator[PartRanking]:
    for measure in period.measures:
        worst = burden[burden[measure] > 0].nlargest(RANKED_PARTS, measure)
        if len(worst) > 1:
            share = worst[measure] / _whole(period, measure)
            yield PartRanking(
                measure, worst.assign(share=share, cumulative_share=share.cumsum()).reset_index(drop=True)
            )


def _whole(period: Period, measure: str) -> float:
    """Of all repairs, named or not. Credits are left out, so that no share exceeds the whole."""
    return float(period.events[measure].clip(lower=0).sum())


def heavy_parts(period: Period) -> Iterator[Insight]:
    """Parts that take far more than an equal share of their type's burden."""
    parts = period.parts
    is_one, peers = parts["is_one"].to_numpy(), parts["peers"].to_numpy()
    events = period.events[np.append(is_one, False)[period.events["part"].to_numpy()]]
    if events.empty:
        return
    rivals = np.bincount(peers, is_one)[peers]
    compared = is_one & (rivals > 1)
    totals, usual, tests = {}, {}, []
    for measure in period.measures:
        totals[measure] = own = np.bincount(events["part"], events[measure].fillna(0), len(parts))
        usual[measure] = (np.bincount(peers, own)[peers] - own) / np.maximum(rivals - 1, 1)
        notable = compared & (own >= HEAVY_PART_RATIO * usual[measure]) & (own > 0)
        tests.append(excess_p(period, events, "part", measure, peers, 1 / np.maximum(rivals, 1), notable))
    # Once any measure shows that a part is unlike the rest, what it costs is a plain fact.
    p_values = np.min(tests, axis=0) * max(compared.sum(), 1) * len(tests)
    said: set[int] = set()
    for measure, own in totals.items():
        heavy = (own - largest(events, "part", measure, len(parts)) >= HEAVY_PART_RATIO * usual[measure]) & (
            own > 0
        )
        significant = np.flatnonzero((p_values < FINDING_LEVEL) & heavy)
        heaviest = significant[np.argsort(-own[significant], kind="stable")][:_HEAVY_OF_A_MEASURE]
        for part in heaviest.tolist():
            if part in said:
                continue
            said.add(part)
            rows = events[events["part"] == part]
            whole = period.events[measure][period.events["peers"] == peers[part]].clip(lower=0).sum()
            values = {
                "subject": part_subject(period, part),
                "own": amount(measure, own[part]),
                "failures": len(rows),
                "share": float(own[part] / whole),
                "span": span(period),
                "of": Finding(
                    "insight.of.type"
                    if isinstance(parts["asset_type"].iloc[part], str)
                    else "insight.of.site"
                ),
            }
            sentence = Finding(f"insight.heavy_part.{measure}", values)
            fraction = 1 - max(usual[measure][part], 0) / own[part]
            yield insight(
                period,
                "part",
                sentence,
                p_values[part],
                rows,
                fraction,
                part=parts["part"].iloc[part],
            )


def misplaced_pm(period: Period, jobs: LongFrame) -> Iterator[Insight]:
    """Types whose PMs serve one part while others take the money. Fisher's test compares the two lists."""
    machine = jobs["machine"].to_numpy()
    recent = (
        (jobs["kind"] == "preventive")
        & (jobs["start"] >= period.since)
        & period.machines["current"].to_numpy()[machine]
    )
    parts_served = jobs["part"][recent].astype("str")
    pms = pd.DataFrame({"peers": period.machines["peers"].to_numpy()[machine[recent]], "part": parts_served})
    served, all_pms = pms.groupby(["peers", "part"]).size(), pms.groupby("peers").size()
    favoured = served[
        (served >= FEWEST_PMS_ON_A_PART) & (served.div(all_pms, level="peers") > MOST_PM_EFFORT)
    ]
    measure = period.measures[0]
    burden = period.events.groupby("peers")[measure].sum()
    costliest = (
        favoured.reset_index(name="pms").assign(burden=lambda rows: rows["peers"].map(burden)).dropna()
    )
    for row in costliest.nlargest(MOST_OF_A_KIND, "burden").to_dict("records"):
        from scipy.stats import hypergeom  # slow to load

        peers, favourite = row["peers"], row["part"]
        events = period.events[period.events["peers"] == peers]
        parts = period.parts[(period.parts["peers"] == peers) & period.parts["is_one"]]
        parts = parts.join(events.groupby("part")[list({measure, "failures"})].sum())
        served_too = parts["part"].map(lambda name, other=favourite: _related(name, other)).astype(bool)
        top = parts[~served_too].nlargest(2, measure)
        whole = float(events[measure].clip(lower=0).sum())
        if top.empty or whole <= 0 or not is_one_part(favourite):
            continue
        top = top.head(1) if top[measure].iloc[0] > MOST_PM_EFFORT * whole else top
        top_pms = sum(
            times
            for name, times in served[peers].items()
            if any(_related(str(name), each) for each in top["part"])
        )
        repairs, named_pms = parts["failures"].sum(), served[peers].sum()
        on_favourite = row["pms"] + parts["failures"][served_too].sum()
        p_value = float(hypergeom.sf(row["pms"] - 1, repairs + named_pms, on_favourite, named_pms)) * len(
            served
        )
        share, served_share = top[measure].sum() / whole, parts[measure][served_too].sum() / whole
        heavy = share > max(MOST_PM_EFFORT, HEAVY_PART_RATIO * len(top) / (len(parts) + 1))
        if (
            p_value < FINDING_LEVEL
            and heavy
            and served_share < LITTLE_PM_EFFORT
            and top_pms < LITTLE_PM_EFFORT * all_pms[peers]
        ):
            values = {
                "subject": type_subject(period, peers),
                "served": favourite,
                "pms": int(row["pms"]),
                "all_pms": int(all_pms[peers]),
                "served_share": float(max(served_share, 0)),
                "parts": Finding(
                    f"insight.parts_{len(top)}", dict(zip(("first", "second"), top["part"], strict=False))
                ),
                "share": float(share),
                "measure": measure,
            }
            rows = events[events["part"].isin(top.index)]
            sentence = Finding("insight.pm_effort", values)
            yield insight(
                period,
                "pm_effort",
                sentence,
                p_value,
                rows,
                machines=rows["machine"].unique().tolist(),
                part=top["part"].iloc[0],
            )


def _related(name: str, other: str) -> bool:
    """A motor's service covers the motor bearing."""
    first, second = set(part_key(name).split()), set(part_key(other).split())
    return first <= second or second <= first
