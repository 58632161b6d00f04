"""What each month's analysis found, kept for later comparison and for audit."""

import json
from collections.abc import Mapping, Sequence

import pandas as pd
from duckdb import DuckDBPyConnection

from ..domain.findings import Finding, plain
from ..domain.month import Month
from ..domain.schema.frames import can_be_unknown
from ..domain.schema.history import RECENT_MONTHS
from ..domain.schema.outputs import COMPONENT_RESULTS, MACHINE_RESULTS
from . import Warehouse
from .declared import add_declared_columns
from .sql import frame, utc_now

_RESULT_TABLES = ("site_results", "machine_results", "component_results", "result_findings")


def store_results(
    warehouse: Warehouse,
    run_id: str,
    month: Month,
    *,
    machines: pd.DataFrame,
    components: pd.DataFrame,
    findings: Mapping[str, Sequence[Finding]],
    forecast_failures: float | None,
) -> None:
    connection = warehouse.connection
    key = {"run_id": run_id, "month": str(month)}
    with warehouse.transaction():
        # A retried step must not store its results twice.
        for table in _RESULT_TABLES:
            connection.execute(f"DELETE FROM {table} WHERE run_id = ?", [run_id])
        connection.execute(
            "INSERT INTO site_results VALUES (?, ?, ?, ?)",
            [run_id, str(month), utc_now(), forecast_failures],
        )
        for table, rows, schema in (
            ("machine_results", machines, MACHINE_RESULTS),
            ("component_results", components, COMPONENT_RESULTS),
        ):
            add_declared_columns(connection, table, schema)
            _append(connection, table, rows[list(schema)].assign(**key))
        _append(connection, "result_findings", _finding_rows(findings).assign(run_id=run_id))


def previous_advice(warehouse: Warehouse, month: Month) -> tuple[Month, pd.DataFrame] | None:
    """The machines' results in the latest report before `month`."""
    row = warehouse.connection.execute(
        "SELECT run_id, month FROM monthly_results WHERE month < ? ORDER BY month DESC LIMIT 1", [str(month)]
    ).fetchone()
    if row is None:
        return None
    stored = warehouse.connection.execute("SELECT * FROM machine_results WHERE run_id = ?", [row[0]]).df()
    # An earlier release did not store every column.
    machines = stored.reindex(columns=list(MACHINE_RESULTS)).astype(
        {name: field.dtype for name, field in MACHINE_RESULTS.items() if can_be_unknown(field)}
    )
    return Month.parse(row[1]), machines


def previous_components(warehouse: Warehouse, month: Month) -> pd.DataFrame:
    """The components' results in the latest report before `month`, with the columns that it stored."""
    return warehouse.connection.execute(
        """SELECT * FROM component_results
           WHERE run_id = (SELECT arg_max(run_id, month) FROM monthly_results WHERE month < ?)""",
        [str(month)],
    ).df()


def earlier_advice(warehouse: Warehouse, month: Month) -> pd.DataFrame:
    """What the reports of the last two years advised doing, a row for each month and machine."""
    return frame(
        warehouse.connection,
        """SELECT strptime(month, '%Y-%m') AS month, asset_id, pm_policy, pm_advised_days, pm_current_days,
                  pm_saving_per_year, pm_firmness, forecast_failures, replace_verdict
           FROM machine_results
           WHERE run_id IN (SELECT run_id FROM monthly_results WHERE month >= ? AND month < ?)
             AND (pm_policy IN ('interval', 'locked', 'run_to_failure') OR replace_verdict = 'replace_now')
           ORDER BY month, asset_id""",
        str(month.shifted(-RECENT_MONTHS)),
        str(month),
    )


def earlier_forecasts(warehouse: Warehouse, month: Month) -> dict[Month, float]:
    """Twelve months' failures, as each report before `month` forecast them."""
    rows = warehouse.connection.execute(
        "SELECT month, forecast_failures FROM monthly_results"
        " WHERE month < ? AND forecast_failures IS NOT NULL ORDER BY month",
        [str(month)],
    ).fetchall()
    return {Month.parse(made_in): failures for made_in, failures in rows}


def _finding_rows(sections: Mapping[str, Sequence[Finding]]) -> pd.DataFrame:
    encode = json.JSONEncoder(default=plain, ensure_ascii=False).encode
    return pd.DataFrame(
        [
            (section, position, item.code, item.asset_id, item.severity, encode(dict(item.values)))
            for section, findings in sections.items()
            for position, item in enumerate(findings, 1)
        ],
        columns=["section", "position", "code", "asset_id", "severity", "finding_values"],
    )


def _append(connection: DuckDBPyConnection, table: str, rows: pd.DataFrame) -> None:
    if len(rows):
        connection.append(table, rows, by_name=True)
