"""[[source]]: how to read a file that is not recognised unaided, or a database."""

from typing import Literal

from pydantic import Field

from ..validation import Section


class Source(Section):
    files: str | None = None
    table: Literal["jobs", "costs", "assets"] | None = None
    kind: Literal["corrective", "preventive", "other"] | None = None
    columns: dict[str, str | tuple[str, ...]] = Field(default_factory=dict)
    kinds: dict[str, tuple[str, ...]] = Field(default_factory=dict)
