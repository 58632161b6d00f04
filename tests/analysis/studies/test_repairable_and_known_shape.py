import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from siyana.analysis import InputError, run_study
from siyana.domain.cases import parse_case
from siyana.domain.i18n.language import Language
from siyana.render.study.text import as_json, as_lines
from tests.conftest import PUBLIC_LOGS

pytestmark = pytest.mark.filterwarnings("error")

# One car's failures (Ahn, Chae and Clark, 1998).
CAR = [202, 265, 363, 508, 571, 755, 770, 818, 868, 999, 1054, 1068, 1108, 1230, 1268, 1330, 1376, 1447]
FIVE = [3600, 4000, 2500, 4800, 5500]


def answer(kind, **case):
    """The JSON, after checking that the study can be told in both languages."""
    checked = parse_case({"kind": kind, **case})
    study = run_study(checked)
    assert list(as_lines(checked, study, Language("ar"))) != list(as_lines(checked, study, Language("en")))
    figures = json.loads(as_json(study, Language("en")))
    return figures | {"notes": [note["code"].split(".")[-1] for note in figures["notes"]]}


def fitted(figures):
    return [figures[name] for name in ("shape", "scale", "repair_restores", "pm_restores", "log_likelihood")]


def test_the_car():
    figures = answer("repairable", machines=[{"failures": CAR}])

    found = fitted(figures)
    assert found.pop(3) is None
    assert found == pytest.approx([3.5829, 263.53, 0.2458, -92.678], rel=3e-4)
    low, high = figures["repair_restores_range"]
    at_the_end = answer("repairable", machines=[{"failures": CAR}], repair_restores=high)
    assert low < 0.2458 < high
    drop = figures["log_likelihood"] - at_the_end["log_likelihood"]
    assert drop == pytest.approx(stats.chi2(1).ppf(0.9) / 2, abs=0.1)


def test_the_off_road_engines():
    file = Path(PUBLIC_LOGS, "off-road-engines", "engines.csv")
    if not file.exists():
        pytest.skip("the public logs are absent")
    machines = [
        {
            key: jobs["hours"][jobs["kind"] == kind].tolist()
            for key, kind in (("failures", "corrective"), ("services", "preventive"))
        }
        for _, jobs in pd.read_csv(file).groupby("engine")
    ]

    figures = answer("repairable", machines=machines)

    assert fitted(figures) == pytest.approx([2.6497, 16240.2, 0.4762, 0.8302, -2112.409], rel=2e-4)
    assert fitted(figures["simpler"]["as_old"]) == pytest.approx([2.1512, 16777.4, 0, 1, -2124.595], rel=1e-4)
    assert fitted(figures["simpler"]["as_new"]) == pytest.approx([1.9750, 13994.1, 1, 1, -2146.702], rel=1e-4)


def test_with_repairs_that_undo_nothing_it_is_the_power_law_up_to_until():
    figures = answer("repairable", machines=[{"failures": CAR, "until": 2000}], repair_restores=0)

    assert figures["shape"] == pytest.approx(len(CAR) / np.log(2000 / np.array(CAR)).sum())
    assert "to_last_job" not in figures["notes"]


@pytest.mark.parametrize(
    "machines",
    [
        [{"until": 500}],
        [{"failures": [100]}],
        [{"failures": [100, 200, 300]}],
        [{"failures": [100, 100, 250], "services": [100]}, {"services": [80]}],
        [{"failures": [1e-9, 1e15]}, {"failures": [3], "until": 1e15}],
    ],
)
def test_thin_records_claim_no_wear(machines):
    figures = answer("repairable", machines=machines)

    assert "off the machine's age" not in figures["verdict"]


def test_times_between_failures_are_not_taken_for_readings_without_a_word():
    assert "out_of_order" in answer("repairable", machines=[{"failures": FIVE}])["notes"]


@pytest.mark.parametrize(
    ("machines", "says"),
    [
        ([{"failures": CAR}, {"failures": [50], "until": 40}], "machine 2 .* before its last job, at 50"),
        ([{}], "machine 1 .* no failures"),
        ([{"failure": [5]}], "failures"),
        ([{"failures": [1] * 6000}] * 2, "12,000"),
    ],
)
def test_a_bad_machine_is_named(machines, says):
    with pytest.raises(InputError, match=says):
        parse_case({"kind": "repairable", "machines": machines})


def test_a_known_shape_gives_the_scale():
    figures = answer("life", times=FIVE, shape=3)

    assert (figures["weibull"]["shape"], figures["weibull"]["scale"]) == (
        3,
        pytest.approx(4320.50, abs=0.005),
    )
    assert figures["b10"] == pytest.approx(stats.weibull_min(3, scale=4320.5).ppf(0.1), rel=1e-5)
    assert figures["scale_low"] == pytest.approx(4320.5 * (10 / stats.chi2(10).ppf(0.9)) ** (1 / 3), rel=1e-5)
    assert figures["notes"] == ["few_failures"]
    assert "shape_disagrees" in answer("life", times=FIVE, shape=0.7)["notes"]


def test_a_known_shape_with_no_failure_gives_a_floor():
    figures = answer("life", running=[1000] * 10, shape=2)

    # At that scale, all ten would survive one time in ten.
    assert stats.weibull_min(2, scale=figures["scale_low"]).sf(1000) ** 10 == pytest.approx(0.1)
    assert figures["weibull"] is None


def test_a_known_shape_with_failures_found_at_inspections():
    def misfit(scale):
        law = stats.weibull_min(2, scale=scale)
        return -np.log(law.cdf(200) - law.cdf(100)) - np.log(law.cdf(50)) - law.logsf(400)

    figures = answer("life", intervals=[[100, 200], [0, 50]], running=[400], shape=2)

    assert figures["weibull"]["scale"] == pytest.approx(optimize.fminbound(misfit, 50, 2000), rel=1e-4)


def test_a_figure_far_beyond_its_data_is_said_to_be():
    times = np.geomspace(0.1, 1300, 28).tolist()

    figures = answer("life", times=times, running=[1400] * 4128)

    assert figures["b10"] > 1e6
    assert (figures["beyond_data"], figures["notes"][0]) == (["b10", "scale", "mtbf"], "beyond_data")
    assert max(row["age"] for row in figures["at"]) == 1400
    assert answer("life", times=FIVE, at=[50_000])["beyond_data"] == ["at"]
