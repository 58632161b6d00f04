"""An analysis that builds on an earlier one gives what a fresh one gives."""

import re
import shutil
from dataclasses import fields, is_dataclass

import numpy as np
import pandas as pd
import pytest

from siyana.analysis import batches
from siyana.analysis.advice.pm import decision
from siyana.domain.i18n.language import Language
from siyana.domain.settings import Settings
from siyana.flows import ingest_step, open_site
from siyana.flows.run.opening import Site
from siyana.flows.run.quoting import quote_for, quote_from_records
from siyana.warehouse.history.repricing import MODELS, PRICED_MODELS, PRICES
from tests.sites import EXAMPLES

HOSPITAL = EXAMPLES / "hospital"


@pytest.fixture(scope="module")
def before(tmp_path_factory):
    site = open_site(shutil.copytree(HOSPITAL, tmp_path_factory.mktemp("again") / "site"))
    ingest_step(site.request())
    return site.analyse()


def changed(settings, **sections):
    checked, merged = Settings.model_validate(sections), {}
    for name in sections:
        old, new = getattr(settings, name), getattr(checked, name)
        if isinstance(old, dict):
            merged[name] = old | {key: overlaid(old.get(key), each) for key, each in new.items()}
        else:
            merged[name] = new if isinstance(old, tuple) else overlaid(old, new)
    return settings.model_copy(update=merged)


def overlaid(old, new):
    return old.model_copy(update=new.model_dump(exclude_unset=True)) if old else new


def assert_same(one, other, where="report"):
    if isinstance(one, pd.DataFrame):
        pd.testing.assert_frame_equal(one, other, rtol=1e-9, obj=where)
    elif is_dataclass(one):
        for field in fields(one):
            assert_same(getattr(one, field.name), getattr(other, field.name), f"{where}.{field.name}")
    elif callable(one):
        assert_same(one(), other(), where)
    elif isinstance(one, dict):
        assert_same(list(one.items()), list(other.items()), where)
    elif isinstance(one, list | tuple):
        for pair in zip(one, other, strict=True):
            assert_same(*pair, where)
    elif isinstance(one, float):
        assert one == pytest.approx(other, rel=1e-9, nan_ok=True), where
    elif one is not other:
        np.testing.assert_equal(one, other, where)


def assert_as_afresh(before, settings):
    again, afresh = Site(settings).analyse(before=before), Site(settings).analyse()
    assert again.groundwork is before.groundwork
    assert not again.report.machines.equals(before.report.machines)
    assert_same(again.history, afresh.history, "history")
    assert_same(again.report, afresh.report)


def test_every_price_changed(before):
    machines = before.history.machines
    prices = dict.fromkeys(PRICES, 777.0) | {"criticality": "critical", "risk_class": "high"}
    prices |= {"life_support": True, "pm_locked": True, "reliability_floor": 0.9}
    types = {name: {"downtime_cost_per_hour": 333.0} for name in machines["asset_type"].dropna()}
    types[machines["asset_type"].iloc[-1]] = prices
    own = {asset_id.lower(): prices for asset_id in machines["asset_id"].iloc[::7]}
    assert_as_afresh(before, changed(before.settings, types=types, machines=own))


def test_a_decision_and_another_discount_rate(before):
    asset_type = before.history.machines["asset_type"].iloc[0]
    decided = [{"asset_type": asset_type, "outcome": "changed", "interval_days": 45}]
    assert_as_afresh(before, changed(before.settings, decision=decided, economics={"discount_rate": 0.03}))


def test_only_the_batch_that_a_change_touches_is_decided_again(before, monkeypatch):
    monkeypatch.setattr(batches, "LIVES_A_BATCH", 1)
    first = Site(before.settings).analyse(before=before)
    machines, decided = before.history.machines, []
    asset_id, asset_type = machines[["asset_id", "asset_type"]].iloc[0]
    priced = decision._priced
    monkeypatch.setattr(decision, "_priced", lambda *both: decided.append(both[0].names) or priced(*both))
    Site(changed(before.settings, machines={asset_id: {"failure_cost": 777.0}})).analyse(before=first)
    assert set(pd.concat(decided)["asset_type"]) == {asset_type}


def test_a_quote_without_the_pm_advice_is_that_of_the_whole_analysis(before):
    request, english = Site(before.settings).request(), Language("en", currency="IQD")
    alone, whole = quote_from_records(request, "DIAL-04", 9e6), quote_for(before, "DIAL-04", 9e6)
    assert alone.verdict.gain > 0
    assert alone.words(english) == whole.words(english)


def test_what_changes_the_records_meaning_is_no_price(before):
    asset_id, asset_type = before.history.machines[["asset_id", "asset_type"]].iloc[0]
    for sections in (
        {"machines": {asset_id: {"hours_per_day": 3}}},
        {"machines": {asset_id: {"asset_type": "Other"}}},
        {"machines": {"no such machine": {"pm_cost": 5}}},
        {"types": {asset_type: {"pm_interval_days": 11}}},
        {"types": {"no such type": {"pm_cost": 5}}},
        {"economics": {"exchange_rates": {"CHF": 2}}},
        {"parts": {"repeat_days": 3}},
        {"site": {"currency": "CHF"}},
    ):
        assert not before.groundwork.serves(changed(before.settings, **sections)), sections


def test_no_other_model_reads_a_price():
    price = re.compile(rf"\b({'|'.join(PRICES)}|lost_use_per_hour|recorded_costs)\b")
    names = {file.relative_to(MODELS).with_suffix("").as_posix(): file for file in MODELS.rglob("*.sql")}
    readers = {name for name, file in names.items() if price.search(file.read_text(encoding="utf-8"))}
    # These have columns of their own under the same names.
    assert readers - set(PRICED_MODELS) <= {"part_stops", "part_work", "frames/pm_tasks"}
