"""From a word as typed to the word that was meant: endings, abbreviations and misspellings."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence

import numpy as np
from rapidfuzz.distance import OSA, Prefix
from rapidfuzz.process import cdist

from ...domain.parts.lexicon import is_arabic

# A word that the site uses this often, and this many times more than another, can be what the other meant.
_SITE_WORD_USES, _MORE_USED = 5, 4
_MOST_SITE_WORDS = 2000
_TWO_SLIPS_LETTERS, _ANY_SLIP_LETTERS, _CUT_SHORT_LETTERS = 9, 7, 5
_VOWELS = re.compile("(?<=.)[aeiouyاويه]")
_DOUBLED = re.compile(r"(.)\1")
_ARABIC_ENDINGS = (
    ("ات", ""),
    ("ات", "ه"),
    ("ه", ""),
    ("ين", ""),
    ("ان", ""),
    ("تين", "ه"),
    ("ها", ""),
    ("ت", ""),
)
# "And", "with" and "for" are written as part of the next word.
ARABIC_PREFIXES = ("وال", "بال", "فال", "لل", "و", "ب", "ل")


def singular(word: str) -> str:
    if len(word) < 4 or not word.endswith("s") or word.endswith(("ss", "us", "is", "ics")):
        return word
    if word.endswith("ies"):
        return word[:-3] + "y"
    return word[:-2] if word.endswith(("ches", "shes", "xes", "sses")) else word[:-1]


def base_form(word: str, known: Container[str], verbs: Container[str]) -> str | None:
    """The listed word of which this is a plural, a feminine or a tense."""
    if word in known:
        return word
    if is_arabic(word):
        stems = [word[: -len(end)] + instead for end, instead in _ARABIC_ENDINGS if word.endswith(end)]
        stems.append(word.removeprefix("ال"))
        return next((stem for stem in stems if len(stem) > 2 and stem in known), None)
    for stem in (singular(word), word.removesuffix("s")):
        if len(stem) > 1 and stem in known:
            return stem
    stems = [*_verb_stems(word)]
    if word.startswith("re"):
        stems += [word[2:], *_verb_stems(word[2:])]
    return next((stem for stem in stems if len(stem) > 1 and stem in verbs), None)


def _verb_stems(word: str) -> Iterator[str]:
    for ending in ("ing", "ed"):
        if word.endswith(ending) and len(stem := word[: -len(ending)]) > 1:
            yield from (stem, stem + "e", stem[:-1] + "y" if stem[-1] == "i" else stem)
            if stem[-1] == stem[-2]:
                yield stem[:-1]
    if word.endswith(("ee", "ees")):  # French feminines
        yield word.rstrip("s")[:-1]


def corrections(unknown: Mapping[str, int], listed: Mapping[str, int]) -> dict[str, str]:
    """What each unknown word is a slip for: a listed word, or one that the site uses much more.

    Both give how often the site uses each word. A slip keeps the first letter.
    """
    common = sorted((word for word in unknown if unknown[word] >= _SITE_WORD_USES), key=lambda w: -unknown[w])
    uses = {**listed, **{word: unknown[word] for word in common[:_MOST_SITE_WORDS]}}
    targets, typed = _by_initial([word for word in uses if len(word) > 3]), _by_initial(list(unknown))
    meant: dict[str, str] = {}
    for initial in typed.keys() & targets.keys():
        words, candidates = typed[initial], targets[initial]
        slips = cdist(words, candidates, scorer=OSA.distance, score_cutoff=2, dtype=np.int8)
        allowed = np.array([1 + (len(word) >= _TWO_SLIPS_LETTERS) for word in words])
        options = defaultdict(list)
        for row, column in np.argwhere((slips > 0) & (slips <= allowed[:, None])).tolist():
            word, target = words[row], candidates[column]
            outnumbered = uses[target] >= _MORE_USED * unknown[word]
            if (outnumbered or target in listed) and _is_slip(word, target, outnumbered):
                options[word].append(
                    (
                        slips[row, column],
                        target not in listed,
                        -uses[target],
                        -Prefix.similarity(word, target),
                        column,
                    )
                )
        meant |= {word: candidates[min(found)[-1]] for word, found in options.items()}
    meant = _abbreviations([word for word in unknown if word not in meant], listed) | meant
    return {word: meant.get(target, target) for word, target in meant.items()}


def _is_slip(word: str, target: str, outnumbered: bool) -> bool:
    """Short words are one letter from many real ones, so they need a likelier kind of slip."""
    if len(word) < 4:
        return False
    if sorted(word) == sorted(target) and not (len(word) == 4 and is_arabic(word)):
        return True
    if is_arabic(word):
        # Arabic words lie closer still, and the usual slip is a long vowel more or less.
        return len(word) >= _ANY_SLIP_LETTERS or (
            len(word) > 4 and len(word) != len(target) and _skeleton(word) == _skeleton(target)
        )
    if len(word) == 4:
        return len(target) > 4 and _skeleton(word) == _skeleton(target)
    if len(word) >= _TWO_SLIPS_LETTERS and OSA.distance(word, target) > 1:
        return word[-2:] == target[-2:] or _skeleton(word) == _skeleton(target)
    if word[-2:] in ("er", "or") and target[-2:] not in ("er", "or", "re"):
        return False  # an adjuster is a thing, and no slip for "adjusted"
    dropped_letter = len(word) < len(target)
    return (
        len(word) >= _ANY_SLIP_LETTERS
        or _skeleton(word) == _skeleton(target)
        or (outnumbered and dropped_letter)
    )


def _abbreviations(words: Sequence[str], listed: Mapping[str, int]) -> dict[str, str]:
    """Words written without their vowels, or cut short by the end of a field."""
    spelled_out: dict[str, str] = {}
    for target in sorted(listed, key=lambda word: -listed[word]):
        if target.isascii():
            if len(skeleton := _skeleton(target)) > 3:
                spelled_out.setdefault(skeleton, target)
            for length in range(_CUT_SHORT_LETTERS + 1, len(target)):
                spelled_out.setdefault(target[:length], target)
    return {word: spelled_out[word] for word in words if word in spelled_out}


def _skeleton(word: str) -> str:
    return _DOUBLED.sub(r"\1", _VOWELS.sub("", word))


def _by_initial(words: Sequence[str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for word in words:
        groups[word[0]].append(word)
    return groups
