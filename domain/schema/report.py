"""The columns of a report's own tables."""

from .frames import Schema, count, number, text, time

FIGURES: Schema = {
    "failures": number("Failures that began in the period.", style="whole"),
    "operating_hours": number("Time spent running.", "operating hours"),
    "downtime_hours": number("Time for which machines stood.", "hours", "decimal"),
    "mtbf_hours": number("The mean time between failures (MTBF).", "operating hours"),
    "mttr_hours": number("The mean time to repair (MTTR).", "hours", "decimal"),
    "availability": number("Availability, counting breakdowns only.", "share"),
    "operational_availability": number("Availability, counting every stop.", "share"),
    "spend": number("What was spent.", "money"),
    "corrective_jobs": number("Repair jobs.", style="whole"),
    "preventive_jobs": number("PM jobs.", style="whole"),
    "other_jobs": number("Jobs of neither kind.", style="whole"),
    "planned_share": number("The share of the jobs that were PMs.", "share"),
}
MONTHS: Schema = {"month": time("The month's first instant.", "month"), **FIGURES}
PARETO: Schema = {
    "label": text("A machine's id, or a part."),
    "asset_type": text("The type of machine.", "name"),
    "failures": FIGURES["failures"],
    "downtime_hours": FIGURES["downtime_hours"],
    "share": number("Its share of the whole.", "share"),
    "cumulative_share": number("The share of this row and those above it.", "share"),
}
PM_DUE: Schema = {
    "asset_id": text("The machine."),
    "due": time("When its PM falls due."),
    "interval_days": number("The interval that sets that date.", "days"),
    "days_overdue": number("How late the PM is.", "days"),
}
PAST_FORECASTS: Schema = {
    "made_in": time("The month of the report that made the forecast.", "month"),
    "months_elapsed": count("Months since then."),
    "predicted": number("The failures forecast for those months."),
    "actual": count("The failures that came."),
}
