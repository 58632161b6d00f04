"""A table's columns of ids, text and coded words."""

import re

import numpy as np

from ...domain.schema.columns import COLUMNS
from ...domain.settings.sources import CODE_SETTINGS
from ...domain.text import id_key, plain_digits
from ..texts import (
    STORED_NUMBER,
    Texts,
    emptied,
    first_filled,
    flags,
    is_ascii,
    is_empty,
    joined,
    matches,
    matches_with,
    pc,
    repeated,
    rewritten,
    texts,
)
from ..values.codes import code_meaning
from ..vocabulary import NOTHING
from .rows import Rows

_SPREADSHEET_ERROR = r"^#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|FORMULA|##+)$"
_ROUNDED_BY_EXCEL = r"^\d[.,]\d+E\+\d\d$"
_WRAPPED = re.compile(r"""="(.*)"|'([-=+@0-9].*)""", re.DOTALL)
_CODES_LISTED = 30


def says_nothing(cells: Texts) -> np.ndarray:
    spellings = {form for word in NOTHING for form in (word, word.upper(), word.title())} | {"NaN", "NaT"}
    return flags(pc.is_in(cells, texts(spellings)))


def alternatives(rows: Rows, name: str, joiner: str) -> list[Texts]:
    """The column's cells from each place where it may stand, and last the settings' value for every row."""
    found = [joined([rows.cells(at) for at in pick], joiner) for pick in rows.binding.picks.get(name, ())]
    if name in rows.values:
        found.append(repeated(rows.values[name], len(rows)))
    return found or [repeated("", len(rows))]


def read_text(rows: Rows, name: str) -> Texts:
    if not rows.has(name):
        return repeated("", len(rows))
    profile = rows.binding.profile
    joiner = " " if name == "description" else profile.joiner if profile else "-"
    cells = first_filled(alternatives(rows, name, joiner))
    if not is_ascii(cells):
        cells = pc.replace_substring(cells, STORED_NUMBER, "")
        cells = pc.replace_substring(cells, "\u00a0", " ")
        if name != "description":
            cells = pc.utf8_normalize(cells, "NFC")
    if matches_with(cells, "'=\0", "^['=]|\0").any():
        cells = rewritten(cells, _unwrapped)
    if name == "description":
        return cells
    nothing = says_nothing(cells)
    if name == "asset_id" and nothing.any():
        nothing &= ~matches(cells, "^(NA|TBA|TBD|NIL|NAT)$")  # each could be a machine's code
    errors = matches_with(cells, "#", _SPREADSHEET_ERROR)
    if name != "asset_id":
        rows.leave_unknown(errors, name, cells)
    return emptied(cells, nothing | errors)


def _unwrapped(cell: str) -> str:
    """Exports write ="007" or '=x to keep a spreadsheet from changing a cell."""
    wrapped = _WRAPPED.fullmatch(cell)
    return (wrapped[1] or wrapped[2] or "" if wrapped else cell).replace("\0", "")


def read_ids(rows: Rows, name: str) -> Texts:
    ids = read_text(rows, name)
    rounded = matches_with(ids, "+", _ROUNDED_BY_EXCEL)
    if name == "asset_id":
        rows.set_aside(rounded, "rounded_id", name, ids)
    else:
        rows.leave_unknown(rounded, name, ids)
        ids = emptied(ids, rounded)
    with_point = matches_with(ids, ".,", r"^\d+[.,]0$")
    if with_point.any() and not matches(ids, r"^\d+[.,]\d*[1-9]").any():
        ids = pc.if_else(with_point, pc.utf8_slice_codeunits(ids, 0, -2), ids)
    if name == "work_order":
        ids = emptied(ids, flags(pc.equal(ids, "0")))
        if not is_ascii(ids):
            ids = rewritten(ids, plain_digits)
    return _told_apart_by_site(rows, ids, name) if "site" in rows.binding.picks else ids


