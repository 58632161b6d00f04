"""Whether a grid is jobs, a ledger, a register, or nothing of ours."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...domain.errors import InputError
from ...domain.schema.columns import COLUMNS, TableName
from ...domain.settings.sources import Source
from ...domain.text import fold
from ...domain.validation import nearest
from ..grid import place_name
from ..remedies import Origin
from ..vocabulary import meaning
from .binding import Binding, bind, find_header, mapped_headers
from .headers import header_key
from .profiles import profile_for
from .samples import Sample, holds_written_dates


class Misfit(InputError):
    """The grid is not the table that the settings or its own headers say it is."""


@dataclass(frozen=True)
class Heading:
    """The top of a table."""

    origin: Origin
    sheet: str | None
    headers: Sequence[str]
    samples: Sequence[Sample]

    @property
    def place(self) -> str:
        return place_name(self.origin.name, self.sheet)

    @property
    def named(self) -> list[str]:
        return [header[:60] for header in self.headers if header][:40]

    def dated_headers(self, binding: Binding | None = None) -> list[str]:
        used = binding.uses if binding else {}
        columns = enumerate(zip(self.headers, self.samples, strict=True))
        return [header for at, (header, sample) in columns if at not in used and holds_written_dates(sample)]


def recognise(heading: Heading, source: Source) -> list[Binding]:
    """Usually one table; two for a register with a column of costs for each year; none if unrelated."""
    _require_mapped(heading, source)
    profile = profile_for(heading.headers)
    if profile and source.table not in (None, profile.table):
        profile = None
    tables: list[TableName] = [
        name for name, columns in COLUMNS.items() if source.columns.keys() <= columns.keys()
    ]
    if source.table:
        tables = [source.table]
    elif profile:
        tables = [profile.table]
    bindings = [bind(table, heading.headers, heading.samples, source, profile) for table in tables or COLUMNS]
    chosen = bindings if len(bindings) == 1 else _choose(heading, bindings, source)
    for binding in chosen:
        _require_complete(heading, binding)
        _require_single(heading, binding)
    return chosen


def _require_mapped(heading: Heading, source: Source) -> None:
    for name, wanted in mapped_headers(source):
        for header in wanted:
            if find_header(header, heading.headers) is None:
                closest = nearest(header, heading.named or [""])
                values = {"column": name, "value": header, "nearest": closest, "headers": heading.named}
                raise Misfit("header.mapped_absent", file=heading.place, **values)


def _choose(heading: Heading, bindings: list[Binding], source: Source) -> list[Binding]:
    register = next((each for each in bindings if each.table == "assets"), None)
    logs = sorted((each for each in bindings if each is not register), key=lambda each: -each.evidence)
    complete = [each for each in logs if not each.missing]
    if complete and complete[0].periods and register and register.evidence and not register.missing:
        return [complete[0], register]
    if register and _is_register(heading, register, logs):
        return [register]
    if not complete:
        suspects = [each for each in (*logs, register) if each and _looks_like_records(heading, each)]
        return sorted(suspects, key=lambda each: (-each.evidence, len(each.missing)))[:1]
    if len(complete) == 1 or complete[0].evidence > complete[1].evidence:
        return complete[:1]
    named = "jobs" if source.kind or source.kinds else _table_in_name(heading)
    if by_name := [each for each in complete if each.table == named]:
        return by_name
    paste = heading.origin.paste(sheet=heading.sheet, table="jobs")
    raise InputError("header.jobs_or_costs", file=heading.place, paste=paste)


def _is_register(heading: Heading, register: Binding, logs: list[Binding]) -> bool:
    if register.missing or "asset_id" not in register.picks:
        return False
    ids = heading.samples[register.picks["asset_id"][0][0]]
    each_once = len(set(ids)) >= 0.8 * len(ids)
    if register.evidence > logs[0].evidence:
        return each_once or all(each.missing for each in logs)
    # A year or a kind beside a machine is a register's only among other columns of a register.
    if logs[0].evidence > (len(register.picks) > 1):
        return False
    is_named_so = _table_in_name(heading) == "assets"
    if any(not each.missing or "amount" in each.picks for each in logs):
        return is_named_so and each_once and len(register.picks) > 1 and not heading.dated_headers(register)
    if "asset_id" in register.loose and not is_named_so and "asset_type" not in register.picks:
        return False
    return (each_once or len(register.picks) > 1) and (is_named_so or not heading.dated_headers(register))


def _looks_like_records(heading: Heading, binding: Binding) -> bool:
    names_machines = "asset_id" in binding.picks and "asset_id" not in binding.loose
    if binding.table == "assets":
        return binding.evidence >= 3
    if names_machines:
        return bool(binding.evidence or binding.picks.keys() & {"amount", "kind"} or heading.dated_headers())
    if binding.table == "costs":
        return binding.missing == ["asset_id"] and (
            binding.evidence >= 2 or _table_in_name(heading) == "costs"
        )
    is_named_so = _table_in_name(heading) == "jobs" and bool(heading.dated_headers())
    return binding.evidence >= 2 or is_named_so or ("start" in binding.picks and len(binding.picks) >= 3)


def _table_in_name(heading: Heading) -> str | None:
    for name in (heading.sheet or "", heading.origin.name.rpartition("/")[2]):
        said = {meaning("table_name", word) for word in re.findall(r"[^\W\d]+", fold(name))}
        # "Equipment failures" are failures, and "repair costs" are costs.
        if table := next((each for each in ("costs", "jobs", "assets") if each in said), None):
            return table
    return None


def _require_complete(heading: Heading, binding: Binding) -> None:
    if not binding.missing:
        return
    dates = heading.dated_headers(binding)
    guesses = {name: dates[0] if dates and name in ("start", "date") else "…" for name in binding.missing}
    paste = heading.origin.paste(sheet=heading.sheet, table=binding.table, columns=guesses)
    values = {"table": binding.table, "missing": binding.missing, "headers": heading.named}
    raise Misfit("header.missing", file=heading.place, paste=paste, **values)


def _require_single(heading: Heading, binding: Binding) -> None:
    """Of two columns with one header and different cells, neither can be preferred."""
    keys = [header_key(header) for header in heading.headers]
    uses = binding.uses
    for at, name in uses.items():
        twins = [other for other, key in enumerate(keys) if key == keys[at] and other not in uses]
        differs = any(
            any(heading.samples[twin]) and heading.samples[twin] != heading.samples[at] for twin in twins
        )
        if differs and name not in ("description", "name") and not binding.profile:
            raise InputError("header.twice", file=heading.place, value=heading.headers[at])
