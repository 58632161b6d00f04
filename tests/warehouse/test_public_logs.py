"""Facts of three public logs, worked out independently with pandas and lifelines."""

from datetime import date

import pandas as pd
import pytest

from siyana.domain.settings import Settings
from siyana.ingest import read_records
from siyana.warehouse import build_history, default_month, load, open_warehouse
from tests.warehouse.builders import NOW, findings_of


def history_from(folder, **table):
    settings = Settings.model_validate(table)
    with open_warehouse(None) as warehouse:
        load(warehouse, read_records([folder], settings))
        return build_history(warehouse, settings, default_month(warehouse, NOW), NOW)


def source(files, columns, **more):
    return {"files": files, "table": "jobs", "columns": columns, **more}


def test_excavators(public_logs):
    columns = {"asset_id": "Asset", "start": "BscStartDate", "kind": "PMType"}
    kinds = {"corrective": ["PM01"], "preventive": ["PM02"], "other": ["PM04", "PM05", "PM06", "PM13"]}
    history = history_from(public_logs / "excavators", source=[source("*.csv", columns, kinds=kinds)])
    machines = history.machines
    assert machines.corrective_jobs.tolist() == [149, 975, 896, 2304, 892]
    assert machines.failures.tolist() == [130, 527, 621, 1128, 596]
    assert machines.total_cost.tolist() == [77567.19, 1312088.61, 6229217.28, 5128534.49, 4758660.56]
    assert machines.availability.isna().all()
    assert findings_of(history, "A") == ["history.machine_silent_until", "history.machine_silent_since"]
    assert history.yearly_costs.query("machine == 0").year.tolist() == list(range(2003, 2009))


def test_elevators(public_logs):
    reasons = set(pd.read_csv(public_logs / "mta-elevators" / "outages.csv").reason.dropna())
    corrective = {"Repair", "Under Investigation"}
    columns = {"asset_id": "elevator", "start": "out_of_service", "end": "first_missed", "kind": "reason"}
    kinds = {"corrective": sorted(corrective), "other": sorted(reasons - corrective)}
    history = history_from(public_logs / "mta-elevators", source=[source("*.csv", columns, kinds=kinds)])
    machines = history.machines.set_index("asset_id").loc[["EL107", "EL319", "EL420"]]
    assert machines.corrective_jobs.tolist() == [46, 28, 37]
    assert machines.mttr_hours.tolist() == pytest.approx([3.8446, 8.9143, 4.6564], abs=1e-4)


def test_azure_component_lives(public_logs):
    from lifelines import WeibullFitter

    columns = {"asset_id": "machineID", "start": "datetime"}
    history = history_from(
        public_logs / "azure-pdm",
        types={"machine": {"observed_from": date(2015, 1, 1), "observed_to": date(2016, 1, 1)}},
        source=[
            source("PdM_failures.csv", columns | {"component": "failure"}, kind="corrective"),
            source("PdM_maint.csv", columns | {"component": "comp"}, kind="preventive"),
            source("PdM_machines.csv", {"asset_id": "machineID"}, values={"asset_type": "machine"})
            | {"table": "assets"},
        ],
    )
    failures = history.machines.set_index("asset_id").failures
    assert (failures.sum(), failures[["1", "2", "3", "6", "77"]].tolist()) == (719, [7, 3, 5, 0, 0])
    assert history.components.failures.tolist() == [192, 259, 131, 179]
    assert history.findings == ()
    laws = [(1.7255, 143.70), (1.6201, 118.56), (1.9039, 173.12), (1.9365, 148.14)]
    for (_, lives), law in zip(history.component_lives.groupby("component"), laws, strict=True):
        fit = WeibullFitter().fit(lives.age_hours / 24, lives.failed, entry=lives.entry_age_hours / 24)
        assert (fit.rho_, fit.lambda_) == pytest.approx(law, rel=3e-4)
