import numpy as np
import pytest

from siyana.analysis.advice.replacement import advise_investment
from tests.analysis.advice.replacement.sites import advise, history, machine, maintenance, settings

HOURS_PER_MONTH = 730.5
LAW = {"asset_type": "pump", "shape": 3, "scale_hours": 12 * HOURS_PER_MONTH}


def rounds(*, pm_cost=100, wears=True, advised_days=None, units=10, **columns):
    pumps = [machine(asset_type="pump", pm_cost=pm_cost, failure_cost=1000, **columns)] * units
    advice = maintenance(units, [LAW | {"wears": wears}], pm_advised_days=advised_days)
    return advise_investment(history(pumps), advice, settings()).group_rounds


def test_the_round_matches_simulated_pumps():
    failures = (12 * np.random.default_rng(0).weibull(3, (200_000, 4))).cumsum(axis=1)
    costs = [
        10 * (100 + 1000 * (failures <= months).sum() / 200_000) * 12 / months for months in range(1, 13)
    ]

    best = rounds().iloc[0]

    assert (best["best"], best["round_months"]) == ("group", np.argmin(costs) + 1)
    assert best["group_cost_per_year"] == pytest.approx(min(costs), rel=0.02)
    assert best["individual_cost_per_year"] == pytest.approx(10 * 1000 * 12 / failures[:, 0].mean(), rel=0.01)


def test_the_pm_price_is_charged_for_each_device():
    assert rounds(pm_cost=900)["best"].tolist() == ["individual"]


def test_a_machine_that_runs_a_third_of_the_day_gets_a_longer_round():
    assert rounds(running_hours_per_day=8)["round_months"][0] in (13, 14)


@pytest.mark.parametrize("case", [{"wears": False}, {"units": 1}, {"pm_cost": None}])
def test_no_round_without_wear_company_or_costs(case):
    assert rounds(**case).empty


def test_critical_machines_get_no_longer_round_and_are_never_told_to_drop_pm():
    assert rounds(critical=True, advised_days=100)["round_months"].tolist() == [3]
    assert rounds(critical=True, advised_days=400, pm_cost=900).empty


def test_a_component_gets_its_own_round():
    part = {"asset_type": "pump", "component": "seal"}
    site = history(
        [machine(asset_type="pump")] * 10,
        components=[part | {"units": 10, "pm_cost": 100, "failure_cost": 1000}],
    )

    advice = advise_investment(site, maintenance(10, components=[LAW | part | {"shape_low": 2}]), settings())

    assert advice.group_rounds["component"].tolist() == ["seal"]
    assert advice.group_rounds["group_cost_per_year"][0] == pytest.approx(rounds()["group_cost_per_year"][0])


def packer(**columns):
    measured = {"failures": 200, "operating_hours": 1000, "mttr_hours": 1, "running_hours_per_day": 8}
    return machine(**{"department": "Packing", "downtime_cost_per_hour": 25, **measured, **columns})


def test_measured_rates_give_the_textbook_crew():
    advice = advise([packer()] * 4, crew={"wage_per_day": 55, "technicians": {"packing": 1, "Pakcing": 2}})

    crew = advice.crews.iloc[0]
    assert (crew["best_crew"], crew["daily_cost"]) == (2, pytest.approx(247.9205))
    assert crew["saving_per_year"] == pytest.approx(260 * (253.3429 - 247.9205), rel=1e-4)
    assert [note.code for note in advice.findings] == [
        "crew_note.unknown_department",
        "crew_note.upper_bound",
    ]


def test_a_day_crew_inherits_the_nights_failures():
    crews = advise([packer(running_hours_per_day=24)] * 4, crew={"wage_per_day": 55}).crews

    assert crews["failures_per_machine_hour"].tolist() == pytest.approx([0.6])


@pytest.mark.parametrize(
    ("columns", "code"),
    [({"mttr_hours": None}, "few_repairs"), ({"downtime_cost_per_hour": None}, "no_downtime_cost")],
)
def test_says_why_a_department_has_no_crew_size(columns, code):
    advice = advise([packer(**columns)] * 4, crew={"wage_per_day": 55})

    assert advice.crews.empty
    assert [note.code for note in advice.findings] == [f"crew_note.{code}"]
