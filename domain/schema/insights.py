"""The columns of what the log shows by itself: failures, parts, repeats, spares and follow-up."""

from .frames import Schema, code, count, exported, flag, number, recurring, text, time

PART_SOURCES = ("recorded", "text", "settings")

# failures.csv: a row for each corrective job, sorted by machine and start.
FAILURES: Schema = exported(
    {
        "work_order": text("The job's number, as recorded."),
        "asset_id": recurring(text("The machine.")),
        "start": time("When the job began."),
        "part": recurring(text("The part that the job was about.", "name")),
        "symptom": recurring(text("What was wrong, as read from the description.", "term")),
        "part_source": recurring(
            code(
                "How the part was found: in its own column, in the description, or by the site's settings.",
                *PART_SOURCES,
            )
        ),
        "repeat": flag(
            "It came within `repeat_days` of a repair of the same part on this machine."
            " A job that names no part can repeat only another such job."
        ),
        "repeat_of": text("The work order of the repair that it repeats."),
        "repeat_of_row": number("The row of that repair.", style="whole"),
        "days_since_repair": number("The time since the part's last repair ended.", "days", "decimal"),
        "days_since_pm": number("Calendar days since the machine's last PM.", "days"),
        "description": text("The job in its own words."),
        "cost": number("What the job cost.", "money"),
        "downtime_hours": number("How long the machine stood for it.", "hours", "decimal"),
        "file": recurring(text("The file that holds the job.")),
        "sheet": recurring(text("Its sheet, in a workbook.")),
        "row": number("Its row in that file or sheet.", style="whole"),
    }
)

# A row for each type and part that failed in the period, those with most failures first.
PART_BURDEN: Schema = {
    "asset_type": text("The type of machine.", "name"),
    "part": text("The part.", "name"),
    "from_text": flag("Most of its jobs were read from their descriptions."),
    "symptom": text("Its commonest symptom.", "term"),
    "failures": count("Stops in which it was repaired."),
    "downtime_hours": number("Time for which machines stood for it.", "hours", "decimal"),
    "cost": number("What its repairs cost.", "money"),
    "repair_hours": number("The mean length of its repairs.", "hours", "decimal"),
    "repair_cost": number("The mean cost of its repairs.", "money"),
    "repeats": count("Its failures that repeat an earlier repair."),
    "pattern": code(
        "Chronic parts fail more often than the average part, and acute ones are worse when they do.",
        *("chronic", "acute", "both", "neither"),
    ),
}

SPARES: Schema = {
    "asset_type": text("The type of machine.", "name"),
    "part": text("The part.", "name"),
    "from_text": PART_BURDEN["from_text"],
    "used_per_year": number("The failures a year that are expected to need one.", style="decimal"),
    "lead_time_days": number("The time from ordering one to having it.", "days"),
    "lead_time_assumed": flag("The settings give no lead time, so the default was used."),
    "stock": count("The fewest to hold, reordering one for each that is used."),
    "cover": number("The chance that this stock lasts through a lead time.", "share"),
}

FOLLOW_UP: Schema = {
    "asset_id": text("The machine."),
    "asset_type": text("Its type.", "name"),
    "advised_in": time("The month of the first report that gave the advice.", "month"),
    "advice": code("What was advised.", "shorten", "lengthen", "start", "stop", "replace"),
    "advised_days": number("The advised interval.", "days"),
    "before_days": number("The interval in use then.", "days"),
    "status": code("What the log shows.", "taken", "not_taken", "too_early"),
    "failures": count("Failures since then."),
    "forecast": number("The failures that were forecast for that time, had nothing changed."),
}
