"""Writes columns.md from the declared fields: `python docs/reference/generate.py`."""

import re
from collections.abc import Iterator
from pathlib import Path

from siyana.domain.schema.columns import COLUMNS, REQUIRED
from siyana.domain.schema.frames import Field, Schema
from siyana.domain.schema.outputs import CSV_FILES

PAGE = Path(__file__).with_name("columns.md")
_TITLES = {"jobs": "The log of jobs", "costs": "The cost ledger", "assets": "The register of machines"}
_KINDS = {"str": "text", "category": "text", "float64": "number", "int64": "count", "datetime64[us]": "date"}
_RANGE_END = re.compile(r"The (low|high) end( of [^.]* (interval|range))?\.")
_INTRODUCTION = """# Columns

This page is generated from the columns' declarations in `domain/schema/`, by `docs/reference/generate.py`.

Your files need not use these names, since [columns are recognised](recognition.md) by what they are called in
several languages and by what they hold. [Input](input.md) says how cells may be written.

In the files that Siyana writes, money is in the site's currency, days are calendar days, and what is unknown
is empty, never 0. PM stands for preventive maintenance.
"""


def page() -> str:
    inputs = [(_TITLES[table], _needs(table), columns) for table, columns in COLUMNS.items()]
    outputs = [(file, "", schema) for file, schema in CSV_FILES.items()]
    return "\n".join([_INTRODUCTION, *_sections(inputs), *_sections(outputs)])


def _needs(table: str) -> str:
    needed = ", ".join(" or ".join(f"`{name}`" for name in names) for names in REQUIRED[table])
    return f"It needs {needed}.\n\n"


def _sections(tables: list[tuple[str, str, Schema]]) -> Iterator[str]:
    """A column that the first table explains is only named in the others."""
    first_title, explained = tables[0][0], dict[str, str]()
    for title, lead, schema in tables:
        cells = {name: f"{_holds(field)} | {field.meaning}" for name, field in schema.items()}
        ends = [name for name, field in schema.items() if _RANGE_END.fullmatch(field.meaning)]
        shared = [name for name in schema if explained.get(name) == cells[name] and name not in ends]
        rows = "".join(f"| `{name}` | {cells[name]} |\n" for name in schema if name not in shared + ends)
        text = f"## {title}\n\n{lead}| Column | Holds | Meaning |\n|---|---|---|\n{rows}"
        if shared:
            text += f"\nThese are as in {first_title[0].lower()}{first_title[1:]}: {_listed(shared)}.\n"
        if ends:
            text += f"\nThese are the ends of 90% intervals: {_listed(ends)}.\n"
        explained = explained or cells
        yield text


def _listed(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _holds(field: Field) -> str:
    codes = ", ".join(f"`{code}`" for code in field.codes)
    return codes or field.unit or _KINDS.get(field.dtype, "yes or no")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
