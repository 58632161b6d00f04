"""The machines that a site's registers list, for telling which column of a log names them."""

from collections.abc import Iterable, Iterator, Sequence, Set
from contextlib import suppress
from functools import cached_property
from typing import Any

from ..domain.errors import InputError
from ..domain.settings.sources import Source
from ..domain.text import id_key
from .discovery import Found, combined
from .files import source_for
from .formats import SUFFIXES, read_grids
from .layout.sheets import find_tables
from .remedies import Origin
from .texts import pc, shown

_LARGEST_REGISTER_BYTES = 20_000_000


class Registered(Set[str]):
    """The `id_key` of each id and name. Few logs need it, so the files are read on its first use."""

    def __init__(self, files: Sequence[tuple[Found, list[Source]]]) -> None:
        self._files = files
        self.uses = 0

    @property
    def _keys(self) -> frozenset[str]:
        self.uses += 1
        return self._read

    @cached_property
    def _read(self) -> frozenset[str]:
        cells = (cell for file, sources in self._files for cell in _machines_in(file, sources))
        return frozenset(id_key(shown(cell)) for cell in cells) - {""}

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    @classmethod
    def _from_iterable(cls, it: Iterable[Any]) -> frozenset[Any]:
        return frozenset(it)


def _machines_in(file: Found, sources: list[Source]) -> Iterator[str]:
    """A file that cannot be read is left to say so in its own turn."""
    origin, grids = Origin(file.name), []
    with suppress(InputError, OSError):
        is_table = file.is_named or file.path.suffix.lower() in SUFFIXES
        if is_table and file.path.stat().st_size <= _LARGEST_REGISTER_BYTES:
            grids, _ = read_grids(file.path, origin, combined([each for each in sources if not each.sheet]))
    for grid in grids:
        source = source_for(grid, sources)
        with suppress(InputError):
            sheets = [] if source.ignore else find_tables(grid, origin, source)
            for sheet in sheets if isinstance(sheets, list) else ():
                picks = sheet.binding.picks if sheet.binding.table == "assets" else {}
                for pick in (
                    pick for name in ("asset_id", "name", "name_ar") for pick in picks.get(name, ())
                ):
                    yield from pc.unique(sheet.body.columns[pick[0]]).to_pylist()
