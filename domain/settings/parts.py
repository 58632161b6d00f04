"""[parts]: how descriptions are read, and how spares are stocked."""

from typing import Annotated

from pydantic import Field, field_validator

from ..errors import InputError
from ..text import fold
from ..validation import Section

_Days = Annotated[float, Field(gt=0, le=3650)]


class Parts(Section):
    read_descriptions: bool = True
    # A part's name, and the words or phrases that mean it in this site's descriptions.
    terms: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    ignore: tuple[str, ...] = ()  # words or phrases that are never a part
    repeat_days: float = Field(default=30, ge=2, le=365)
    lead_time_days: _Days | None = None
    lead_times: dict[str, _Days] = Field(default_factory=dict)  # in days, by part
    stock_cover: float = Field(default=0.95, ge=0.5, le=0.9999)

    @field_validator("terms")
    @classmethod
    def _one_meaning_each(cls, terms: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        meanings: dict[str, str] = {}
        for part, phrases in terms.items():
            for phrase in (part, *phrases):
                if not any(letter.isalnum() for letter in phrase):
                    raise InputError("parts.empty_term", part=part)
                if meanings.setdefault(fold(phrase), part) != part:
                    raise InputError(
                        "parts.two_meanings", value=phrase, first=meanings[fold(phrase)], second=part
                    )
        return terms
