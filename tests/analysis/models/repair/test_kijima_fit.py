import numpy as np
import pandas as pd
import pytest

from siyana.analysis.models.life import Sample, fit_power_law, fit_weibull
from siyana.analysis.models.repair import MINIMAL_REPAIR, EventList, fit_kijima, virtual_lives
from siyana.domain.errors import InputError

# Ahn, Chae and Clark (1998).
CAR = [202, 265, 363, 508, 571, 755, 770, 818, 868, 999, 1054, 1068, 1108, 1230, 1268, 1330, 1376, 1447]


def test_one_car_matches_the_published_fit():
    fit = fit_kijima([EventList(CAR)])
    found = fit.shape, fit.scale, fit.repair_restores, fit.log_likelihood
    assert found == pytest.approx((3.5829, 263.53, 0.2458, -92.678), rel=3e-4)
    assert fit.pm_restores is None


@pytest.mark.parametrize(
    ("fixed", "expected"),
    [
        ((None, None), (2.6497, 16240.2, 0.4762, 0.8302, -2112.409)),
        ((0, 1), (2.1512, 16777.4, 0, 1, -2124.595)),
        ((1, 1), (1.9750, 13994.1, 1, 1, -2146.702)),
    ],
)
def test_the_off_road_engines_match_the_published_fits(public_logs, fixed, expected):
    jobs = pd.read_csv(public_logs / "off-road-engines" / "engines.csv")
    engines = [
        EventList(*(own["hours"][own["kind"] == kind].tolist() for kind in ("corrective", "preventive")))
        for _, own in jobs.groupby("engine")
    ]
    assert tuple(vars(fit_kijima(engines, *fixed)).values()) == pytest.approx(expected, rel=3e-4)


def test_the_corners_are_a_life_law_and_a_power_law_process():
    gaps, car = np.diff(CAR, prepend=0), [EventList(CAR, until=1500)]
    for share, law in ((1, fit_weibull(Sample.of(gaps, [53])).law), (0, fit_power_law(gaps, 53))):
        fit = fit_kijima(car, repair_restores=share)
        assert (fit.shape, fit.scale) == pytest.approx((law.shape, law.scale))


def test_another_repair_model_needs_only_its_rule():
    class RepairsTakeOffTen:
        def age_after(self, age, repaired, serviced):
            return age - 10 * repaired

    machine = [EventList([30, 70], [50], until=100)]
    assert virtual_lives(machine, RepairsTakeOffTen()).entry.tolist() == [0, 20, 40, 50]
    assert virtual_lives(machine, MINIMAL_REPAIR).entry.tolist() == [0, 30, 0, 20]


@pytest.mark.parametrize("machines", [[], [EventList()], [EventList(services=[5, 9])], [EventList([7])]])
def test_too_little_has_no_fit(machines):
    assert fit_kijima(machines) is None


@pytest.mark.parametrize(
    "arguments", [([EventList([5], until=4)],), ([EventList([-1])],), ([EventList(CAR)], 1.5)]
)
def test_impossible_input_is_refused(arguments):
    with pytest.raises(InputError):
        fit_kijima(*arguments)
