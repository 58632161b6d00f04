"""[schedule], [email] and [writeback]: unattended runs."""

from pydantic import Field

from ..validation import Section


class Schedule(Section):
    day: int = Field(default=1, ge=1, le=28)
    hour: int = Field(default=6, ge=0, le=23)


class Email(Section):
    host: str


class Writeback(Section):
    url: str
