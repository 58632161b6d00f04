"""Units of time, and the words in which a span of it is told."""

import re

from ...domain.schema.columns import DAYS_IN_MONTH
from ...domain.text import fold
from ..vocabulary import meaning, word_key
from . import cldr

HOURS_IN = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1.0,
    "days": 24.0,
    "weeks": 24 * 7.0,
    "months": 24 * DAYS_IN_MONTH,
    "years": 24 * 365.25,
}
_TOKEN = re.compile(r"\d(?:[\d.,٫٬]*\d)?|[^\W\d_]+|[^\s,.،()'′]")
_FRACTIONS = {"½": " half ", "¼": " quarter "}
_LONGEST_PHRASE = 4  # words


def duration_unit(word: str) -> str | None:
    """A key of HOURS_IN."""
    return meaning("time_unit", word) or cldr.duration_units().get(word_key(word))


def tokens_of(cell: str) -> list[str]:
    """Numbers, signs and words, with each word or phrase that holds a number spelt out: "2", "hours"."""
    text = re.sub(r"(?<![\d/])1/2(?![\d/])|[½¼]", lambda part: _FRACTIONS.get(part[0], " half "), cell)
    # Arabic joins "and" to the next word, and a Turkish İ folds to two characters.
    text = re.sub(r"\bو(?=\d|نصف|ربع)", "و ", fold(text)).replace("\u0307", "")
    words, tokens = _TOKEN.findall(re.sub(r"(?<=\w)-(?=[^\W\d])", " ", text)), []
    while words:
        letters = next((at for at, word in enumerate(words) if not word.isalpha()), len(words))
        # After a number, "an" and "y" are years and not an article or "and".
        shortest = 2 if tokens and tokens[-1][0].isdigit() and duration_unit(words[0]) else 1
        for length in range(min(_LONGEST_PHRASE, letters), shortest - 1, -1):
            if said := meaning("span", "".join(words[:length])):
                tokens += said.split()
                break
        else:
            length, counted = 1, cldr.counted_units().get(word_key(words[0]))
            follows_number = bool(tokens) and (
                tokens[-1][0].isdigit() or tokens[-1] in ("half", "quarter", "per")
            )
            tokens += map(str, counted[follows_number:]) if counted else words[:1]
        words = words[length:]
    return [token for token in tokens if token != "_"]
