"""The settings that the app lets a person fill in, and how a form's changes reach them."""

from collections.abc import Iterator, Mapping, MutableMapping
from dataclasses import dataclass
from typing import Any, Literal

import tomlkit

from ..domain.i18n.language import Language
from ..domain.text import fold, id_key
from .typed import as_typed, typed_day, typed_number

Kind = Literal["text", "number", "percent", "day", "choice"]


@dataclass(frozen=True)
class Fact:
    key: str
    kind: Kind = "number"
    choices: tuple[str, ...] = ()
    labels: str = "column"  # the catalogue's group

    def label(self, language: Language) -> str:
        return language.text(f"{self.labels}.{self.key}")

    def shown(self, value: Any) -> str:
        return as_typed(value * 100 if self.kind == "percent" and value is not None else value)

    def read(self, text: str, label: str) -> Any:
        match self.kind:
            case "number":
                return typed_number(text, label)
            case "percent":
                return round(typed_number(text.rstrip("%٪ "), label) / 100, 8)
            case "day":
                return typed_day(text, label)
            case _:
                return text == "yes" if "yes" in self.choices else text


_OF_A_TYPE = (
    Fact("criticality", "choice", ("critical", "normal")),
    Fact("pm_cost"),
    Fact("failure_cost"),
    Fact("purchase_price"),
    Fact("replacement_price"),
    Fact("pm_interval_days"),
    Fact("pm_locked", "choice", ("yes", "no")),
)
# By the settings' section. No other setting can be written from a form.
FACTS: Mapping[str, tuple[Fact, ...]] = {
    "types": _OF_A_TYPE,
    "machines": (
        Fact("asset_type", "text"),
        *_OF_A_TYPE,
        Fact("in_service", "day"),
        Fact("department", "text"),
    ),
    "site": (
        *(Fact(key, "text", labels="app.setting") for key in ("name", "name_ar", "country", "currency")),
        Fact("sector", "choice", ("hospital", "factory"), "app.setting"),
    ),
    "economics": (
        Fact("discount_rate", "percent", labels="app.setting"),
        Fact("capital_budget", labels="app.setting"),
    ),
}
_SAME_NAME = {"types": fold, "machines": id_key}


@dataclass(frozen=True)
class Change:
    section: str
    name: str | None  # of the type or machine
    fact: Fact
    value: Any  # None takes the setting out


def changes_in(form: Mapping[str, Any], language: Language) -> Iterator[Change]:
    """Only the cells that differ from what the page showed, so a second window's changes stay.

    A cell is named SECTION.ROW.KEY, what it showed is `was:` before that, and its row's name is SECTION.ROW.
    """
    for field, typed in form.items():
        section, _, rest = field.partition(".")
        row, _, key = rest.partition(".")
        fact = next((each for each in FACTS.get(section, ()) if each.key == key), None)
        name = form.get(f"{section}.{row}") if section in _SAME_NAME else None
        if fact is None or not isinstance(typed, str) or (section in _SAME_NAME and not name):
            continue
        if (text := typed.strip()) != form.get(f"was:{field}", ""):
            label = f"{name}: {fact.label(language)}" if name else fact.label(language)
            yield Change(section, name, fact, fact.read(text, label) if text else None)


def apply(change: Change, settings: MutableMapping[str, Any]) -> None:
    """To the settings' document, or to a plain copy of it."""
    table = settings.setdefault(change.section, tomlkit.table(is_super_table=change.name is not None))
    if change.name is not None:
        table = table.setdefault(name_in(table, change.section, change.name), {})
    if change.value is None:
        table.pop(change.fact.key, None)
    else:
        table[change.fact.key] = change.value


def name_in(table: Mapping[str, Any], section: str, name: str) -> str:
    """The spelling that the settings already have for this type or machine."""
    same = _SAME_NAME[section]
    return next((known for known in table if same(known) == same(name)), name)
