"""The table of machines: all of a small site's, and for a large one its types and the most pressing."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.results.report import Report
from ...domain.i18n.language import Language
from ..verdicts import Row, on_cost_alone, pm_in_brief, replacement_in_brief
from ..wording import known, label, machine_name
from .tables import Columns, Table, table

MOST_LISTED_IN_FULL = 300
_PRESSING_SHOWN, _TYPES_SHOWN = 50, 30
_NO_ADVICE = ("too_little_data", "needs_costs", "needs_price")
TENTATIVE, BORROWED = "*", "†"


def records(frame: pd.DataFrame) -> list[Row]:
    return [{str(name): value for name, value in row.items()} for row in frame.to_dict("records")]


def rows_of(report: Report, asset_ids: Iterable[str]) -> list[Row]:
    """Their rows of `Report.machines`, in the order asked for."""
    wanted = list(asset_ids)
    found = {
        row["asset_id"]: row for row in records(report.machines[report.machines["asset_id"].isin(wanted)])
    }
    return [found.get(asset_id, {}) for asset_id in wanted]


def names_of(report: Report, asset_ids: Iterable[str], language: Language) -> list[str | None]:
    return _descriptions(rows_of(report, asset_ids), language)


def availability(figures: pd.DataFrame, prefix: str = "") -> pd.Series:
    """With no failure there is no MTBF, so operational availability stands in."""
    faultless = figures[f"{prefix}operational_availability"].where(figures[f"{prefix}failures"] == 0)
    return figures[f"{prefix}availability"].fillna(faultless)


def fleet(report: Report, language: Language) -> dict[str, Any] | None:
    machines = report.machines
    if machines.empty:
        return None
    in_full = len(machines) <= MOST_LISTED_IN_FULL
    if in_full:
        shown = machines.sort_values("asset_id", key=_in_natural_order).sort_values(
            "asset_type", kind="stable"
        )
    else:
        shown = machines.sort_values("attention_rank", kind="stable").head(_PRESSING_SHOWN)
    listing = _machine_table(
        shown, language, by_type=in_full and 1 < shown["asset_type"].nunique() <= len(shown) / 2
    )
    cells = [cell for row in listing.rows for cell in row[-2:] if cell] if listing else []
    return {
        "types": None if in_full else _type_table(report, language),
        "machines": listing,
        "shown": len(shown),
        "total": len(machines),
        "tentative": any(TENTATIVE in cell for cell in cells),
        "urgent": bool(listing and listing.urgent),
        "cost_alone": any(map(on_cost_alone, records(shown))),
        "borrowed": any(BORROWED in cell for cell in cells),
    }


def glance(machines: pd.DataFrame, language: Language) -> Table | None:
    """A line for each machine, narrow enough never to wrap by much."""
    columns, rows = Columns(language), records(machines)
    return table(
        columns.names("machine", machines["asset_id"], limit=24),
        columns.numbers("failures_whole", _failures(machines)),
        columns.percents("availability_whole", availability(machines)),
        columns.texts("pm_advice", [pm_in_brief(row, language) for row in rows]),
        columns.terms(
            "firmness", machines["pm_firmness"].where(~machines["pm_policy"].isin(_NO_ADVICE)), "firmness"
        ),
        columns.texts("replace", [replacement_in_brief(row, language) for row in rows]),
    )


def _failures(machines: pd.DataFrame) -> pd.Series:
    """Unknown, not none, for a machine that was never watched."""
    return machines["failures"].where(machines["window_start"] < machines["window_end"])


def _in_natural_order(asset_ids: pd.Series) -> pd.Series:
    """So that P2 comes before P10."""
    return asset_ids.map(
        lambda asset_id: re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(asset_id).casefold())
    )


def _descriptions(rows: list[Row], language: Language) -> list[str | None]:
    """Each machine's name, else its type where that tells them apart."""
    types = [row["asset_type"] if known(row.get("asset_type")) else None for row in rows]
    telling = len(set(types)) > 1
    return [
        machine_name(row, language) or (kind if telling else None)
        for row, kind in zip(rows, types, strict=True)
    ]


