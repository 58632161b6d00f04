"""Writes columns.md from the declared fields: `python docs/reference/generate.py`."""

from pathlib import Path

from siyana.domain.schema.columns import COLUMNS, REQUIRED
from siyana.domain.schema.frames import Field, Schema
from siyana.domain.schema.outputs import CSV_FILES

PAGE = Path(__file__).with_name("columns.md")
_TITLES = {"jobs": "The log of jobs", "costs": "The cost ledger", "assets": "The register of machines"}
_KINDS = {"str": "text", "category": "text", "float64": "number", "int64": "count", "datetime64[us]": "date"}
_INTRODUCTION = """# Columns

This page is generated from the columns' declarations in `domain/schema/`, by `docs/reference/generate.py`.

Your files need not use these names, since [columns are recognised](recognition.md) by what they are called in
several languages and by what they hold. [Input](input.md) says how cells may be written.

In the files that Siyana writes, money is in the site's currency, days are calendar days, and what is unknown
is empty, never 0. A `_low` and `_high` pair is a 90% interval unless its meaning says otherwise. PM stands
for preventive maintenance.
"""


def page() -> str:
    sections = [_INTRODUCTION]
    for table, columns in COLUMNS.items():
        needs = ", ".join(" or ".join(f"`{name}`" for name in names) for names in REQUIRED[table])
        sections.append(f"## {_TITLES[table]}\n\nIt needs {needs}.\n\n{_table(columns)}")
    sections += [f"## {file}\n\n{_table(schema)}" for file, schema in CSV_FILES.items()]
    return "\n".join(sections)


def _table(schema: Schema) -> str:
    rows = (f"| `{name}` | {_holds(field)} | {field.meaning} |\n" for name, field in schema.items())
    return "| Column | Holds | Meaning |\n|---|---|---|\n" + "".join(rows)


def _holds(field: Field) -> str:
    codes = ", ".join(f"`{code}`" for code in field.codes)
    return codes or field.unit or _KINDS.get(field.dtype, "yes or no")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
