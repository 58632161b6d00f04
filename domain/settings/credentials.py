"""The keys of any table that logs in to something. They name a password and never hold one."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, field_validator, model_validator

from ..errors import InputError
from ..secrets import refuse_password_in
from ..validation import Section

DatabaseUrl = Annotated[str, AfterValidator(refuse_password_in)]


class Credentials(Section):
    password_env: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _no_password_here(cls, table: Any) -> Any:
        if isinstance(table, dict) and any(key.lower() in ("password", "passwd", "pwd") for key in table):
            raise InputError("secret.in_settings")
        return table

    @field_validator("password_env", mode="before")
    @classmethod
    def _a_name_not_a_password(cls, name: Any) -> Any:
        if name is not None and not (isinstance(name, str) and re.fullmatch("[A-Z][A-Z0-9_]*", name)):
            raise InputError("secret.bad_name")
        return name