def _machine_table(shown: pd.DataFrame, language: Language, *, by_type: bool) -> Table | None:
    columns, rows = Columns(language), records(shown)
    names = [machine_name(row, language) for row in rows] if by_type else _descriptions(rows, language)
    urgent = np.flatnonzero(shown["replace_verdict"].eq("replace_now") | shown["down_since"].notna())
    untimed = shown["mttr_hours"].isna().all()  # which leaves room for the money
    return table(
        columns.names("machine", shown["asset_id"]),
        columns.names("name", names, limit=48),
        columns.numbers("failures", _failures(shown)),
        columns.hours("mtbf_hours", shown["mtbf_hours"]),
        columns.hours("mttr_hours", shown["mttr_hours"]),
        columns.percents("availability_month", availability(shown, "month_")),
        columns.percents("availability_year", availability(shown, "year_")),
        columns.percents("availability_whole", availability(shown)),
        columns.money("spend", shown["total_cost"] if untimed else [None] * len(rows)),
        columns.texts("pm_advice", [_pm_cell(row, language) for row in rows]),
        columns.texts("replace", [_replacement_cell(row, language) for row in rows]),
        urgent=urgent.tolist() if len(urgent) <= len(shown) / 2 else (),  # bold on most rows says nothing
        groups=_type_headings(shown["asset_type"], language) if by_type else None,
    )


def _type_headings(types: pd.Series, language: Language) -> dict[int, str]:
    return {
        number: label(name, language, 90) if known(name) else language.text("pdf.no_type")
        for number, (name, repeated) in enumerate(zip(types, types.duplicated(), strict=True))
        if not repeated
    }


def _pm_cell(row: Row, language: Language) -> str:
    if not row["active"]:
        return language.text("pdf.fleet.retired")
    marks = _marks(row["pm_policy"], row["pm_firmness"], row["pm_basis"])
    return pm_in_brief(row, language) + marks


def _replacement_cell(row: Row, language: Language) -> str | None:
    if not row["active"]:
        return None
    marks = _marks(row["replace_verdict"], row["replace_firmness"], row["cost_trend_basis"])
    return replacement_in_brief(row, language) + marks


def _marks(advice: str, firmness: str, basis: str) -> str:
    marks = TENTATIVE * (firmness == "weak") + BORROWED * (basis in ("borrowed", "site"))
    return f"\u00a0{marks}" if marks and advice not in (*_NO_ADVICE, "locked") else ""


def _type_table(report: Report, language: Language) -> Table | None:
    machines = report.machines[report.machines["active"]]
    if machines["asset_type"].nunique() < 2:
        return None
    timed = machines["pm_policy"].eq("interval")
    advice = (
        machines.assign(
            timed=timed,
            days=machines["pm_advised_days"].where(timed),
            replace_now=machines["replace_verdict"].eq("replace_now").astype(float),
        )
        .groupby("asset_type", dropna=False)
        .agg(
            timed=("timed", "sum"),
            shortest=("days", "min"),
            longest=("days", "max"),
            replace_now=("replace_now", "sum"),
        )
    )
    types = report.type_figures.join(advice, on="asset_type")
    rows = types.sort_values(["failures", "machines"], ascending=False, kind="stable").head(_TYPES_SHOWN)
    columns = Columns(language)
    return table(
        columns.names("asset_type", rows["asset_type"], unnamed="pdf.no_type"),
        columns.numbers("machines", rows["machines"]),
        columns.percents("availability", rows["availability"]),
        columns.numbers("failures", rows["failures"]),
        columns.money("spend", rows["spend"]),
        columns.numbers("on_interval", rows["timed"]),
        columns.of(
            "advised",
            [
                ends if known(ends[0]) else None
                for ends in zip(rows["shortest"], rows["longest"], strict=True)
            ],
            language.intervals,
        ),
        columns.numbers(
            "replace_now", rows["replace_now"] if types["replace_now"].any() else [None] * len(rows)
        ),
        total=len(types),
    )
