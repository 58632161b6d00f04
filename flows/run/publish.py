"""Puts a run's files into their folder, all of them or none."""

import hashlib
import shutil
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from ...domain.errors import InputError
from ...domain.own_files import is_output, name_in
from ...domain.schema.outputs import DATA_FILES, RESULTS_FILE
from ..runtime.faults import kind_of

_DRAFT_PREFIX = ".siyana-draft-"
_ABANDONED_AFTER_SECONDS = 3600


def check_folder(folder: Path) -> None:
    """Fails before any work is done where `folder` can never be one."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError("run.out_is_a_file", folder=str(folder), file=str(nearest))


@contextmanager
def publishing(folder: Path, input_hashes: Collection[str] = ()) -> Iterator[Path]:
    """Gives a hidden folder to write in, whose files replace the earlier outputs on success."""
    check_folder(folder)
    # Beside the files it will replace, so that moving them is a rename on one disk.
    home = folder if folder.is_dir() else folder.parent
    draft = home / f"{_DRAFT_PREFIX}{uuid4().hex}"
    try:
        _refuse_to_overwrite_records(folder, input_hashes)
        draft.mkdir(parents=True)
        _remove_abandoned_drafts(home)
        yield draft
        if folder.is_dir():
            _exchange(draft, folder)
        else:
            draft.rename(folder)
    except OSError as error:
        cause = error.strerror or str(error)
        raise kind_of(error)("run.cannot_write", folder=str(folder), cause=cause) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _refuse_to_overwrite_records(folder: Path, input_hashes: Collection[str]) -> None:
    for file in (folder / name_in(folder, name) for name in DATA_FILES):
        if file.is_file() and hashlib.sha256(file.read_bytes()).hexdigest() in input_hashes:
            raise InputError("run.would_overwrite_records", file=str(file))


def _remove_abandoned_drafts(home: Path) -> None:
    for draft in home.glob(f"{_DRAFT_PREFIX}*"):
        try:
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                shutil.rmtree(draft)
        except OSError:
            continue


def _exchange(draft: Path, folder: Path) -> None:
    """Other files stay. The results file leaves first and arrives last, so it marks a whole set."""
    written = sorted((file.name for file in draft.iterdir()), key=lambda name: name == RESULTS_FILE)
    fresh = {name_in(folder, name): draft / name for name in written}
    holds_earlier_run = (folder / RESULTS_FILE).is_file()
    stale = [
        file.name
        for file in folder.iterdir()
        if file.is_file() and (file.name in fresh or (holds_earlier_run and is_output(file)))
    ]
    aside = draft / "replaced"
    aside.mkdir()
    moves = [(folder / name, aside / name) for name in sorted(stale, key=lambda name: name != RESULTS_FILE)]
    moves += [(file, folder / name) for name, file in fresh.items()]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except BaseException:
        # On Windows a file that is open in Excel cannot be moved.
        for source, target in reversed(done):
            target.rename(source)
        raise
