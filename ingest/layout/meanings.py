"""The columns that change what a row means: its kind, its status, its sign, or the state of its machine."""

import re
from collections import Counter

from ...domain.findings import Finding
from ...domain.text import fold
from ..values.codes import code_meaning
from ..vocabulary import code_of, meaning, phrases_in, spellings, word_key
from .headers import SURE, weight_of
from .heading import NOT_RECORDS, choice
from .ideas import idea_set, ideas_of
from .weighing import Binder

KINDS = ("corrective", "preventive", "other")
_ABOUT_FAILURES = idea_set("failure problem repair")
_MAY_TELL_KIND = """type code id name description cause event work order record maintenance stop action
failure problem repair"""
_FEW_MENTIONS = 0.1
# What yes and no mean under a header that speaks of each idea.
_KIND_TICKS = {
    "unplanned": ("corrective", "preventive"),
    "failure": ("corrective", "other"),
    "repair": ("corrective", "preventive"),
    "preventive": ("preventive", "corrective"),
    "planned": ("preventive", "corrective"),
}


def _meanings(binder: Binder, at: int, group: str) -> set[str]:
    return {
        code_meaning(code, group, binder.own_codes(group)) or "" for code in binder.contents[at].codes
    } - {""}


def _take_ticks(binder: Binder, column: str, at: int, yes: str, no: str) -> None:
    words = {said: [word for word, each in spellings("flag") if each == said] for said in ("yes", "no")}
    is_box = all(meaning("flag", cell) == "yes" for cell in binder.contents[at].counts)
    binder.binding.codes[column] = {yes: words["yes"], no: [*words["no"], *([""] if is_box else [])]}
    binder.take(column, [(at,)], "ticks", is_sure=True)


def take_status(binder: Binder) -> None:
    """Under any header: a missed one would count a cancelled order or invoice."""
    is_jobs = binder.binding.table == "jobs"
    group = "asset_status" if binder.binding.table == "assets" else "status"
    if "status" in binder.settled:
        return

    def known(at: int) -> float:
        return binder.contents[at].share_known(group, binder.own_codes(group))

    named = [
        each for each in binder.candidates_for("status") if not (is_jobs and _holds_states(binder, each.at))
    ]
    named.sort(key=lambda each: -known(each.at))
    if named and (known(named[0].at) or named[0].name_weight >= SURE):
        binder.take_candidate(named[0])
        return
    decisive = {"retired"} if group == "asset_status" else {"cancelled", "done"}
    for at in binder.unclaimed_without("person priority planned another_time"):
        found, cells = _meanings(binder, at, group), binder.contents[at]
        is_kind = is_jobs and cells.share_known("kind") > known(at)
        is_plain = any(meaning(group, code) in ("cancelled", "retired") for code in cells.codes)
        # "Repaired" as the action taken says nothing that the row does not.
        tells_rows_apart = len(found) > 1 and found & decisive and known(at) > 0.7
        if is_jobs and _holds_states(binder, at):
            continue
        if not is_kind and (tells_rows_apart or (is_plain and known(at) > 0.3)):
            binder.take("status", [(at,)], "words")
            return
    for at in binder.unclaimed("closed work order") if is_jobs else ():
        if "closed" in ideas_of(binder.headers[at]) and binder.contents[at].are_ticks:
            _take_ticks(binder, "status", at, "done", "open")
            return


def _holds_states(binder: Binder, at: int) -> bool:
    cells = binder.contents[at]
    states = cells.share_known("state", binder.own_codes("state"))
    statuses = cells.share_known("status", binder.own_codes("status"))
    # "Fixed" and "Under repair" suit a job as well as a machine.
    return states > max(0.6, statuses)


