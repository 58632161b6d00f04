"""Several sites side by side."""

from dataclasses import dataclass
from typing import Literal

from ...domain.findings import Finding
from ...domain.month import Month


@dataclass(frozen=True)
class SiteFigures:
    """`year_` is the last twelve months, or the part of them that was watched. The unknown is None."""

    machines: float | None = None  # in service
    machines_down: float | None = None
    pm_overdue: float | None = None
    replace_now: float | None = None
    failures: float | None = None
    downtime_hours: float | None = None
    availability: float | None = None
    spend: float | None = None
    previous_availability: float | None = None
    year_months: float | None = None
    year_failures: float | None = None
    year_operating_hours: float | None = None
    year_mtbf_hours: float | None = None
    year_mttr_hours: float | None = None
    year_availability: float | None = None
    year_planned_share: float | None = None
    year_spend: float | None = None
    pm_saving_per_year: float | None = None


@dataclass(frozen=True)
class SiteResult:
    folder: str  # its name
    status: Literal["reported", "stale", "failed"]
    name: str | None = None
    name_ar: str | None = None
    currency: str | None = None
    month: Month | None = None  # that the figures are for
    figures: SiteFigures = SiteFigures()
    problem: Finding | None = None  # why it is stale or failed; for a reported site, a delivery's fault


@dataclass(frozen=True)
class Comparison:
    month: Month
    sites: tuple[SiteResult, ...]  # the reported ones first, the least available leading
    total: SiteFigures  # of the reported sites
    currency: str | None  # of the total
    headlines: tuple[Finding, ...]
