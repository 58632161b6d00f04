"""The intervals at which people schedule work."""

# In days, each with the count and the noun that people say.
ROUND_INTERVALS: dict[int, tuple[int, str]] = {
    **{days: (days, "day_of") for days in (1, 2, 3)},
    **{7 * weeks: (weeks, "week_of") for weeks in (1, 2, 3, 6)},
    **{
        round(months * 365.25 / 12): (months, "month_of")
        for months in (1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48, 60, 84, 120)
    },
}
ROUND_DAYS = tuple(sorted(ROUND_INTERVALS))
ROUND_RUNNING_HOURS = (
    *(10, 15, 25, 50, 75, 100, 150, 200, 250, 300, 400, 500, 750, 1000, 1500, 2000, 2500, 3000, 4000),
    *(5000, 6000, 8000, 10_000, 12_000, 15_000, 20_000, 30_000, 40_000, 60_000, 80_000),
)
# An interval within this factor of another is the same one.
SAME_INTERVAL = 1.05