def take_sign(binder: Binder) -> None:
    if "sign" in binder.settled:
        return
    likely = binder.unclaimed("sign type code posting record amount credit")
    # Under any other header, only whole words such as "Invoice" and "Credit note" will do.
    spelt_out = [
        at
        for at in sorted(binder.free)
        if binder.contents[at].codes
        and all(len(code) > 2 and meaning("sign", code) for code in binder.contents[at].codes)
    ]
    for at in (*likely, *spelt_out):
        cells = binder.contents[at]
        is_named = weight_of(binder.headers[at], "costs", "sign") >= SURE and not cells.are_numbers
        if is_named or ("credit" in _meanings(binder, at, "sign") and cells.share_known("sign") > 0.7):
            binder.take("sign", [(at,)], "name" if is_named else "words")
            return


def take_state(binder: Binder) -> None:
    """In a log of failures, a machine's state is only how it was left. Elsewhere it tells the stops."""
    start, picks = binder.first("start"), binder.binding.picks
    if binder.settled & {"state", "kind"} or binder.source.kind or start is None:
        return
    if ideas_of(binder.headers[start]) & _ABOUT_FAILURES or "work_order" in picks or "cost" in picks:
        return
    named = {each.at for each in binder.candidates_for("state") if each.name_weight >= SURE}
    for at in binder.unclaimed(
        "status condition working machine item apparatus event code type replacement stop"
    ):
        cells, ideas = binder.contents[at], ideas_of(binder.headers[at])
        is_tick = cells.are_ticks and len(ideas & {"working", "stop"}) == 1
        is_named = at in named and len(cells.codes) > 1
        if not (
            is_tick or is_named or (_holds_states(binder, at) and len(_meanings(binder, at, "state")) == 2)
        ):
            continue
        if picks.keys() & {"end", "downtime_hours", "work_hours"}:
            _take_state_beside_hours(binder, at)
        elif is_tick:
            _take_ticks(binder, "state", at, *(("up", "down") if "working" in ideas else ("down", "up")))
        else:
            binder.take("state", [(at,)], "states", is_sure=True)
        return


def _take_state_beside_hours(binder: Binder, at: int) -> None:
    """Hours beside "Running" are a stretch of running, or a repair after which the machine ran."""
    cells, header = binder.contents[at], binder.headers[at]
    states = {code: code_meaning(code, "state", binder.own_codes("state")) for code in cells.codes}
    timed = [binder.first(name) for name in ("end", "downtime_hours", "work_hours")]
    rows = zip(
        cells.sample, *(binder.contents[each].sample for each in timed if each is not None), strict=True
    )
    if not any(
        states.get(cell) == "up" and any(each.strip("0.,:") for each in hours) for cell, *hours in rows
    ):
        codes = {state: [code for code in states if states[code] == state] for state in ("down", "up")}
        binder.binding.codes["kind"] = {"corrective": codes["down"], "other": codes["up"]}
        binder.take("kind", [(at,)], "states")
    elif "downtime_hours" not in binder.binding.picks or "stop" not in ideas_of(
        binder.headers[timed[1] or 0]
    ):
        choices = [
            choice("stretches", {"columns": {"state": header}}),
            choice("repairs", {"kind": "corrective"}),
        ]
        binder.ask("stretches", choices, at)


def take_kind(binder: Binder) -> None:
    """Under any header: a missed kind column would turn every service into a failure."""
    if "kind" in binder.settled:
        return
    weighed = [(_kind_weight(binder, at), -at) for at in sorted(binder.free)]
    weight, at = max(weighed, default=(0, 0))
    ticks = [(at, said) for at in sorted(binder.free) if (said := _tick_kinds(binder, at))]
    if (
        ticks
        and not binder.source.kind
        and (not weight or binder.contents[-at].share_known("kind", binder.own_codes("kind")) < 0.5)
    ):
        at, said = max(ticks, key=lambda each: each[1][1] != "other")
        _take_ticks(binder, "kind", at, *said)
    elif weight:
        header = binder.headers[-at]
        is_named = weight_of(header, "jobs", "kind") >= SURE
        binder.take("kind", [(-at,)], "name" if is_named else "kinds", is_sure=True)
        if not is_named and ideas_of(header) & idea_set("failure problem"):  # any other cause is a failure's
            binder.binding.values["kind"] = "corrective"


