"""Random logs, against a brute-force walk through time."""

import random
from datetime import date, datetime, timedelta

import pandas as pd
import pytest

from tests.warehouse.builders import asset, history_of, job
from tests.warehouse.oracle import TICK, Machine

FIRST_DAY, FEBRUARY = datetime(2024, 1, 20), datetime(2024, 2, 1)
HOLIDAY = date(2024, 1, 30)
CALENDARS = {
    None: None,
    "office": ({6, 0, 1, 2, 3}, [(8, 4), (13, 3.5)], {HOLIDAY}),
    "nights": ({0, 1, 2, 3, 4}, [(6, 2), (22, 7)], {HOLIDAY}),
}
SETTINGS = {
    "office": {"days": ["sun-thu"], "shifts": ["13:00-16:30", "08:00-12:00"], "holidays": [HOLIDAY]},
    "nights": {"days": ["mon-fri"], "shifts": ["22:00-05:00", "6-8"], "holidays": [HOLIDAY]},
}


def random_site(seed):
    """Times on a coarse grid, so that jobs often touch each other and the windows' edges."""
    chance = random.Random(seed)
    jobs, register = [], []
    for number in range(60):
        name, step = f"M{number:02}", chance.choice([TICK * 5, timedelta(hours=12), timedelta(days=2)])
        slots = timedelta(days=22) // step
        opens, closes = (FIRST_DAY + slot * step for slot in sorted(chance.sample(range(slots), 2)))
        closes += TICK * (closes.hour == closes.minute == 0)  # a bare closing date has a rule of its own
        calendar = chance.choice(list(CALENDARS))
        register.append(asset(name, observed_from=opens, observed_to=closes, calendar=calendar))
        for _ in range(chance.randrange(16)):
            start = chance.choice([FIRST_DAY + chance.randrange(slots) * step] * 8 + [opens, closes])
            end = chance.choice([None, start + chance.randrange(4) * step, start + TICK])
            kind = chance.choice(["corrective", "corrective", "preventive", "other"])
            jobs.append(job(name, start, end, kind, component=chance.choice(["belt", "motor", None])))
    return jobs, register


def listed(lives):
    return list(
        lives[["entry_age_hours", "age_hours", "age_known", "failed"]].itertuples(index=False, name=None)
    )


@pytest.mark.parametrize("seed", range(2))
def test_figures_lives_and_months(seed):
    jobs, register = random_site(seed)
    history = history_of(jobs, register, month="2024-02", calendars=SETTINGS)
    for number, entry in enumerate(register):
        opens, closes = entry["observed_from"], entry["observed_to"]
        own_jobs = [row for row in jobs if row["asset_id"] == entry["asset_id"]]
        expected = Machine(own_jobs, opens, closes, CALENDARS[entry["calendar"]])
        figures, repairs = history.machines.iloc[number], expected.repair_hours()
        assert figures.operating_hours == expected.running_hours(opens, closes)
        assert figures.failures == len(repairs)
        assert figures.mttr_hours == pytest.approx(pd.Series(repairs, dtype=float).mean(), nan_ok=True)
        if not pd.isna(figures.downtime_hours) or expected.downtime_hours(opens, closes):
            assert figures.downtime_hours == expected.downtime_hours(opens, closes)
        assert listed(history.lives.query("machine == @number")) == expected.lives()
        belts = history.component_lives.query("machine == @number and component == 'belt'")
        assert listed(belts) == expected.lives("belt")
        for month in history.machine_months.query("machine == @number").itertuples():
            span = (
                (opens, min(closes, FEBRUARY)) if month.month < FEBRUARY else (max(opens, FEBRUARY), closes)
            )
            assert month.operating_hours == expected.running_hours(*span)
            assert month.downtime_hours == expected.downtime_hours(*span)
    assert history.machine_months.failures.sum() == history.machines.failures.sum() > 50
