"""One machine's advice under other costs, another discount rate or another interval. Nothing is saved."""

from typing import Any

import numpy as np
import pandas as pd
from starlette.responses import Response

from ...domain.errors import InputError
from ...domain.validation import validate
from ...flows.run.analysing import Analysis
from ...flows.run.opening import Site
from ...render.verdicts import pm_words, replacement_words
from ..facts import Change, apply, changes_in
from ..typed import typed_number
from ..views import Visit, route
from .machines import row_of

_INTERVAL_DAYS = (1, 3653)


def what_if(visit: Visit) -> Response:
    now, language = visit.analysis(), visit.language
    changes = list(changes_in(visit.request.query_params, language))
    tried_days = _tried_days(visit)
    supposed = _supposing(visit, now, changes) if changes else now
    row = row_of(now, visit.asked("id"))
    machines = [each.report.machines.iloc[row].to_dict() for each in (now, supposed)]
    return visit.show(
        "what_if",
        machine=machines[0],
        supposed=[(change.fact.label(language), change.fact.shown(change.value)) for change in changes],
        verdicts={
            "pm": [pm_words(machine, language).in_full for machine in machines],
            "replacement": [replacement_words(machine, language).in_full for machine in machines],
        },
        intervals=_at_intervals(supposed, row, tried_days) if tried_days else [],
    )


def _supposing(visit: Visit, now: Analysis, changes: list[Change]) -> Analysis:
    settings = now.settings
    sections = settings.model_dump(include={"machines", "economics"}, exclude_unset=True)
    for change in changes:
        sections.setdefault(change.section, {})
        apply(change, sections)
    checked = validate(type(settings), sections, visit.language.text("app.what_if.title"))
    changed = settings.model_copy(update={"machines": checked.machines, "economics": checked.economics})
    with visit.workspace.alone():
        return Site(changed).analyse(now.report.month)


def _tried_days(visit: Visit) -> float | None:
    label, typed = visit.language.text("app.what_if.interval"), visit.asked("interval_days").strip()
    days = typed_number(typed, label) if typed else None
    if days is not None and not _INTERVAL_DAYS[0] <= days <= _INTERVAL_DAYS[1]:
        raise InputError("app.out_of_range", label=label, low=_INTERVAL_DAYS[0], high=_INTERVAL_DAYS[1])
    return days


def _at_intervals(analysis: Analysis, row: int, tried_days: float) -> list[dict[str, Any]]:
    machine = analysis.report.machines.iloc[row]
    days = pd.Series(
        {"today": machine["pm_current_days"], "advised": machine["pm_quoted_days"], "tried": tried_days}
    ).dropna()
    expected = analysis.maintenance.at_intervals(np.full(len(days), row), days.to_numpy(dtype=float))
    table = pd.DataFrame(
        {"days": days, "failures": expected.failures_per_year, "cost": expected.cost_per_year}
    )
    known: Any = table.dropna(subset="failures").rename_axis("which").reset_index().to_dict("records")
    return known


ROUTES = (route("/what-if", what_if),)