def _tick_kinds(binder: Binder, at: int) -> tuple[str, str] | None:
    header = binder.headers[at]
    if (
        at not in binder.unclaimed(f"{' '.join(_KIND_TICKS)} maintenance work stop event machine sign")
        or not binder.contents[at].are_ticks
    ):
        return None
    return next((said for idea, said in _KIND_TICKS.items() if idea in ideas_of(header)), None)


def _kind_weight(binder: Binder, at: int) -> float:
    """Nothing where the column is no kind; else more as its name and its words agree."""
    header, cells, own = binder.headers[at], binder.contents[at], binder.own_codes("kind")
    name, ideas = weight_of(header, "jobs", "kind"), ideas_of(header)
    if name >= SURE and not cells.are_written_dates:
        return name + 5 * cells.share_known("kind", own) if cells.filled else 0.1
    if _plainly_holds_kinds(binder, at):
        return max(name, 1) + 5 * cells.share_known("kind", own)
    if (
        at not in binder.unclaimed(_MAY_TELL_KIND)
        or not cells.codes
        or {"am", "pm"} <= set(map(word_key, cells.codes))
    ):
        return 0
    # A bare "Other" is as much a maker, a part or a cause as it is a kind.
    found = {
        code_meaning(code, "kind", own)
        for code in cells.codes
        if "outside" not in ideas_of(code) or len(code.split()) > 1
    }
    known, exact = cells.share_known("kind", own), cells.share(lambda cell: meaning("kind", cell))
    listed = cells.share(
        lambda cell: (
            not meaning("kind", cell) and code_meaning(cell, "kind", own) != code_meaning(cell, "kind", ())
        )
    )
    is_text = bool(ideas & idea_set("description failure problem action")) or not name
    if listed > 0.5:
        is_kind = True
    elif binder.source.kind:
        is_kind = bool(name) and known >= 0.8
    elif is_text:
        is_plain = any(meaning("kind", code) == "preventive" for code in cells.codes) or (
            "preventive" in found and "description" not in ideas
        )
        is_kind = (is_plain and ("description" not in ideas or exact > 0.5)) or (
            exact > 0.5 and "corrective" in found and "action" not in ideas
        )
    else:
        is_kind = known > 0.5 or bool(found & {"preventive", "other"}) or _are_unknown_kinds(binder, at)
    return max(name, 1) + 5 * known if is_kind else 0


def _plainly_holds_kinds(binder: Binder, at: int) -> bool:
    """Whatever its header says, unless that is "Priority" over Routine and Emergency."""
    cells = binder.contents[at]
    if binder.source.kind or at not in binder.unclaimed_without(
        "priority criticality shift person another_time"
    ):
        return False
    said = {meaning("kind", code) for code in cells.codes}
    return {"corrective", "preventive"} <= said and cells.mostly(lambda cell: meaning("kind", cell))


def _are_unknown_kinds(binder: Binder, at: int) -> bool:
    """A "Type" that changes from one of a machine's rows to the next, and names no trade or fault."""
    cells, machines = binder.contents[at], binder.first("asset_id")
    ideas = ideas_of(binder.headers[at])
    if (
        not ideas & idea_set("type event work maintenance")
        or ideas & idea_set("cause repair id")
        or not cells.repeat
    ):
        return False
    start = binder.first("start")
    if start is not None and ideas_of(binder.headers[start]) & idea_set("failure"):
        return False
    varies = len(cells.codes) > 1 if machines is None else cells.varies_within(binder.contents[machines])
    return varies and cells.share(lambda cell: code_of("likely_kind", cell) == "corrective") < 0.7


