"""A form for any kind of study, drawn from the study's own model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from ..domain.i18n.language import Language
from .typed import typed_number, typed_numbers

_BLANK_ROWS = 2
_MOST_ROWS = 200
_NOT_ASKED = ("kind", "title_ar")


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    kind: str  # text, number, numbers, pairs, choice, or a group of `inputs`
    value: str = ""
    choices: tuple[str, ...] = ()
    inputs: list["Input"] = field(default_factory=list)


@dataclass(frozen=True)
class _Shape:
    kind: str  # also rows: a list of tables; and named_rows: such lists by name
    model: Any = None
    choices: tuple[str, ...] = ()
    or_number: bool = False


def typed_values(model: type[BaseModel], case: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """A case as the form that would give it."""
    form: dict[str, str] = {}
    for key, shape in _shapes(model):
        name, value = prefix + key, case.get(key)
        if value is None:
            continue
        if shape.kind == "group":
            form |= typed_values(shape.model, value, f"{name}.")
        elif shape.kind in ("rows", "named_rows"):
            named = value.items() if shape.kind == "named_rows" else [("", value)]
            rows = [
                (title, row) for title, each in named for row in (each if isinstance(each, list) else [each])
            ]
            for number, (title, row) in enumerate(rows):
                form |= {f"{name}.{number}": title, **typed_values(shape.model, row, f"{name}.{number}.")}
        else:
            form[name] = _text(value)
    return form


def inputs(
    model: type[BaseModel], form: Mapping[str, Any], language: Language, prefix: str = ""
) -> list[Input]:
    found = []
    for key, shape in _shapes(model):
        name, label = prefix + key, _label(f"{key}_row" if shape.kind.endswith("rows") else key, language)
        if shape.kind == "group":
            found.append(Input(name, label, "group", inputs=inputs(shape.model, form, language, f"{name}.")))
        elif shape.model:
            for number in range(max(_filled_rows(form, name), default=-1) + 1 + _BLANK_ROWS):
                row = f"{name}.{number}"
                title = Input(row, _label("option", language), "text", form.get(row, ""))
                cells = [title] * (shape.kind == "named_rows") + inputs(
                    shape.model, form, language, f"{row}."
                )
                found.append(Input(row, f"{label} {language.number(number + 1)}", "group", inputs=cells))
        else:
            found.append(Input(name, label, shape.kind, form.get(name, ""), shape.choices))
    return found


def case_in(
    model: type[BaseModel], form: Mapping[str, Any], language: Language, prefix: str = ""
) -> dict[str, Any]:
    """Without what was left empty."""
    case: dict[str, Any] = {}
    for key, shape in _shapes(model):
        name = prefix + key
        if shape.kind == "group":
            value: Any = case_in(shape.model, form, language, f"{name}.")
        elif shape.model:
            rows: dict[str, list[Any]] = {}
            for number in _filled_rows(form, name):
                title = form.get(f"{name}.{number}") or str(number + 1)
                rows.setdefault(title, []).append(case_in(shape.model, form, language, f"{name}.{number}."))
            value = rows if shape.kind == "named_rows" else [row for (row,) in rows.values()]
        else:
            text = str(form.get(name, "")).strip()
            value = _value(text, shape, _label(key, language)) if text else None
        if value not in (None, [], {}):
            case[key] = value
    return case


def _value(text: str, shape: _Shape, label: str) -> Any:
    match shape.kind:
        case "number":
            return typed_number(text, label)
        case "numbers":
            numbers = typed_numbers(text, label)
            return numbers[0] if shape.or_number and len(numbers) == 1 else numbers
        case "pairs":
            return [typed_numbers(line, label) for line in text.splitlines() if line.strip()]
        case _:
            return text == "true" if "true" in shape.choices else text


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ("\n" if any(isinstance(item, list) for item in value) else " ").join(map(_text, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _filled_rows(form: Mapping[str, Any], name: str) -> list[int]:
    rows = (key.removeprefix(f"{name}.").partition(".")[0] for key, value in form.items() if value)
    return sorted({int(row) for row in rows if row.isdecimal() and len(row) < 4 and int(row) < _MOST_ROWS})


def _label(key: str, language: Language) -> str:
    own = f"app.study.{key}"
    return language.text(own if language.has(own) else f"study_input.{key}")


def _shapes(model: type[BaseModel]) -> Iterator[tuple[str, _Shape]]:
    for key, declared in model.model_fields.items():
        if key not in _NOT_ASKED:
            yield key, _shape(declared.annotation)


def _shape(annotation: Any) -> _Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _shape(arguments[0])
    if origin in (Union, UnionType):
        shapes = [_shape(each) for each in arguments if each is not NoneType]
        return shapes[0] if len(shapes) == 1 else _Shape(shapes[-1].kind, or_number=True)
    if origin is Literal:
        return _Shape("choice", choices=arguments)
    if origin is dict:
        return _Shape("named_rows", _shape(arguments[1]).model)
    if origin is tuple:
        item = _shape(arguments[0])
        return _Shape({"number": "numbers", "numbers": "pairs", "group": "rows"}[item.kind], item.model)
    if issubclass(annotation, BaseModel):
        return _Shape("group", annotation)
    if annotation is bool:
        return _Shape("choice", choices=("true", "false"))
    return _Shape("text" if annotation is str else "number")
