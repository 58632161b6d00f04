"""[[decision]]: the site's answer to a piece of PM advice."""

import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from ..errors import InputError
from ..validation import Section


class Decision(Section):
    """A machine's own decision wins over its type's, and a later entry over an earlier one."""

    machine: str | None = None
    asset_type: str | None = None
    outcome: Literal["accepted", "declined", "changed"]
    # Recorded, so that accepting this month's advice does not accept whatever a later month advises.
    interval_days: float | None = Field(default=None, ge=1, le=36_525)
    date: datetime.date | None = None
    by: str | None = None
    note: str | None = None

    @model_validator(mode="after")
    def _says_what_was_decided(self) -> Self:
        if (self.machine is None) == (self.asset_type is None):
            raise InputError("settings.decision_subject")
        if self.outcome != "declined" and self.interval_days is None:
            raise InputError("settings.decision_interval")
        return self
