"""The rules that every plan keeps, on generated workshops."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest

from siyana.analysis.plan.levelling import Leveller, Task

YEAR = 365
WORKING = [day for day in range(YEAR + 60) if day % 7 not in (1, 2) and day not in (0, 80, 81, 82, 147)]


def task(machine, days=91, due=10, **more):
    return Task(machine, days, due, **{"owed": due, "size": 1.0, "cost": 100.0, **more})


def days_of(tasks):
    days = defaultdict(list)
    for visit in Leveller(tasks, WORKING, YEAR).visits():
        days[visit.task].append(visit.day)
    return days


def workshop(seed):
    random = np.random.default_rng(seed)
    tasks = []
    for machine in range(random.integers(5, 150)):
        days, risk = int(random.choice([7, 14, 30, 42, 91, 183, 365])), random.integers(4)
        due = int(random.integers(-days, days))
        standby = f"pair {machine // 2}" if machine < 20 else None
        tasks.append(task(machine, days, due, locked=risk == 0, guarded=risk <= 1, standby=standby))
    return sorted(tasks, key=lambda each: (not each.locked, not each.guarded, each.days))


@pytest.mark.parametrize("seed", range(25))
def test_every_plan_keeps_the_rules(seed):
    tasks = workshop(seed)
    days, taken_out = days_of(tasks), Counter()
    for number, each in enumerate(tasks):
        own = days[number]
        gaps = [later - earlier for earlier, later in pairwise(own)]
        assert set(own) <= set(WORKING)
        assert all(0 < gap <= (each.days if each.guarded else 1.1 * each.days + 3) for gap in gaps)
        assert YEAR - own[-1] <= 1.1 * each.days + 3 if own else each.due > YEAR - 30
        if each.locked and each.due >= WORKING[0] + 1:
            assert own[0] <= each.due
        taken_out.update((each.standby, day) for day in own if each.standby)
    assert max(taken_out.values()) == 1


@pytest.mark.parametrize("due", [-40, 0, 15])
def test_a_round_that_falls_on_one_day_is_spread_over_the_month(due):
    days = days_of([task(machine, due=due) for machine in range(100)])
    load = Counter(own[0] for own in days.values() if own[0] < 31)
    mean = sum(load.values()) / sum(day < 31 for day in WORKING)
    assert max(load.values()) <= 2 * mean + 1


@pytest.mark.parametrize(("due", "last_day"), [(-40, 13), (0, 9), (15, 15)])
def test_a_critical_round_is_spread_evenly_over_the_days_that_are_not_late(due, last_day):
    days = days_of([task(machine, due=due, guarded=True) for machine in range(100)])
    load = Counter(own[0] for own in days.values())
    assert set(load) == {day for day in WORKING if day <= last_day}
    assert max(load.values()) - min(load.values()) <= 1


def test_a_backlog_is_worked_off_in_the_order_of_risk():
    days = days_of([task(machine, due=-20, guarded=machine < 10) for machine in range(40)])
    firsts = [days[number][0] for number in range(40)]
    assert max(firsts[:10]) <= WORKING[4]
    assert sum(day < max(firsts[:10]) for day in firsts[10:]) <= 4 < sum(day > 14 for day in firsts[10:])


def test_a_yearly_task_joins_a_monthly_visit():
    days = days_of([task(0, 30, 3), task(0, 365, 110)])
    assert set(days[1]) < set(days[0])


def test_an_announced_date_stays_unless_it_is_past_a_locked_one():
    free, locked = task(0, due=14, announced=[17]), task(1, due=14, announced=[17], locked=True, guarded=True)
    assert [own[0] for own in days_of([free, locked]).values()] == [17, 14]


def test_standby_machines_that_cannot_be_kept_apart_are_told():
    leveller = Leveller([task(each, 7, 6, standby="Pumps", locked=True) for each in range(20)], WORKING, 10)
    assert list(leveller.visits())
    assert leveller.clashes == {"Pumps"}
