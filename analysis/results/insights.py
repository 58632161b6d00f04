"""What the log shows by itself: where the money goes, and what is more than chance."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import pandas as pd

from ...domain.findings import Finding
from ...domain.schema.frames import empty
from ...domain.schema.insights import FOLLOW_UP as FOLLOW_UP
from ...domain.schema.insights import PART_BURDEN as PART_BURDEN
from ...domain.schema.insights import SPARES as SPARES

Kind = Literal["bad_actor", "part", "repeat", "after_pm", "worse", "better", "season", "pm_effort"]
Measure = Literal["cost", "downtime_hours", "failures"]


@dataclass(frozen=True)
class Insight:
    """A finding that chance does not explain. What is at stake is what it costs, never a promised saving."""

    sentence: Finding  # what was found and what to do, in words that suit page one
    kind: Kind
    money_per_year: float | None
    hours_per_year: float | None  # of downtime
    failures_per_year: float
    share: float  # of the site's repair cost, or else of its downtime, or else of its failures
    p_value: float  # allowing for every machine, part or date that was looked at
    firmness: str  # firm or fair
    asset_ids: tuple[str, ...] = ()
    part: str | None = None
    headline: bool = True  # it asks for action, and says what no higher finding has said


@dataclass(frozen=True)
class PartRanking:
    """The parts behind most of one measure."""

    measure: Measure
    rows: pd.DataFrame  # PART_BURDEN with `share` and `cumulative_share` of all repairs, worst first


@dataclass(frozen=True)
class EarlyFailures:
    """Failures soon after a repair, or soon after a PM, beside those that chance would bring."""

    within_days: float
    jobs: int  # the repairs or PMs whose following days were watched
    failures: int  # that came in those days
    by_chance: float
    rate: float  # the share of the jobs that brought on a failure which would not have come anyway
    beyond_chance: bool


@dataclass(frozen=True)
class PartPatterns:
    """The lines that divide chronic parts from acute ones: those of the average part and repair."""

    measure: Literal["repair_hours", "repair_cost"]  # cost stands in where no repair is timed
    chronic_above: float  # failures
    acute_above: float


@dataclass(frozen=True)
class Insights:
    findings: tuple[Insight, ...] = ()  # the largest stake first
    # The period that the findings, the parts and the early failures rest on.
    since: datetime | None = None
    until: datetime | None = None
    parts: pd.DataFrame = field(default_factory=lambda: empty(PART_BURDEN))
    rankings: tuple[PartRanking, ...] = ()
    named_share: float = 0.0  # of the period's repair jobs, those whose part is known
    patterns: PartPatterns | None = None
    repeats: EarlyFailures | None = None
    after_pm: EarlyFailures | None = None
    spares: pd.DataFrame = field(default_factory=lambda: empty(SPARES))
    spares_cover: float | None = None  # the probability that was asked for
    repeat_days: float | None = None  # within which a failure of the same part is a repeat
    has_logged_costs: bool = False  # if not, the money at stake rests on the stated cost of a failure


@dataclass(frozen=True)
class FollowUp:
    """Earlier advice, and what the log shows since."""

    machines: pd.DataFrame = field(default_factory=lambda: empty(FOLLOW_UP))
    sentences: tuple[Finding, ...] = ()
