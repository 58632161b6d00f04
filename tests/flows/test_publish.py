import hashlib
from pathlib import Path

import pytest

from siyana.domain.errors import InputError, PassingError
from siyana.flows.run.publish import publishing

EARLIER = {"results.json": "old", "machines.csv": "old", "report-ar.pdf": "old", "notes.txt": "mine"}


def contents(folder):
    return {file.name: file.read_text() for file in folder.iterdir()}


def publish(folder, hashes=()):
    with publishing(folder, hashes) as draft:
        for name in ("results.json", "machines.csv"):
            (draft / name).write_text("new")


@pytest.fixture
def used(tmp_path):
    for name, text in EARLIER.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_failure_leaves_no_folder(tmp_path):
    with pytest.raises(ZeroDivisionError), publishing(tmp_path / "out") as draft:
        (draft / "machines.csv").write_text(str(1 / 0))
    assert list(tmp_path.iterdir()) == []


def test_stale_outputs_go_and_other_files_stay(used):
    publish(used)
    assert contents(used) == {"results.json": "new", "machines.csv": "new", "notes.txt": "mine"}


@pytest.mark.parametrize("failing_move", range(5))
def test_a_file_that_will_not_move_leaves_the_earlier_set(used, monkeypatch, failing_move):
    moves, rename = iter(range(100)), Path.rename

    def rename_unless_open(source, target):
        if next(moves) == failing_move:
            error = PermissionError(13, "in use by another program")
            error.winerror = 32
            raise error
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", rename_unless_open)
    with pytest.raises(PassingError, match="in use"):
        publish(used)
    assert contents(used) == EARLIER


def test_a_register_named_like_an_output_is_not_overwritten(used):
    with pytest.raises(InputError, match=r"machines\.csv"):
        publish(used, {hashlib.sha256(b"old").hexdigest()})
    assert contents(used) == EARLIER


def test_a_log_named_like_a_newer_output_is_kept_and_read_again(siyana, tmp_path):
    log = "asset_id,start\nP-1,2025-01-04\nP-1,2025-02-19\n"
    for more, failures in (("", 2), ("P-1,2025-02-25\n", 3)):
        (tmp_path / "failures.csv").write_text(log + more)
        assert siyana("run", tmp_path, "--out", tmp_path, "--no-pdf").code == 0
        assert (tmp_path / "failures.csv").read_text() == log + more
        assert len((tmp_path / "siyana-failures.csv").read_text("utf-8").splitlines()) == 1 + failures