def read_machines(rows: Rows) -> dict[str, Texts]:
    ids = read_ids(rows, "asset_id")
    rows.set_aside(is_empty(ids), "missing", "asset_id", is_ordinary=not _may_name_each_once(ids))
    if rows.binding.table != "assets":
        rows.set_aside(_stands_for_no_machine(rows, ids), "no_machine", "asset_id", ids, is_ordinary=True)
    if rows.binding.prefix:
        ids = joined([repeated(rows.binding.prefix, len(rows)), ids], "")
    return {"asset_id": ids, "asset_key": rewritten(ids, id_key)}


def _may_name_each_once(ids: Texts) -> bool:
    """Orders for a building have no machine. But a report may name each only at the head of its rows."""
    blank = is_empty(ids)
    if not blank.any() or blank[0]:
        return False
    return bool(blank.mean() >= 0.5 or len(pc.unique(ids)) - 1 >= 0.8 * (~blank).sum())


def _stands_for_no_machine(rows: Rows, ids: Texts) -> np.ndarray:
    """Machine 0 is real where machines are numbered from it, or the register lists it."""
    is_zero = flags(pc.is_in(ids, texts("0" * length for length in range(1, 11))))
    if not is_zero.any() or is_zero.all():
        return np.zeros(len(ids), dtype=bool)
    is_real = matches(ids, "^0*[12]$").any() or ids[int(is_zero.argmax())].as_py() in rows.context.known_ids
    return is_zero & (not is_real)


def _told_apart_by_site(rows: Rows, ids: Texts, name: str) -> Texts:
    """Some systems number machines and orders afresh at each site."""
    qualified = joined([read_text(rows, "site"), ids], "-")
    _, first_rows = np.unique(qualified.dictionary_encode().indices, return_index=True)
    counts = pc.value_counts(ids.take(first_rows))
    shared = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    clashing = flags(pc.is_in(ids, shared)) & ~is_empty(ids)
    rows.remark(clashing, "reading.site_added", qualified, column=name)
    return pc.if_else(clashing, qualified, ids)


def read_codes(rows: Rows, name: str, group: str | None = None) -> tuple[Texts, Texts]:
    """Each row's meaning ("" where it has none), and the cells that have no known meaning."""
    if not rows.has(name):
        return repeated("", len(rows)), repeated("", len(rows))
    group = group or _group_of(rows, name)
    setting = CODE_SETTINGS[group][0] if group in CODE_SETTINGS else ""
    own_codes = [
        getattr(rows.source, setting, {}),
        rows.binding.codes.get(name, {}),
        getattr(rows.binding.profile, setting, {}),
        {code: [code] for code in COLUMNS[rows.binding.table][name].codes},
    ]
    places = alternatives(rows, name, " ")
    meanings = first_filled(
        [rewritten(cells, lambda cell: code_meaning(cell, group or "", own_codes) or "") for cells in places]
    )
    written = first_filled(places)
    return meanings, emptied(written, ~is_empty(meanings) | says_nothing(written))


def _group_of(rows: Rows, name: str) -> str:
    return COLUMNS[rows.binding.table][name].vocabulary or name


def list_unknown_codes(rows: Rows, name: str, unknown: Texts, *, loses_rows: bool = False) -> None:
    if _group_of(rows, name) not in CODE_SETTINGS:
        rows.leave_unknown(~is_empty(unknown), name, unknown)
        return
    which = ~is_empty(unknown) & rows.usable
    if not which.any():
        return
    counted = pc.value_counts(unknown.filter(which))
    commonest = np.argsort(-counted.field("counts").to_numpy(), kind="stable")[:_CODES_LISTED]
    codes = [code[:80] for code in counted.field("values").take(commonest).to_pylist()]
    paste = rows.context.origin.paste_codes(_group_of(rows, name), codes)
    code = "reading.unknown_codes" if loses_rows else "reading.unknown_levels"
    rows.remark(which, code, severity="warning", column=name, codes=codes, paste=paste)


def read_essential_codes(rows: Rows, name: str) -> Texts:
    """For a column without which nothing can be said of a row."""
    meanings, unknown = read_codes(rows, name)
    list_unknown_codes(rows, name, unknown, loses_rows=True)
    rows.set_aside(~is_empty(unknown), "unknown_code", name, unknown)
    return meanings


def is_one_of(cells: Texts, *words: str) -> np.ndarray:
    return flags(pc.is_in(cells, texts(words)))
