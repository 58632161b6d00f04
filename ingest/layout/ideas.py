"""A header as the ideas in its words: Durée d'arrêt (h) and DOWNTIME_HRS both speak of a stop, in hours."""

import re
from collections import defaultdict
from functools import cache, lru_cache
from typing import NamedTuple

from ..values.money import money_unit
from ..values.units import duration_unit
from ..vocabulary import nearest_word, phrases_in, spellings, word_key, words_of

LONGEST_HEADER = 120
BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_SHORT_PARTS = frozenset({"id", "no", "nr", "dt", "wo", "pm", "eq"})
_ARABIC_PREFIX = re.compile(r"^(بال|لل|وال|و|ب)(?=\w{3})")


class Word(NamedTuple):
    ideas: frozenset[str]  # none for a word that no language file knows
    is_misspelt: bool = False


_FILLER = Word(frozenset({"filler"}))


@cache
def _lexicon() -> dict[str, frozenset[str]]:
    ideas: dict[str, set[str]] = defaultdict(set)
    for word, idea in spellings("header"):
        ideas[word_key(word) or word].add(idea)
    return {key: frozenset(each) for key, each in ideas.items()}


def _known(key: str) -> frozenset[str]:
    ideas = _lexicon().get(key, frozenset())
    if unit := duration_unit(key):
        ideas |= {"unit", unit}
    if not ideas and key.isdigit():
        return _FILLER.ideas | {"money"} if money_unit(key) else _FILLER.ideas
    return ideas or frozenset({"money"} if money_unit(key) not in (None, (1, "")) else ())


@lru_cache(maxsize=16384)
def _parts(key: str, most: int = 4) -> tuple[Word, ...] | None:
    """The known words that are run together in ACTFINISH or Ausfalldauer, with any endings between them."""
    lexicon = _lexicon()
    for length in range(len(key), 1, -1):
        head, rest = key[:length], key[length:]
        ideas = _known(head) if length > 2 and duration_unit(head) else lexicon.get(head)
        if not ideas or "filler" in ideas or (length < 3 and head not in _SHORT_PARTS):
            continue
        if not rest or (length > 2 and "filler" in lexicon.get(rest, ())):
            return (Word(ideas),)
        for tail in (rest, rest[1:]) if rest[0] in "sn" else (rest,):
            if most > 1 and (others := _parts(tail, most - 1)):
                return (Word(ideas), *others)
    return None


def _read(phrase: str) -> tuple[Word, ...]:
    key = phrase.replace(" ", "")
    if ideas := _known(key) or _known(_ARABIC_PREFIX.sub("", key)):
        return (Word(ideas),)
    if parts := _parts(key):
        return parts
    near = nearest_word("header", key)
    return (Word(_lexicon()[near], is_misspelt=True) if near else Word(frozenset()),)


@lru_cache(maxsize=16384)
def read_header(header: str) -> tuple[Word, ...]:
    """An unknown word between brackets is a remark, and is left out."""
    if len(header) > LONGEST_HEADER:
        return (Word(frozenset()),)
    text = re.sub(r"(?i)\b[dmy]{1,4}([-/.][dmy]{1,4}){2}\b|\bh+:mm(:ss)?\b", " ", header.replace("#", " no "))
    remarks = {word for remark in BRACKETS.findall(text) for word in words_of(remark)}
    read = ((phrase, word) for phrase, _ in phrases_in("header", text) for word in _read(phrase))
    return tuple(word for phrase, word in read if word.ideas or phrase not in remarks)


@lru_cache(maxsize=16384)
def ideas_of(header: str) -> frozenset[str]:
    return frozenset().union(*(word.ideas for word in read_header(header))) - {"filler"}


def speaks_only_of(header: str, ideas: frozenset[str]) -> bool:
    """Words that are unknown, or mere fillers, speak of nothing."""
    return all(not word.ideas or word.ideas & (ideas | {"filler"}) for word in read_header(header))


def idea_set(written: str) -> frozenset[str]:
    return frozenset(written.split())
