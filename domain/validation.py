"""TOML files checked against a model, with errors that name the key and the remedy."""

import codecs
import difflib
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from .errors import InputError

MAX_TOML_BYTES = 10_000_000
_BOUNDS = {"greater_than": "gt", "greater_than_equal": "ge", "less_than": "lt", "less_than_equal": "le"}
_EXPECTED_BY_PREFIX = {
    "int": "whole_number",
    "float": "number",
    "finite": "number",
    "string": "text",
    "path": "text",
    "bool": "flag",
    "date": "date",
    "list": "list",
    "tuple": "list",
    "too": "longer_list",
    "dict": "table",
    "model": "table",
}


class Section(BaseModel):
    """A TOML table. A validator may raise InputError; its message also gets `{file}` and `{key}`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_no_number(cls, value: Any, info: ValidationInfo) -> Any:
        annotation = cls.model_fields[info.field_name or ""].annotation
        if isinstance(value, bool) and bool not in (annotation, *get_args(annotation)):
            raise InputError("settings.not_a_flag")
        return value


Model = TypeVar("Model", bound=BaseModel)


def read_text(path: Path, most_bytes: int | None = None) -> str:
    """Reads what Notepad saves too: a byte-order mark, or UTF-16."""
    try:
        with path.open("rb") as stream:
            data = stream.read(-1 if most_bytes is None else most_bytes + 1)
    except OSError as error:
        raise InputError("settings.unreadable", file=str(path), cause=error.strerror) from None
    if most_bytes is not None and len(data) > most_bytes:
        raise InputError("settings.too_large", file=str(path), megabytes=most_bytes // 10**6)
    try:
        return data.decode(
            "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
        )
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError("settings.not_utf8", file=str(path), line=line) from None


def toml_text(path: Path) -> str:
    # Settings copied from a web page come with no-break spaces.
    return re.sub("\r\n?", "\n", read_text(path, MAX_TOML_BYTES)).replace("\u00a0", " ")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(toml_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError("settings.not_toml", file=str(path), cause=str(error)) from None


def validate(model: type[Model], data: Mapping[str, Any], file: str) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key also shows up as a missing one; the misspelling is the cause.
        _explain(model, min(error.errors(), key=lambda e: e["type"] != "extra_forbidden"), file)


def nearest(word: str, known: list[str]) -> str:
    return difflib.get_close_matches(word.lower(), known, n=1, cutoff=0)[0]


def _explain(model: type[BaseModel], error: Mapping[str, Any], file: str) -> NoReturn:
    location, kind, context = error["loc"], error["type"], error.get("ctx", {})
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
    where = {"file": file, "key": "".join(parts).removesuffix(".[key]").lstrip(".")}
    if isinstance(cause := context.get("error"), InputError):
        raise InputError(cause.finding.code, **{**where, **cause.finding.values}) from None
    if kind == "extra_forbidden":
        known = _keys_at(model, location[:-1])
        suggestion = nearest(str(location[-1]), known)
        raise InputError("settings.unknown_key", **where, nearest=suggestion, known=known) from None
    if kind == "missing":
        raise InputError("settings.missing_key", **where) from None
    # Only plain values are echoed: a table or an address could hold a password.
    given = error["input"]
    is_plain = isinstance(given, str | int | float) and not re.search("@|://", str(given))
    value = str(given)[:80] if is_plain else "…"
    if kind in _BOUNDS:
        bound = f"{context[_BOUNDS[kind]]:g}"
        raise InputError(f"settings.{kind}", **where, value=value, bound=bound) from None
    if kind == "literal_error":
        choices = context["expected"].replace(" or ", ", ").replace("'", '"')
        raise InputError("settings.not_a_choice", **where, value=value, choices=choices) from None
    expected = _EXPECTED_BY_PREFIX.get(kind.split("_")[0], "other")
    raise InputError("settings.wrong_type", **where, value=value, expected=expected) from None


def _keys_at(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    is_entry_name = False
    for part in location:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        if is_entry_name or part not in fields:
            is_entry_name = False
            continue
        annotation = fields[str(part)].annotation
        is_entry_name = get_args(annotation)[:1] == (str,)
        model = _model_in(annotation) or model
    return [field.alias or name for name, field in model.model_fields.items() if not field.exclude]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
