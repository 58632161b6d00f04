"""Ids in the log or the ledger that are another way of writing a machine's own."""

import re
from collections import defaultdict
from collections.abc import Iterator

from ...domain.text import fold
from ..sql import Connection, put

_ARABIC = re.compile("[\u0621-\u064a]")
_HAMZAS = str.maketrans("ؤئ", "وي", "ء")
_WORDS = re.compile(r"\d+|[^\W\d_]+")

_Words = tuple[str, ...]


def put_aliases(connection: Connection) -> None:
    """An id that the register lacks is taken for a machine only when it fits no other."""
    unlisted = connection.execute(
        "SELECT asset_key, asset_id FROM mentions ANTI JOIN register USING (asset_key)"
        " ORDER BY in_log DESC, times DESC, asset_id"
    ).fetchall()
    called: dict[_Words, set[str]] = defaultdict(set)
    if unlisted:
        for key, *names in connection.execute(
            "SELECT asset_key, asset_id, name, name_ar FROM register"
        ).fetchall():
            for words in _ways_to_write(*names):
                called[words].add(key)
    aliases = []
    for key, text in unlisted:
        words = _words(text)
        if words not in called and _ARABIC.search(text):
            called[words].add(key)  # the commonest spelling, which the others then join
        elif len(called.get(words, ())) == 1:
            aliases.append({"asset_key": key, "meant_key": min(called[words])})
    put(connection, "aliases", {"asset_key": "VARCHAR", "meant_key": "VARCHAR"}, aliases)


def _ways_to_write(asset_id: str, *names: str | None) -> Iterator[_Words]:
    own = _words(asset_id)
    if _ARABIC.search(asset_id):
        yield own
    for name in filter(None, (_words(name or "") for name in names)):
        yield from (own + name, name + own)
        # A name such as "7" could as well be another machine's number.
        if not all(word.isdigit() for word in name):
            yield name


def _words(text: str) -> _Words:
    return tuple(_WORDS.findall(fold(text).translate(_HAMZAS)))
