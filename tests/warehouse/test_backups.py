"""Damage, backups and `siyana restore`."""

import shutil

import duckdb
import pytest

from siyana.domain.errors import InputError
from siyana.domain.month import Month
from siyana.warehouse import deliveries, list_loads, open_warehouse
from siyana.warehouse.database import back_up_month
from siyana.warehouse.storage.backups import backups_of
from siyana.warehouse.storage.restoring import restore_warehouse
from tests.warehouse.builders import job, store, table

HEADERS, BLOCK = 3 * 4096, 256 * 1024


@pytest.fixture(scope="module")
def four_months(tmp_path_factory):
    file = tmp_path_factory.mktemp("kept") / "site.duckdb"
    for number in (1, 2, 3, 4):
        with open_warehouse(file) as warehouse:
            store(warehouse, table(f"{number}.csv", [job("A", f"2024-0{number}-01")]))
        assert back_up_month(file, Month(2024, number)) == []
    return file


@pytest.fixture
def file(four_months, tmp_path):
    return shutil.copytree(four_months.parent, tmp_path / "site") / four_months.name


def overwrite(file, *offsets):
    with file.open("r+b") as stream:
        for offset in offsets:
            stream.seek(offset)
            stream.write(bytes(range(1, 65)))


def every_block(file):
    return range(HEADERS + 100, file.stat().st_size, BLOCK)


def loads_in(file):
    with open_warehouse(file, create=False) as warehouse:
        return len(list_loads(warehouse))


def test_the_last_three_months_are_kept(file):
    assert [loads_in(backup) for backup in backups_of(file)] == [4, 3, 2]


@pytest.mark.parametrize(
    "harm",
    [
        lambda file: overwrite(file, *every_block(file)),
        lambda file: overwrite(file, 0),
        lambda file: overwrite(file, 4096, 8192),
        lambda file: file.write_bytes(file.read_bytes()[:20_000]),
        lambda file: file.write_bytes(b""),
    ],
    ids=["blocks", "first bytes", "headers", "cut short", "emptied"],
)
def test_damage_is_named_and_one_command_mends_it(siyana, file, harm):
    harm(file)
    damaged = file.read_bytes()

    refused = siyana("loads", "--warehouse", file)
    assert (refused.code, "siyana restore" in refused.err, file.read_bytes()) == (2, True, damaged)

    assert "site.2024-04-backup.duckdb" in siyana("restore", "--warehouse", file).out
    assert loads_in(file) == 4
    assert [aside.read_bytes() for aside in file.parent.glob("site.replaced-*")] == [damaged]


def test_damage_in_any_block_is_harmless_or_never_becomes_a_backup(file):
    sound, found = file.read_bytes(), set()
    for offset in every_block(file):
        file.write_bytes(sound)
        overwrite(file, offset)
        try:
            assert back_up_month(file, Month(2024, 4)) == []
        except InputError as error:
            found.add(error.finding.code)
        with duckdb.connect() as reader:
            reader.execute(f"ATTACH '{backups_of(file)[0]}' AS kept (READ_ONLY)")
            reader.execute("COPY FROM DATABASE kept TO memory")
            assert reader.sql("SELECT count(*) FROM job_rows").fetchall() == [(4,)]
    assert found == {"warehouse.damaged"}


def test_a_damaged_backup_is_passed_over_and_with_none_left_nothing_changes(file):
    newest, *older = backups_of(file)
    overwrite(newest, *every_block(newest))
    older[-1].touch()
    file.unlink()

    assert restore_warehouse(file).passed_over == (newest,)
    assert loads_in(file) == 3

    for each in (file, *older):
        each.write_bytes(b"")
    with pytest.raises(InputError, match="No backup of"):
        restore_warehouse(file)
    assert not list(file.parent.glob("site.replaced-*"))


def test_a_sound_warehouse_is_replaced_only_by_a_named_backup(siyana, file):
    assert "not damaged" in siyana("restore", "--warehouse", file).err
    assert siyana("restore", "--warehouse", file, "--from", backups_of(file)[-1]).code == 0
    assert [loads_in(each) for each in (file, *file.parent.glob("site.replaced-*"))] == [2, 4]


def test_a_deleted_warehouse_is_begun_again_only_if_it_delivered_nothing(file):
    file.unlink()
    with open_warehouse(file) as warehouse:
        deliveries.record_attempt(warehouse, deliveries.Attempt("2024-04", "report", "a@example.org", "sent"))
    back_up_month(file, Month(2024, 4))
    assert loads_in(file.with_name("site.earlier-backup.duckdb")) == 4

    file.unlink()
    with pytest.raises(InputError, match="siyana restore"), open_warehouse(file):
        pass


def test_a_file_keeps_the_storage_version_of_duckdb_1_2(file):
    with duckdb.connect(file, read_only=True) as connection:
        ((tags,),) = connection.sql("SELECT tags FROM duckdb_databases() WHERE path IS NOT NULL").fetchall()
    assert tags["storage_version"] == "v1.2.0+"
