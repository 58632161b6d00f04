import pytest

from tests.ingest.helpers import GOOD_JOBS


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "jobs.csv").write_text(f"Machine,Reported,Closed,Cost,Shift\n{GOOD_JOBS}M11,soon,,5\n")
    return tmp_path


def test_it_shows_columns_span_counts_and_problems_and_stores_nothing(siyana, folder):
    (folder / "siyana.toml").write_text('[site]\nwarehouse = "site.duckdb"')
    result = siyana("check", folder)
    assert result.code == 0
    for expected in (
        "Reported → start",
        "Shift: not used",
        "21 read = 20 usable + 1 set aside",
        "2024-01-11 to 2024-01-30",
        "Corrective jobs: 20",
        "Total cost: 100.00",
        "Row 22 is set aside. Start is “soon”",
    ):
        assert expected in result.out
    assert sorted(path.name for path in folder.iterdir()) == ["jobs.csv", "siyana.toml"]


def test_it_speaks_arabic(siyana, folder):
    out = siyana("check", folder, "--lang", "ar").out
    assert "استُبعد الصف" in out and "set aside" not in out


def test_it_goes_through_every_file_and_exits_2_if_any_is_unusable(siyana, folder):
    (folder / "a.csv").write_text("Tag,Failure date\nM,03/04/2024")
    (folder / "z.xlsx").write_bytes(b"PK\x03\x04")
    result = siyana("check", folder)
    assert result.code == 2
    assert 'date_order = "dmy"' in result.err and "z.xlsx is damaged" in result.err
    assert "Tag → asset_id" in result.out and "20 usable" in result.out and "One problem" in result.out


def test_it_names_ids_that_nearly_match_the_register(siyana, folder):
    (folder / "register.csv").write_text("asset_id,asset_type\nM-11,pump")
    assert any("M11" in line and "M-11" in line for line in siyana("check", folder).out.splitlines())


def test_a_long_list_is_cut_short_unless_all_are_asked_for(siyana, tmp_path):
    (tmp_path / "jobs.csv").write_text("asset_id,start,end,cost\n" + GOOD_JOBS * 5 + "M,soon,,\n" * 23)
    assert "3 more" in siyana("check", tmp_path).out
    assert siyana("check", tmp_path, "--all").out.count("is set aside") == 23
