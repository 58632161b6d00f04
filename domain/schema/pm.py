"""The columns of life laws and PM advice. A `_low` and `_high` pair is a 90% interval unless noted."""

from dataclasses import replace

from .frames import Schema, code, count, exported, flag, number, text, time

FIRMNESS = ("firm", "fair", "weak")
CLOCKS = ("calendar", "age")
PLAN_BASES = ("today", "proposal", "decision")

_EXACT: Schema = exported(
    {
        "pm_policy": code(
            "The preventive maintenance (PM) policy that costs least.",
            *("interval", "run_to_failure", "keep_current", "locked", "needs_costs", "too_little_data"),
        ),
        "pm_interval_hours": number("The advised interval between PMs.", "operating hours"),
        "pm_interval_low_hours": number(
            "The shortest interval that costs nearly as little.", "operating hours"
        ),
        "pm_interval_high_hours": number(
            "The longest interval that costs nearly as little.", "operating hours"
        ),
        "pm_next_due": time("When the next PM falls due."),
        "pm_saving_per_year": number(
            "The saving against today's practice. It is negative where safety costs money.", "money a year"
        ),
        "pm_advised_days": number("The advised interval in calendar time.", "days"),
        "pm_current_days": number("Today's interval. It is empty when there is no PM today.", "days"),
        "pm_reason": text("Why this policy, as a key under `pm_reason` in the message catalogues."),
        "pm_firmness": code(
            "How well the records support the advice. `firm` means that it very probably beats today's.",
            *FIRMNESS,
        ),
        "pm_clock": code(
            "It is `calendar` when a repair does not move the next PM, and `age` when a repair restarts the "
            "count.",
            *CLOCKS,
        ),
        "pm_current_clock": code("Today's clock, as the log shows it.", *CLOCKS),
        "pm_visit": code(
            "What the visit is for. An `overhaul` undoes the wear that repairs leave, and an `inspection` "
            "finds hidden faults.",
            *("service", "overhaul", "inspection"),
        ),
        "pm_cost_today_per_year": number(
            "The expected cost of PMs and failures under today's practice.", "money a year"
        ),
        "pm_cost_after_per_year": number("The same cost under the advice.", "money a year"),
        "pm_saving_low_per_year": number("The low end of the saving's interval.", "money a year"),
        "pm_saving_high_per_year": number("The high end of the saving's interval.", "money a year"),
        "pm_saving_chance": number("The chance that the advice costs less than today's practice.", "share"),
        "pm_failures_today_per_year": number("The failures a year behind today's cost."),
        "pm_failures_after_per_year": number("The failures a year behind the cost under the advice."),
        "pm_trial_days": number(
            "Where the advice drops a PM or more than doubles its interval, the interval to try first.",
            "days",
        ),
        "pm_trial_units": number("How many machines of the type should take part in that trial.", "machines"),
        "pm_trial_until": time(
            "When the records should settle that trial. It is empty if that would take over ten years.",
            "month",
        ),
    }
)

# The exact figures, and their names at the proposed round interval.
ROUND_FIGURES = {
    "pm_saving_per_year": "pm_round_saving_per_year",
    "pm_saving_low_per_year": "pm_round_saving_low_per_year",
    "pm_saving_high_per_year": "pm_round_saving_high_per_year",
    "pm_cost_after_per_year": "pm_round_cost_per_year",
    "pm_failures_after_per_year": "pm_round_failures_per_year",
}
PM_ADVICE: Schema = {
    **_EXACT,
    "pm_longest_hours": number("The longest interval that safety and the records allow.", "operating hours"),
    "pm_routine_days": number("Today's interval, as it is scheduled.", "days"),
    **exported({"pm_proposed_days": number("The advised interval, as people schedule it.", "days")}),
    **{ours: replace(_EXACT[name], exported=False) for name, ours in ROUND_FIGURES.items()},
    **exported({"pm_round_saving_per_year": number("The saving at that interval.", "money a year")}),
}

_PLANNED: Schema = {
    **exported(
        {
            "pm_plan_days": number("The interval that the PM plan follows.", "days"),
            "pm_plan_hours": number("That interval, where it is set in running hours.", "operating hours"),
            "pm_plan_basis": code("What that interval rests on.", *PLAN_BASES),
            "pm_decision": code("The site's answer to the advice.", "accepted", "declined", "changed"),
        }
    ),
    "pm_plan_by_age": flag("A repair restarts the count of that interval."),
    "pm_plan_due": time("When that interval runs out."),
}

_LAW: Schema = exported(
    {
        "shape": number("The Weibull shape behind the advice. Above 1, failures come faster with age."),
        "shape_low": number("The low end of the shape's interval."),
        "shape_high": number("The high end of the shape's interval."),
        "scale_hours": number("The Weibull scale behind the advice.", "operating hours"),
        "fit_p_value": number("The goodness of fit. A small value speaks against the law."),
    }
)

# Row for row with History.machines.
MACHINE_ADVICE: Schema = {
    **_LAW,
    **PM_ADVICE,
    **exported(
        {
            "own_shape": number(
                "The shape of a plain Weibull fit to this machine alone, given three failures."
            ),
            "own_scale_hours": number("The scale of that plain fit.", "operating hours"),
            "model": code("The law behind the advice.", "weibull", "exponential", "power_law", "none"),
            "trend": code("Whether failures are coming faster or slower.", "worsening", "improving", "none"),
            "pm_basis": code("Whose failures the advice rests on.", "own", "pooled", "borrowed", "site"),
            "scale_low_hours": number("The low end of the scale's interval.", "operating hours"),
            "scale_high_hours": number("The high end of the scale's interval.", "operating hours"),
            "mtbf_low_hours": number("The low end of the MTBF's interval.", "operating hours"),
            "mtbf_high_hours": number("The high end of the MTBF's interval.", "operating hours"),
            "availability_low": number("The low end of the availability's interval.", "share"),
            "availability_high": number("The high end of the availability's interval.", "share"),
            "b10_hours": number("The age by which one in ten has failed.", "operating hours"),
            "b10_low_hours": number("The low end of that age's interval.", "operating hours"),
            "b10_high_hours": number("The high end of that age's interval.", "operating hours"),
            "forecast_failures": number(
                "Failures expected in the next twelve months under today's practice."
            ),
            "forecast_cost": number("The cost of those failures, and of today's PMs.", "money"),
            "repair_restores": number("The share of its wear that a repair is estimated to undo.", "share"),
            "pm_restores": number("The share of its wear that a PM is estimated to undo.", "share"),
            "random_share": number(
                "The share of its failures that come at random, whatever its age.", "share"
            ),
            "pm_finds_share": number("The share of its PMs that find a fault.", "share"),
            "pm_in_trial": flag("It is one of the machines proposed for its type's trial."),
        }
    ),
    **_PLANNED,
    "trend_p_value": number("The chance of so strong a trend if there were none."),
}

COMPONENT_ADVICE: Schema = {
    **exported(
        {
            "asset_type": text("The type of machine.", "name"),
            "component": text("The part.", "name"),
            "failures": count("The part's failures on all machines of the type."),
        }
    ),
    **_LAW,
    **PM_ADVICE,
}

TYPE_LAWS: Schema = {
    "asset_type": text("The type of machine.", "name"),
    "machines": count("Machines of the type."),
    "failures": count("Their failures."),
    **_LAW,
    "wears": flag("The records show that failures come faster with age."),
    "two_populations": flag("The machines fall into two groups, and the law is that of the larger."),
}
