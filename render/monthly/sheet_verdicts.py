"""The sentences at the head of a machine's sheet. One whose figures are unknown is not said."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from ...analysis.results.investment import ReplacementSheet
from ...analysis.results.maintenance import MaintenanceSheet
from ...domain.findings import Finding
from ...domain.i18n.language import Language
from ..verdicts import Row, pm_headline, reason, replacement_headline
from ..wording import known


@dataclass(frozen=True)
class Advice:
    headline: str
    details: list[str]
    firmness: str | None


def pm_advice(row: Row, as_of: datetime, language: Language) -> Advice:
    policy, hours, days = row["pm_policy"], row["pm_interval_hours"], row["pm_advised_days"]
    days_per_hour = days / hours if known(hours) and hours else float("nan")
    low, high = (row[f"pm_interval_{end}_hours"] * days_per_hour for end in ("low", "high"))
    advised = policy in ("interval", "run_to_failure", "keep_current")
    details = [
        policy == "interval" and low < high and Finding("pdf.sheet.near_best", {"days": [low, high]}),
        Finding(
            "pdf.sheet.was_due" if row["pm_next_due"] < as_of else "pdf.sheet.next_due",
            {"due": row["pm_next_due"]},
        ),
        advised and known(row["pm_basis"]) and Finding(f"pdf.basis.{row['pm_basis']}"),
        *(
            Finding(f"pdf.sheet.{cost}", {"money": row[cost], "source": row[f"{cost}_source"]})
            for cost in ("pm_cost", "failure_cost")
        ),
    ]
    sentences = [reason("pm_reason", row, language), *_said(details, language)]
    return Advice(pm_headline(row, language), sentences, _firmness(row["pm_firmness"]) if advised else None)


def replacement_advice(row: Row, sheet: ReplacementSheet, language: Language) -> Advice:
    advised = row["replace_verdict"] in ("replace_now", "plan", "keep")
    first, last = row["replace_flat_from_year"], row["replace_flat_to_year"]
    low, high = row["replace_year_low"], row["replace_year_high"]
    renewals = [year for year, choice in sheet.plan if choice == "replace"]
    details = [
        Finding(
            "pdf.sheet.economic_life", {"years": row["economic_life_years"], "money": row["best_annual_cost"]}
        ),
        first < last and Finding("pdf.sheet.flat", {"first": first, "last": last, "share": 0.01}),
        low < high and Finding("pdf.sheet.year_range", {"low": low, "high": high}),
        known(row["replace_year"]) and not known(high) and Finding("pdf.sheet.year_from", {"low": low}),
        row["years_beyond_data"] > 0
        and Finding("pdf.sheet.beyond_data", {"years": row["years_beyond_data"]}),
        Finding("pdf.sheet.other_trend", {"years": row["other_trend_life_years"]}),
        Finding(
            "pdf.sheet.challenger", {"keep": row["next_year_cost"], "new": row["challenger_annual_cost"]}
        ),
        row["cost_trend_basis"] == "borrowed" and Finding("pdf.sheet.trend_borrowed"),
        bool(renewals) and Finding("pdf.sheet.plan", {"years": renewals, "last": sheet.plan[-1][0]}),
    ]
    sentences = [reason("replace_reason", row, language), *_said(details if advised else (), language)]
    firmness = _firmness(row["replace_firmness"]) if advised else None
    return Advice(replacement_headline(row, language), sentences, firmness)


def estimates(row: Row, sheet: MaintenanceSheet, language: Language) -> list[str]:
    """The figures behind the PM advice, each with its 90% interval."""
    model = row["model"]
    told = [
        model in ("weibull", "power_law") and Finding("pdf.estimate.shape", _range(row, "shape")),
        model != "none" and Finding("pdf.estimate.scale", _range(row, "scale", "_hours")),
        Finding("pdf.estimate.b10", {"share": 0.1, **_range(row, "b10", "_hours")}),
        Finding("pdf.estimate.mtbf", _range(row, "mtbf", "_hours")),
        Finding("pdf.estimate.availability", _range(row, "availability")),
        row["trend"] in ("worsening", "improving") and Finding(f"pdf.estimate.{row['trend']}"),
        Finding("pdf.estimate.forecast", {"failures": round(row["forecast_failures"], 1)}),
    ]
    chances = [
        Finding("pdf.estimate.within", {"hours": at, "chance": min(share, 0.99)})
        for at, share in sheet.repair_within
    ]
    if chances:
        told.append(Finding("pdf.estimate.repair_within", {"chances": chances}))
    return _said(told, language)


def _range(row: Row, name: str, unit: str = "") -> dict[str, float]:
    return {"value": row[f"{name}{unit}"], "low": row[f"{name}_low{unit}"], "high": row[f"{name}_high{unit}"]}


def _said(findings: Iterable[Finding | bool], language: Language) -> list[str]:
    return [
        language.finding(finding)
        for finding in findings
        if isinstance(finding, Finding) and all(map(known, finding.values.values()))
    ]


def _firmness(value: object) -> str | None:
    return value if isinstance(value, str) else None
