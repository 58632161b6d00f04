from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from siyana.analysis.models.life import Weibull
from siyana.analysis.models.pm import PmCosts, age_replacement
from tests.sites import machines_in, write_site

AZURE_SOURCES = """
[[source]]
files = "PdM_failures.csv"
table = "jobs"
kind = "corrective"
columns = { asset_id = "machineID", start = "datetime", component = "failure" }

[[source]]
files = "PdM_maint.csv"
table = "jobs"
kind = "preventive"
columns = { asset_id = "machineID", start = "datetime", component = "comp" }
"""


def components_after(siyana, folder, *paths):
    outcome = siyana("run", folder, *paths, "--out", folder / "out", "--no-pdf")
    assert outcome.code == 0, outcome.err
    return pd.read_csv(folder / "out" / "components.csv", encoding="utf-8-sig", index_col="component")


def test_the_azure_components_match_independent_fits(siyana, tmp_path, public_logs):
    register = [(machine, "2015-01-01", "2016-01-01") for machine in range(1, 101)]
    write_site(tmp_path, AZURE_SOURCES, assets=[("asset_id", "observed_from", "observed_to"), *register])
    logs = [public_logs / "azure-pdm" / name for name in ("PdM_failures.csv", "PdM_maint.csv")]
    components = components_after(siyana, tmp_path, *logs).sort_index()
    assert components["failures"].tolist() == [192, 259, 131, 179]
    assert components["shape"].tolist() == pytest.approx([1.7255, 1.6201, 1.9039, 1.9365], rel=0.01)
    assert (components["scale_hours"] / 24).tolist() == pytest.approx(
        [143.70, 118.56, 173.12, 148.14], rel=0.01
    )


def test_where_pm_renews_components_the_advice_is_theirs_and_not_the_machines(siyana, tmp_path):
    random, opened = np.random.default_rng(0), datetime(2023, 1, 1)
    jobs = [("asset_id", "asset_type", "component", "start", "kind", "cost")]
    for machine in range(8):
        for component, shape in (("belt", 3), ("board", 1)):
            lives = 1000 * random.weibull(shape, 80)
            for life, hours in zip(lives, np.cumsum(np.minimum(lives, 1200)), strict=True):
                kind, cost = ("corrective", 600) if life < 1200 else ("preventive", 100)
                if hours < 730 * 24:
                    start = opened + timedelta(minutes=round(60 * hours))
                    jobs.append((f"C{machine}", "conveyor", component, start, kind, cost))
    components = components_after(siyana, write_site(tmp_path, jobs=jobs))
    assert components["pm_policy"].to_dict() == {"belt": "interval", "board": "run_to_failure"}
    best = age_replacement(Weibull(3, 1000), PmCosts(100, 600))
    assert components.loc["belt", "pm_interval_hours"] == pytest.approx(best.interval, rel=0.1)
    assert (components["pm_saving_per_year"] > 0).all()
    assert pd.notna(components.loc["belt", "pm_next_due"])
    assert set(machines_in(tmp_path / "out")["pm_reason"]) == {"by_component"}
