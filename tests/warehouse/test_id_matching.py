import pytest

from siyana.warehouse import near_misses

REGISTER = ["VENT-01", "VENT-10", "PUMP-12", "007", "مضخة-3", "CT-2", "Boiler", "PUMP-A"]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("VENT 1", "VENT-01"),
        ("vent01", "VENT-01"),
        ("VENT-O1", "VENT-01"),
        ("VNET-10", "VENT-10"),
        ("PUMPS-12", "PUMP-12"),
        ("7", "007"),
        ("7.0", "007"),
        ("مضخه ٣", "مضخة-3"),
        ("Boilr", "Boiler"),
    ],
)
def test_a_near_miss_names_the_id_that_was_meant(written, meant):
    (finding,) = near_misses([written], REGISTER)
    assert (finding.code, finding.asset_id, finding.values) == (
        "history.near_miss",
        written,
        {"nearest": meant},
    )


def test_other_machines_are_only_unlisted():
    (finding,) = near_misses(["PUMP-13", "MR-2", "PUMP-B", " vent-٠١"], REGISTER)
    assert finding.values == {"count": 3, "ids": ["MR-2", "PUMP-13", "PUMP-B"]}
    assert near_misses(["PUMP-13"], []) == ()
