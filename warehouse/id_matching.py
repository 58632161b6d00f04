"""Ids that the register lacks, and the listed id that each was probably meant to be."""

import re
from collections.abc import Iterable, Iterator

from ..domain.findings import Finding
from ..domain.text import fold, id_key

_TOKENS = re.compile(r"\d+|[^\W\d_]+")
_LOOKALIKES = str.maketrans("oil", "011")
_LETTER_FOR_DIGIT = re.compile(r"(?<![^\W\d_])[oil]+(?=\d)|(?<=\d)[oil]+(?![^\W\d_])")
_EXCEL_DECIMAL = re.compile(r"(?<=\d)\.0+$")
_SHORTEST_WITH_TYPO, _LONGEST_WITH_TYPO = 3, 40  # letters
_EXAMPLES = 5


def near_misses(ids: Iterable[str], register_ids: Iterable[str]) -> tuple[Finding, ...]:
    """A finding for each of `ids` that nearly matches a register id, and one for the other unlisted ones.

    Near means the same numbers, with other punctuation, leading zeros, O for 0, or one slip in the letters.
    PUMP-12 is therefore no near miss of PUMP-13.
    """
    listed = {id_key(text): text for text in sorted(set(register_ids))}
    unlisted = {key: text for text in sorted(set(ids)) if (key := id_key(text)) not in listed}
    if not listed or not unlisted:
        return ()
    by_numbers: dict[tuple[str, ...], dict[str, str]] = {}
    for text in listed.values():
        numbers, letters = _skeleton(text)
        by_numbers.setdefault(numbers, {}).setdefault(letters, text)
    typos: dict[tuple[str, ...], dict[str, str]] = {}
    findings, strangers = [], []
    for text in unlisted.values():
        numbers, letters = _skeleton(text)
        candidates = by_numbers.get(numbers, {})
        if letters not in candidates and numbers not in typos:
            typos[numbers] = {slip: meant for key, meant in candidates.items() for slip in _slips(key)}
        matches = (typos[numbers].get(slip) for slip in _slips(letters))
        if nearest := candidates.get(letters) or next(filter(None, matches), None):
            findings.append(Finding("history.near_miss", {"nearest": nearest}, text, "warning"))
        else:
            strangers.append(text)
    if strangers:
        findings.append(Finding("history.unlisted", {"count": len(strangers), "ids": strangers[:_EXAMPLES]}))
    return tuple(findings)


def _skeleton(text: str) -> tuple[tuple[str, ...], str]:
    plain = _LETTER_FOR_DIGIT.sub(lambda match: match[0].translate(_LOOKALIKES), fold(text))
    tokens = _TOKENS.findall(_EXCEL_DECIMAL.sub("", plain))
    # A last letter that stands alone numbers a machine, as in PUMP-A and PUMP-B.
    suffix = [tokens.pop()] if len(tokens) > 1 and len(tokens[-1]) == 1 and tokens[-1].isalpha() else []
    numbers = (*(token.lstrip("0") for token in tokens if token.isdigit()), *suffix)
    return numbers, "".join(token for token in tokens if not token.isdigit())


def _slips(letters: str) -> Iterator[str]:
    """Two words share one of these when a letter was added, dropped, changed or swapped."""
    if _SHORTEST_WITH_TYPO <= len(letters) <= _LONGEST_WITH_TYPO:
        yield letters
        if len(letters) > _SHORTEST_WITH_TYPO:
            yield from (letters[:place] + letters[place + 1 :] for place in range(len(letters)))
