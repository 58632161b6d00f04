"""Finds the part in each description: the head of the likeliest run of naming words.

A run is a stretch of words that are no verb, symptom, place or filler. Its head is its last word in English,
and its first in Arabic and French.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...domain.parts.lexicon import Role
from .tokens import Numbers, Tokens

Flags = NDArray[np.bool_]
NONE = -1
VAGUE_SYMPTOMS = ("not_working", "fault")
_ACTS = (Role.SYMPTOM, Role.REPLACE, Role.WORK)
# An unlisted word that stands apart in this many texts, and this share of its own, is a name or a tag.
_TAG_TEXTS, _TAG_SHARE = 3, 0.3


@dataclass(frozen=True)
class Reading:
    """For each description, places in `Tokens.terms`, or NONE."""

    head: Numbers
    which: Numbers  # the word beside the head: "oil" in "oil filter"
    symptom: Numbers


def read(tokens: Tokens, texts: int) -> Reading:
    roles = np.array([term.role for term in tokens.terms], np.int8)
    kept = roles[tokens.term] != Role.LINK
    term, text, head_first = tokens.term[kept], tokens.text[kept], tokens.head_first[kept]
    role = roles[term]
    role[(role == Role.UNKNOWN) & (_before(role, text) == Role.NEGATION)] = Role.OTHER
    inside = (role == Role.OTHER) & (_before(role, text) <= Role.GENERIC) & ~head_first
    kept = ~(inside & (_after(role, text) == Role.PART))
    term, text, head_first, role = term[kept], text[kept], head_first[kept], role[kept]
    acted_on = np.zeros(texts, bool)
    acted_on[text[np.isin(role, _ACTS)]] = True
    symptom = _symptoms(tokens, term, text, role, texts)
    leaks = np.array([each.role == Role.SYMPTOM and each.name == "leak" for each in tokens.terms] + [False])

    runs = _Runs(role, text, head_first)
    if (tags := _tags(runs, term, role, len(roles))).any():
        role[tags[term]] = Role.PLACE
        runs = _Runs(role, text, head_first)
    term, role = term[runs.tokens], role[runs.tokens]
    learned = np.zeros(len(roles), bool)
    learned[term[runs.outermost[runs.framed]]] = True

    is_thing = (role == Role.PART) | ((role == Role.UNKNOWN) & learned[term])
    is_thing |= (role == Role.FLUID) & ~leaks[symptom][runs.text][runs.run]
    is_thing |= (role == Role.GENERIC) & (runs.inward != NONE)
    strong = runs.nearest_head(is_thing)
    head = np.where(strong != NONE, strong, runs.nearest_head(np.isin(role, (Role.FLUID, Role.FUNCTION))))
    guess = runs.nearest_head((role == Role.UNKNOWN) & acted_on[runs.text][runs.run])
    guessed, head = head == NONE, np.where(head == NONE, guess, head)
    own = np.array([each.from_settings for each in tokens.terms])[term[head]]
    sure = (strong != NONE) & ((role[head] == Role.PART) | runs.framed)
    doubt = np.select([own, sure & runs.replaced, sure, strong != NONE, ~guessed], [0, 1, 2, 3, 4], 5)
    best = _least(runs.text, np.where(head == NONE, NONE, doubt), texts)

    chosen = np.append(head, NONE)[best]
    term = np.append(term, np.int32(NONE))
    return Reading(term[chosen], term[np.append(runs.inward, NONE)[chosen]], symptom)


class _Runs:
    """`tokens` picks the naming words out of all; `run` and `inward` go with those, the rest with runs."""

    def __init__(self, role: NDArray[np.int8], text: Numbers, head_first: Flags) -> None:
        naming = role <= Role.GENERIC
        opens = naming & (_before(role, text) > Role.GENERIC)
        opens[1:] |= naming[1:] & (head_first[1:] != head_first[:-1])
        self.tokens = np.flatnonzero(naming).astype(np.int32)
        self.run = np.cumsum(opens[naming], dtype=np.int32) - 1
        self.first = np.flatnonzero(opens[naming]).astype(np.int32)
        self.last = np.append(self.first[1:], np.int32(len(self.tokens)))[: len(self.first)] - 1
        begins, ends = self.tokens[self.first], self.tokens[self.last]
        self.text, self.head_first = text[begins], head_first[begins]
        self.outermost = np.where(self.head_first, self.first, self.last)
        self.inward = (
            np.arange(len(self.tokens), dtype=np.int32)
            + np.where(self.head_first, 1, -1).astype(np.int8)[self.run]
        )
        self.inward[np.where(self.head_first, self.last, self.first)] = NONE

        counted = role != Role.PLACE
        place = np.cumsum(counted, dtype=np.int32) - 1
        role, text = role[counted], text[counted]
        self.before, after = (
            _before(role, text)[place[begins]],
            _after(role, text)[place[ends]],
        )
        self.replaced = self.before == Role.REPLACE
        # Something is done to it, or is wrong with it.
        self.framed = np.isin(self.before, _ACTS) | np.isin(after, (*_ACTS, Role.NEGATION))

    def nearest_head(self, wanted: Flags) -> Numbers:
        """In each run, the wanted word that is nearest to the head's end."""
        at = np.flatnonzero(wanted).astype(np.int32)
        run = self.run[at]
        changes = np.diff(run, prepend=-1, append=-1) != 0
        picked = np.where(self.head_first[run], changes[:-1], changes[1:])
        found = np.full(len(self.first), NONE, np.int32)
        found[run[picked]] = at[picked]
        return found


