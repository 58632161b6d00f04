"""The columns of a report's own tables."""

from dataclasses import replace

from .frames import Schema, code, count, flag, number, text, time
from .history import MACHINES
from .pm import COMPONENT_ADVICE, MACHINE_ADVICE, TYPE_DISTRIBUTIONS
from .pm_columns import MACHINE_PM_COLUMNS, PM_COLUMNS
from .pm_record import CLOCKS, FIRMNESS, PM_RECORD
from .replacement import MACHINE_REPLACEMENT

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
    "breakdown_hours": number("Time lost to failures.", "hours", "decimal"),
    "assumed_downtime_hours": number(
        "The part of the downtime that the records do not measure.", "hours", "decimal"
    ),
    "planned_hours": number("Time for which machines stood for anything but a failure.", "hours", "decimal"),
    "pm_due": number("PMs that fell due, less those that are still within their grace.", style="whole"),
    "pm_on_time": number("The share of them that were done on time.", "share"),
    "pm_late": number("The share that were done late.", "share"),
    "pm_never": number("The share that have not been done.", "share"),
}
MONTHS: Schema = {"month": time("The month's first instant.", "month"), **FIGURES}
PARETO: Schema = {
    "label": text("A machine's id, or a part."),
    "asset_type": text("The type of machine.", "name"),
    "failures": FIGURES["failures"],
    "downtime_hours": number("Time for which it stood for those failures.", "hours", "decimal"),
    "share": number("Its share of the whole.", "share"),
    "cumulative_share": number("The share of this row and those above it.", "share"),
}
PM_DUE: Schema = {
    "asset_id": text("The machine."),
    "due": time("When its PM falls due."),
    "interval_days": number("The interval that sets that date.", "days"),
    "days_overdue": number("How late the PM is.", "days"),
    "critical": MACHINES["critical"],
}
PAST_FORECASTS: Schema = {
    "made_in": time("The month of the report that made the forecast.", "month"),
    "months_elapsed": count("Months since then."),
    "predicted": number("The failures forecast for those months."),
    "actual": count("The failures that came."),
}

# Which of the decision record's figures the pages give. None is a figure of its own.
PM_QUOTED: Schema = {
    "pm_quoted_days": number("The site's decision, or else the proposal.", "days"),
    "pm_quoted_hours": number("That interval, where it is set in running hours.", "operating hours"),
    "pm_quoted_clock": code("Its clock, where that is not today's.", *CLOCKS),
    "pm_quoted_saving_per_year": number("The saving of a proposal that is still open.", "money a year"),
    "pm_quoted_firmness": code("The firmness of advice that is still open.", *FIRMNESS),
    "pm_advised_instead_days": number("The proposal, where the site decided on something else.", "days"),
    "pm_borrowed": flag("The advice rests on other machines' failures."),
    "pm_on_cost_alone": PM_COLUMNS["pm_on_cost_alone"],
    "cause_first": flag("No PM pays, but a finding asks for a look at why it fails."),
}
DUE_DATES: Schema = {
    "due": time("When the interval that the plan follows runs out."),
    "owed": time("The day after which its PM is overdue."),
    "days_overdue": number("How late its PM is.", "days"),
    "next_visit": time("The day of its next PM in the plan."),
}
REPLACEMENT_DECISIONS: Schema = {
    "replace_advice": code(
        "What the report says about replacing it.",
        *("replace_now", "can_wait", "review", "plan", "plan_range", "plan_from"),
        *("keep", "needs_price", "too_little_data", "not_owned", "retired"),
    ),
    "replace_quoted_year": number("The year, where it is near enough to be given as one.", "year"),
    "replace_quoted_saving_per_year": number("The saving that the report gives.", "money a year"),
    "replace_quoted_firmness": code("The firmness, where there is advice.", *FIRMNESS),
    "replace_requested_year": number("The year in which the capital request buys it.", "year"),
    "replace_moved": code("How the request departs from its best year.", "later", "sooner", "left_out"),
    "replace_borrowed": flag("The advice rests on other machines' costs."),
}


def _over(prefix: str, period: str) -> Schema:
    return {
        prefix + name: replace(field, meaning=f"{field.meaning} It covers {period}.")
        for name, field in FIGURES.items()
    }


REPORT_MACHINES: Schema = {
    **PM_RECORD,
    **MACHINES,
    **MACHINE_ADVICE,
    **MACHINE_REPLACEMENT,
    **_over("month_", "the report's month"),
    **_over("year_", "the last twelve months"),
    **PM_QUOTED,
    **DUE_DATES,
    **MACHINE_PM_COLUMNS,
    **REPLACEMENT_DECISIONS,
    "whole_availability": number(
        "Its availability or, if it never failed, its operational availability.", "share"
    ),
    "whole_failures": number("Its failures. It is empty if it was never watched.", style="whole"),
    "urgent": flag("It is down now, or due for replacement."),
    "attention_rank": count("It is 1 for the machine that most needs attention."),
}
REPORT_COMPONENTS: Schema = {
    **PM_RECORD,
    **COMPONENT_ADVICE,
    **PM_QUOTED,
    "due": DUE_DATES["due"],
    **PM_COLUMNS,
}

TYPE_WEAR: Schema = {
    **TYPE_DISTRIBUTIONS,
    "wear": code("Whether the type wears with age.", "shown", "likely", "not_shown", "mixed"),
}
TYPE_ADVICE: Schema = {
    "asset_type": MACHINES["asset_type"],
    "machines": count("Its machines in service."),
    **FIGURES,
    "on_interval": number("Those that are advised an interval.", style="whole"),
    "shortest_days": number("The shortest of those intervals.", "days"),
    "longest_days": number("The longest of them.", "days"),
    "replace_now": number("Those to replace now.", style="whole"),
}
