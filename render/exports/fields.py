"""How a result column is shown to people, in the workbook and on the web page."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from ...domain.i18n.language import Language

Style = Literal["text", "name", "term", "whole", "decimal", "percent", "year", "date", "month"]

# Each column's label is the message `field.NAME`.
STYLES: dict[Style, tuple[str, ...]] = {
    "text": ("asset_id", "name"),
    "name": ("asset_type", "department", "component"),
    "term": ("pm_policy", "pm_firmness", "replace_verdict"),
    "whole": (
        *("machines", "failures", "preventive_jobs", "operating_hours", "mtbf_hours", "scale_hours"),
        *("pm_advised_days", "pm_current_days", "pm_saving_per_year", "total_cost", "cost_trend_per_year"),
        *("economic_life_years", "spend", "price", "deferral_cost"),
    ),
    "decimal": ("downtime_hours", "mttr_hours", "shape", "forecast_failures"),
    "percent": ("availability", "operational_availability", "planned_share"),
    "year": ("replace_year", "best_year", "planned_year"),
    "date": ("pm_next_due",),
    "month": ("month",),
}
STYLE_OF: dict[str, Style] = {column: style for style, columns in STYLES.items() for column in columns}

MACHINE_FIELDS = (
    *("asset_id", "name", "asset_type", "department"),
    *("failures", "preventive_jobs", "operating_hours", "downtime_hours", "mtbf_hours", "mttr_hours"),
    *("availability", "operational_availability", "shape", "scale_hours", "forecast_failures"),
    *("pm_policy", "pm_advised_days", "pm_current_days", "pm_next_due", "pm_saving_per_year", "pm_firmness"),
    *("total_cost", "cost_trend_per_year", "economic_life_years", "replace_year", "replace_verdict"),
)


def in_words(table: pd.DataFrame, columns: Sequence[str], language: Language) -> pd.DataFrame:
    """These columns with names and codes in the reader's language. Numbers and dates stay as they are."""
    shown = table[list(columns)]
    for column in columns:
        values = table[column]
        if column == "name":
            arabic = table["name_ar"]
            shown[column] = arabic.fillna(values) if language.code.startswith("ar") else values.fillna(arabic)
        elif STYLE_OF[column] == "name":
            shown[column] = values.map({text: language.name(text) for text in values.dropna().unique()})
        elif STYLE_OF[column] == "term":
            group = "firmness" if column == "pm_firmness" else column
            shown[column] = values.map(
                {code: language.text(f"{group}.{code}") for code in values.dropna().unique()}
            )
    return shown