def settle_missing_kind(binder: Binder) -> None:
    """A log with no kinds is a log of failures, unless something in it says otherwise."""
    binding, source, heading = binder.binding, binder.source, binder.heading
    if (
        binding.picks.keys() & {"kind", "state"}
        or source.kind
        or "kind" in source.values
        or (binding.profile and binding.profile.kind)
    ):
        return
    said = frozenset().union(
        *(ideas_of(header) for header in binder.headers if "cost" not in ideas_of(header))
    )
    # Only a word that can mean nothing else: "Service log" is as often a log of repairs.
    phrases = (phrases_in("kind", name) for name in heading.names)
    named = (
        {kind for phrase, kind in each if kind and (" " in phrase or "maintenance" not in ideas_of(phrase))}
        for each in phrases
    )
    by_name = next(filter(None, named), set())
    dated_by = ideas_of(binder.headers[binder.first("start") or 0])
    if by_name == {"preventive"} and "failure" not in said:
        binding.values["kind"] = "preventive"
        binding.remarks.append(Finding("recognised.preventive_by_name", {"file": heading.place}))
    elif (
        not _ask_about_mentions(binder)
        and not said & (_ABOUT_FAILURES | {"stop", "cause"})
        and "corrective" not in by_name
    ):
        readings = [at for at in binder.free if binder.contents[at].are_fractions]
        is_bare = binding.picks.keys().isdisjoint({"end", "downtime_hours", "description", "work_order"})
        is_service = bool(dated_by & {"maintenance", "preventive"}) or (
            is_bare and "maintenance" in ideas_of(heading.names[0])
        )
        choices = [choice("every_row", {"kind": kind}, kind=kind) for kind in KINDS]
        if len(readings) >= 2 and is_bare and "cost" not in binding.picks:
            binder.ask("readings", [NOT_RECORDS, *choices])
        elif is_service or by_name:
            binder.ask("every_row", [choices[1], choices[0], choices[2]])
        elif places := _foreign_codes(binder):
            headers = (binder.headers[at] for at in places)
            columns = [choice("header", {"columns": {"kind": each}}, header=each) for each in headers]
            binder.ask("kind_column", [*columns, *choices], *places)


def _foreign_codes(binder: Binder) -> list[int]:
    """Columns of a few words, in a file whose language is unknown, so that any of them may be the kind."""
    understood = sum(bool(ideas_of(header)) for header in binder.headers)
    if 3 * understood > len(binder.headers) or "asset_id" not in binder.source.columns:
        return []
    cells = binder.contents
    return [at for at in sorted(binder.free) if 1 < len(cells[at].codes) <= 8 and not cells[at].are_amounts]


def _ask_about_mentions(binder: Binder) -> bool:
    """Descriptions that speak of services, in a log that would count each row as a failure."""
    at = binder.first("description")
    if at is None or "kind" in binder.source.columns:
        return False
    cells, mentions, rows = binder.contents[at], Counter(), 0
    for cell, count in cells.counts.items():
        found = {
            said: phrase
            for phrase, said in phrases_in("kind", cell)
            if said and (len(phrase) > 3 or phrase in ("pm", "ppm"))
        }
        if "corrective" not in found and ("preventive" in found or meaning("kind", cell) == "other"):
            said = "preventive" if "preventive" in found else "other"
            written = [
                word
                for word in re.findall(r"\w+", fold(cell))
                if word_key(word) in found.get(said, "").split()
            ]
            mentions[said, " ".join(dict.fromkeys(written)) or fold(cell)] += count
            rows += count * (said == "preventive")
    if rows < _FEW_MENTIONS * cells.filled or not rows:
        return False
    kinds: dict[str, list[str]] = {}
    for (said, word), _ in mentions.most_common(10):
        kinds.setdefault(said, []).extend(
            [f"*{word}*"] if len(word) > 3 else [word, f"{word} *", f"* {word}", f"* {word} *"]
        )
    header, words = binder.headers[at], [word for (_, word), _ in mentions.most_common(10)]
    by_words = {
        "kind": "corrective",
        "columns": {"kind": header, "description": header},
        "kinds": {**kinds, "corrective": ["*"]},
    }
    choices = [
        choice("by_words", by_words),
        *(choice("every_row", {"kind": kind}, kind=kind) for kind in KINDS),
    ]
    binder.ask("mentions", choices, at, words=words)
    return True
