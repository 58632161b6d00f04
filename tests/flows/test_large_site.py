"""What a very large site does to save memory, tried on a small one by lowering each limit."""

import re

import pandas as pd
import pytest

from siyana.analysis import batches
from siyana.domain.schema.frames import rows_of
from siyana.domain.schema.history import JOBS
from siyana.domain.settings import find_settings
from siyana.flows import RunRequest, ingest_step
from siyana.flows.run.analysing import analyse
from siyana.flows.run.exporting import write_exports
from siyana.ingest import texts
from siyana.render.exports import results, tables
from siyana.warehouse.history import building, fetching
from tests.sites import EXAMPLES

SITE = EXAMPLES / "hospital"
SMALL_PIECES = (
    (building, "MOST_JOBS_IN_MEMORY", 100),
    (batches, "LIVES_A_BATCH", 2000),
    (fetching, "_ROWS_AT_ONCE", 700),
    (texts, "_CELLS_A_SEARCH", 300),
    (results, "_ROWS_AT_ONCE", 7),
    (tables, "_ROWS_AT_ONCE", 70),
    (tables, "_WIDE_ROWS_AT_ONCE", 7),
)


def analysed(folder, limits=()):
    request = RunRequest((SITE,), find_settings([SITE]), warehouse=folder / "site.duckdb")
    with pytest.MonkeyPatch.context() as patch:
        for limit in limits:
            patch.setattr(*limit)
        ingest_step(request)
        analysis = analyse(request)
        write_exports(analysis.report, analysis.settings, ["en"], folder)
    return analysis, folder


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return analysed(tmp_path_factory.mktemp("whole"))


def test_a_history_on_disk_and_work_in_pieces_change_nothing(whole, tmp_path):
    (expected, folder), (analysis, _) = whole, analysed(tmp_path, SMALL_PIECES)
    held, jobs = analysis.history.jobs, expected.history.jobs
    assert analysis.history.is_on_disk
    assert not expected.history.is_on_disk
    pd.testing.assert_frame_equal(held[list(JOBS)], jobs)
    pd.testing.assert_frame_equal(rows_of(held, 7), jobs[jobs["machine"] == 7].reset_index(drop=True))
    for name in ("machines", "components", "types"):
        ours, theirs = (getattr(each.report, name) for each in (analysis, expected))
        pd.testing.assert_frame_equal(ours, theirs, rtol=1e-3)
    assert analysis.report.findings == expected.report.findings
    assert [each.asset_id for each in analysis.report.sheets] == [
        each.asset_id for each in expected.report.sheets
    ]

    def content(file):
        text = re.sub(r'(DTSTAMP|SEQUENCE):\w+|"loaded_at":"[^"]*"', "", file.read_text(encoding="utf-8"))
        # DuckDB's threads add in any order, which shows in a sum's last digits.
        return re.sub(r"\d+\.\d+", lambda number: f"{float(number[0]):.6g}", text).splitlines()

    for name in ("machines.csv", "failures.csv", "pm-plan.csv", "pm-calendar.ics", "results.json"):
        assert content(tmp_path / name) == content(folder / name), name