def _tags(runs: _Runs, term: Numbers, role: NDArray[np.int8], terms: int) -> Flags:
    """Unlisted words that trail texts which have named their part already: a contractor, a site's code."""
    term, role = term[runs.tokens], role[runs.tokens]
    has_part = runs.nearest_head(role == Role.PART) != NONE
    same_text = np.diff(runs.text, prepend=-1, append=-1) == 0
    trailing = (runs.first == runs.last) & same_text[:-1] & ~same_text[1:] & np.roll(has_part, 1)
    trailing &= (role[runs.first] == Role.UNKNOWN) & (runs.before == Role.SYMPTOM)
    apart = np.bincount(term[runs.first[trailing]], minlength=terms)
    return (apart >= _TAG_TEXTS) & (apart >= _TAG_SHARE * np.bincount(term, minlength=terms))


def _symptoms(tokens: Tokens, term: Numbers, text: Numbers, role: NDArray[np.int8], texts: int) -> Numbers:
    """The first that says what is wrong. A bare "not" says that something does not work."""
    names = [each.name if each.role == Role.SYMPTOM else None for each in tokens.terms]
    vagueness = np.array([VAGUE_SYMPTOMS.index(name) + 1 if name in VAGUE_SYMPTOMS else 0 for name in names])
    at = np.flatnonzero((role == Role.SYMPTOM) | (role == Role.NEGATION))
    said = np.where(role[at] == Role.NEGATION, names.index("not_working"), term[at])
    return np.append(said, NONE).astype(np.int32)[_least(text[at], vagueness[said], texts)]


def _least(text: Numbers, doubt: NDArray[np.integer], texts: int) -> Numbers:
    """For each text, the first of its candidates with the least doubt. A doubt of NONE is no candidate."""
    best = np.full(texts, NONE, np.int32)
    for level in range(doubt.max(initial=0), -1, -1):
        at = np.flatnonzero(doubt == level)
        at = at[np.diff(text[at], prepend=-1) != 0]
        best[text[at]] = at
    return best


def _before(role: NDArray[np.int8], text: Numbers) -> NDArray[np.int8]:
    """The role of the word before each, within its text."""
    found = np.full(len(role), Role.STOP, np.int8)
    np.copyto(found[1:], role[:-1], where=text[1:] == text[:-1])
    return found


def _after(role: NDArray[np.int8], text: Numbers) -> NDArray[np.int8]:
    return _before(role[::-1], text[::-1])[::-1]
