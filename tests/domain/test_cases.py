import pytest

from siyana.domain.cases import parse_case
from siyana.domain.errors import InputError
from siyana.domain.i18n.language import Language

LIFE = {"kind": "life", "times": [1, 2, 3]}
AGE = {"kind": "age-replacement", "planned_cost": 1, "failure_cost": 5}
GROUP = {"kind": "group-replacement", "items": 9, "individual_cost": 3, "group_cost": 9}
MACHINE = {"price": 100, "running_costs": [1, 2, 3]}
ECONOMIC = {"kind": "economic-life", **MACHINE}
PLAN = {"kind": "replacement-plan", **MACHINE, "age": 1, "years": 5}
OPTIONS = {"kind": "alternatives", "years": 5}
CREW = {
    "kind": "repair-crew",
    "failure_rate": 1,
    "repair_rate": 1,
    "downtime_cost_per_hour": 1,
    "wage_per_day": 1,
}

BAD_CASES = [
    ({}, "kind is missing"),
    ({"kind": "economic_life"}, "Did you mean economic-life?"),
    ({"kind": ["life"]}, "Did you mean life?"),
    ({"kind": "life", "time": [1]}, "time is not a known key. Did you mean times?"),
    (LIFE | {"times": []}, "times has no life"),
    (LIFE | {"times": [1, -2]}, "times[2] is -2. Set it to 0 or more"),
    (LIFE | {"times": [1, True]}, "times[2] is not a yes-or-no"),
    (LIFE | {"times": [float("nan")]}, "times[1] is nan"),
    (LIFE | {"times": 5}, "times is 5. Write it as a list"),
    (LIFE | {"times": [1e-300]}, "times[1] is 1e-300, too small"),
    (LIFE | {"times": [1] * 100_001}, "times has 100,001 entries"),
    (LIFE | {"intervals": [[5, 2]]}, "intervals[1] is not an interval"),
    (LIFE | {"intervals": [2, 5]}, "intervals[1] is not an interval"),
    (LIFE | {"method": "moments", "running": [4]}, "Set method to maximum_likelihood"),
    (LIFE | {"method": "guess"}, "rank_regression"),
    (AGE, "add one of these keys: shape, hazard"),
    (AGE | {"shape": 2}, "shape needs scale"),
    (AGE | {"shape": 2, "scale": 1, "hazard": [1]}, "cannot be used together: shape, hazard"),
    (AGE | {"hazard": [0.1, 1.2]}, "hazard[2] is 1.2"),
    (GROUP | {"failure_probability": [0.5, 0.49]}, "failure_probability adds up to 0.99"),
    (GROUP | {"cumulative_failure": [0.5, 0.4, 1]}, "cumulative_failure falls at entry 2"),
    (GROUP | {"cumulative_failure": [0.5, 0.9]}, "cumulative_failure ends at 0.9"),
    (GROUP | {"failure_counts": [0, 0]}, "failure_counts are all zero"),
    (GROUP | {"failure_counts": [1], "group_cost_per_item": 1}, "group_cost, group_cost_per_item"),
    (GROUP | {"failure_counts": [1], "repair_cost": 1}, "repair_cost needs life_after_repair"),
    (GROUP | {"failure_counts": [1], "items": 2.5}, "items is 2.5. Write it as a whole number"),
    (ECONOMIC | {"price": -5}, "price is -5. Set it to 0 or more"),
    (ECONOMIC | {"rate": 13}, "10% is 0.10"),
    (ECONOMIC | {"running_costs": []}, "running_costs is empty"),
    (ECONOMIC | {"resale": [5, 4]}, "resale has length 2 but running_costs has length 3"),
    (ECONOMIC | {"resale": [5, 4, 3, 2]}, "resale has length 4"),
    (ECONOMIC | {"resale": [5, -4, 3]}, "resale[2] is -4"),
    (ECONOMIC | {"resale": "some"}, "resale is some"),
    (ECONOMIC | {"extend_to": 2}, "extend_to is less than the 3 years"),
    (ECONOMIC | {"extend_to": 10**9}, "extend_to is 1000000000. Set it to 200 or less"),
    (ECONOMIC | {"running_costs": [1], "extend_to": 9}, "a trend needs two"),
    (
        ECONOMIC | {"running_costs": [0, 1], "extend_to": 9, "cost_trend": "growth"},
        "Set cost_trend to linear",
    ),
    (ECONOMIC | {"challenger": MACHINE}, "challenger needs age"),
    (ECONOMIC | {"challenger": MACHINE, "age": 3}, "age is 3, but the costs stop at year 3"),
    (ECONOMIC | {"challenger": MACHINE | {"resale": [1]}, "age": 1}, "challenger.resale has length 1"),
    (ECONOMIC | {"challenger": MACHINE | {"prise": 1}, "age": 1}, "Did you mean price?"),
    (PLAN | {"age": 4}, "age is 4"),
    (PLAN | {"years": 0}, "years is 0"),
    (OPTIONS | {"options": {}}, "options must list"),
    (OPTIONS | {"options": {"a": []}}, "options.a is empty"),
    (OPTIONS | {"options": {"a": [{"salvge": 1}]}}, "Did you mean salvage?"),
    (OPTIONS | {"options": {"a": [{"start": 5}]}}, "options.a[1].start is not within the study"),
    (CREW, "machines is missing"),
    (CREW | {"machines": 10**7}, "Set it to 100000 or less"),
    (CREW | {"machines": 4, "repair_rate": 0}, "repair_rate is 0"),
]


@pytest.mark.parametrize(("case", "message"), BAD_CASES, ids=[message for _, message in BAD_CASES])
def test_a_bad_case_names_its_key_and_remedy(case, message):
    with pytest.raises(InputError) as raised:
        parse_case(case, "pump.toml")

    assert message in str(raised.value)
    assert "pump.toml" in Language("ar").finding(raised.value.finding)


def test_rounded_chances_are_scaled_to_a_whole():
    case = parse_case(GROUP | {"failure_probability": [0.333] * 3})

    assert case.chances == pytest.approx([1 / 3] * 3)
