"""Filling in what is missing, deciding on advice, and seeing what either changes."""

from typing import Any

import pandas as pd
import tomlkit
from starlette.responses import Response

from ...domain.i18n.language import Language
from ...domain.settings.editing import editing_settings
from ...render.verdicts import pm_briefs, replacement_briefs
from ..cells import machine_cells, site_cells, type_cells
from ..facts import apply, changes_in
from ..typed import typed_number
from ..views import Visit, address, go_to, own_page, route
from .machines import matching

_NEEDED = ["pm_cost", "failure_cost", "purchase_price", "criticality"]


def show_types(visit: Visit) -> Response:
    analysis = visit.analysis()
    machines = _most_valuable_first(analysis.report.machines).dropna(subset="asset_type")
    page = visit.page_of(machines.drop_duplicates("asset_type"))
    rows = []
    for row, name in enumerate(page.rows["asset_type"]):
        of_type = machines[machines["asset_type"] == name]
        cells = type_cells(name, of_type, row, analysis.settings, visit.language)
        rows.append({"name": name, "machines": len(of_type), "cells": cells})
    return _show_register(visit, "types", page=page, rows=rows)


def show_register(visit: Visit) -> Response:
    page = visit.page_of(_most_valuable_first(matching(visit, visit.analysis())))
    rows = [
        {"name": machine["asset_id"], "cells": machine_cells(machine, row, visit.language)}
        for row, machine in enumerate(page.rows.to_dict("records"))
    ]
    return _show_register(visit, "machines", page=page, rows=rows)


def _show_register(visit: Visit, section: str, **context: Any) -> Response:
    missing = visit.analysis().report.missing
    return visit.show("register", section=section, missing=missing, search=visit.asked("search"), **context)


def _most_valuable_first(machines: pd.DataFrame) -> pd.DataFrame:
    """Those that lack something, and among them those on which most is spent, or that fail most."""
    active = machines[machines["active"]]
    ranked = active.assign(lacks=active[_NEEDED].isna().any(axis=1))
    return ranked.sort_values(["lacks", "year_spend", "year_failures"], ascending=False, kind="stable")


def show_site(visit: Visit) -> Response:
    return visit.show("site", cells=site_cells(visit.site.settings, visit.language))


def save_facts(visit: Visit) -> Response:
    changes = list(changes_in(visit.form, visit.language))
    before = visit.workspace.current()
    with editing_settings(visit.site.settings_file) as settings:
        for change in changes:
            apply(change, settings)
    visit.workspace.before_edit = before
    return go_to(address("/changes", back=visit.asked("back")) if before else visit.asked("back"))


def decide(visit: Visit) -> Response:
    outcome, subject = visit.asked("outcome"), visit.asked("subject")
    decision: dict[str, Any] = {subject: visit.asked(subject), "outcome": outcome}
    if outcome != "declined":
        days = visit.asked("interval_days" if outcome == "changed" else "advised_days")
        decision["interval_days"] = typed_number(days, visit.language.text("column.pm_interval_days"))
    decision["date"] = visit.site.settings.now().date()
    decision |= {key: text for key in ("by", "note") if (text := visit.asked(key).strip())}
    with editing_settings(visit.site.settings_file) as settings:
        settings.setdefault("decision", tomlkit.aot()).append(decision)
    return go_to(visit.asked("back"))


def show_changes(visit: Visit) -> Response:
    now, before = visit.analysis(), visit.workspace.before_edit
    old, new = (advice_in_words(each.report.machines, visit.language) for each in (before or now, now))
    both = old.add_suffix("_before").join(new, how="inner")
    changed = both[(both["pm"] != both["pm_before"]) | (both["replacement"] != both["replacement_before"])]
    page, back = visit.page_of(changed.reset_index()), own_page(visit.asked("back"))
    return visit.show("changes", page=page, rows=page.rows.to_dict("records"), back=back)


def advice_in_words(machines: pd.DataFrame, language: Language) -> pd.DataFrame:
    words = {"pm": pm_briefs(machines, language), "replacement": replacement_briefs(machines, language)}
    return pd.DataFrame(words, index=machines["asset_id"])


ROUTES = (
    route("/types", show_types),
    route("/register", show_register),
    route("/site", show_site),
    route("/facts", save_facts, "POST"),
    route("/decide", decide, "POST"),
    route("/changes", show_changes),
)
