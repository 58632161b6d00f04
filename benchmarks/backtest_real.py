"""Backtests the failure forecast of `siyana run` on three public logs, beside two naive forecasts.

python -m benchmarks.backtest_real [--data ../shared/data]

At each cut-off, Siyana is given a copy of the log that ends there. docs/development.md names the logs.
"""

import argparse
import contextlib
import io
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pandas as pd

from siyana.cli.main import main as siyana
from siyana.domain.settings import load_settings
from siyana.ingest import read_records
from siyana.warehouse import build_history, default_month, load, open_warehouse

YEAR = pd.Timedelta(days=365.25)
METHODS = {"siyana": "Siyana", "last": "The same as the last period", "constant": "A constant rate"}


@dataclass(frozen=True)
class Log:
    name: str
    file: str
    machine: str
    date: str
    settings: str
    cut_offs: tuple[str, ...]  # the last month that the forecast may see
    months_ahead: int = 12
    machines_retire: bool = False  # so one is scored only while its records go on


def _settings(columns: str, kinds: str) -> str:
    return f'[[source]]\nfiles = "log.csv"\ntable = "jobs"\ncolumns = {{ {columns} }}\n{kinds}\n'


_OUTAGES = 'asset_id = "elevator", start = "out_of_service", end = "first_missed"'
_SPRING = ("2018-03", "2018-04")
LOGS = (
    Log(
        "Excavators",
        "excavators/excavators.csv",
        "Asset",
        "BscStartDate",
        _settings(
            'asset_id = "Asset", start = "BscStartDate", kind = "PMType"',
            'kinds = { corrective = ["PM01"], preventive = ["PM02"], other = ["*"] }',
        ),
        tuple(f"{year}-12" for year in range(2002, 2011)),
        machines_retire=True,
    ),
    Log(
        "Chillers",
        "ibm-chillers/all_wo_with_code_component_events.csv",
        "equipment_id",
        "actual_finish",
        _settings(
            'asset_id = "equipment_id", start = "actual_finish", kind = "preventive"',
            'kinds = { corrective = ["FALSE"], preventive = ["TRUE"] }',
        ),
        tuple(f"{year}-12" for year in range(2012, 2022)),
        machines_retire=True,
    ),
    Log(
        "Elevators, repairs only",
        "mta-elevators/outages.csv",
        "elevator",
        "out_of_service",
        _settings(
            f'{_OUTAGES}, kind = "reason"',
            'kinds = { corrective = ["Repair", "Under Investigation"], other = ["*"] }',
        ),
        _SPRING,
        months_ahead=1,
    ),
    Log(
        "Elevators, every outage",
        "mta-elevators/outages.csv",
        "elevator",
        "out_of_service",
        _settings(_OUTAGES, 'kind = "corrective"'),
        _SPRING,
        months_ahead=1,
    ),
)


@contextlib.contextmanager
def site_with(rows: pd.DataFrame, log: Log) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        rows.to_csv(Path(scratch, "log.csv"), index=False)
        Path(scratch, "siyana.toml").write_text(log.settings, encoding="utf-8")
        yield Path(scratch)


def failures_in(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Every failure of the whole log. Jobs that overlap are one failure, as they are in the forecast."""
    with site_with(rows, log) as folder, open_warehouse(None) as warehouse:
        settings, now = load_settings(folder / "siyana.toml"), datetime.now()
        load(warehouse, read_records([folder], settings))
        history = build_history(warehouse, settings, default_month(warehouse, now), now)
    stops = history.stops[history.stops["kind"] == "corrective"]
    return stops.assign(asset_id=history.machines["asset_id"].to_numpy()[stops["machine"]])


def yearly_forecast(rows: pd.DataFrame, log: Log, month: str) -> pd.Series:
    with site_with(rows, log) as folder, contextlib.redirect_stdout(io.StringIO()):
        if siyana(["run", str(folder), "--month", month, "--out", str(folder / "out"), "--no-pdf"]):
            raise RuntimeError(f"siyana run failed on {log.name} at {month}")
        machines = pd.read_csv(folder / "out" / "machines.csv", encoding="utf-8-sig", index_col="asset_id")
    return machines["forecast_failures"]


def backtest(log: Log, data: Path) -> pd.DataFrame:
    """A row for each machine and cut-off: the failures that came, and each method's forecast."""
    rows = pd.read_csv(data / log.file, dtype=str, on_bad_lines="skip")
    dates = pd.to_datetime(rows[log.date], format="mixed", utc=True, errors="coerce").dt.tz_localize(None)
    rows = rows.assign(
        **{log.date: dates.dt.strftime("%Y-%m-%d %H:%M") if log.months_ahead == 12 else rows[log.date]}
    )
    failures = failures_in(rows, log)
    records = dates.groupby(rows[log.machine]).agg(["min", "max"])
    if not log.machines_retire:
        # The first few rows are outages that were already under way when the log opened.
        records["watched_from"], records["max"] = dates.quantile(0.001), dates.max()

    def count(start: pd.Timestamp, end: pd.Timestamp) -> pd.Series:
        within = failures["start"].between(start, end, inclusive="left")
        return failures.loc[within, "asset_id"].value_counts().reindex(records.index, fill_value=0)

    tables, period = [], pd.DateOffset(months=log.months_ahead)
    for month in log.cut_offs:
        cut = pd.Timestamp(month) + pd.DateOffset(months=1)
        before, end = cut - period, min(cut + period, dates.max())
        opened = records.get("watched_from", records["min"])
        table = {
            "came": count(cut, end),
            "siyana": yearly_forecast(rows[dates < cut], log, month) * ((end - cut) / YEAR),
            "last": count(before, cut) * ((end - cut) / (cut - before)),
            "constant": count(dates.min(), cut) * ((end - cut) / (cut - opened)),
        }
        scored = (records["min"] < cut) & (opened <= before) & (records["max"] >= end)
        tables.append(pd.DataFrame(table).loc[records.index[scored]].assign(cut_off=month))
    return pd.concat(tables)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data")
    data = parser.parse_args().data
    print("Mean absolute error in one machine's failures, and in brackets all forecast over all that came.\n")
    print(f"| Log | Cut-offs | Forecasts | Withheld | Mean failures | {' | '.join(METHODS.values())} |")
    print(f"|---|{'---:|' * (4 + len(METHODS))}")
    for log in LOGS:
        table = backtest(log, data)
        given = table.dropna()
        errors = {method: (given[method] - given["came"]).abs().mean() for method in METHODS}
        cells = [log.name, given["cut_off"].nunique(), len(given), len(table) - len(given)]
        cells.append(f"{given['came'].mean():.1f}")
        for method, error in errors.items():
            bold = "**" * bool(error == min(errors.values()))
            cells.append(f"{bold}{error:,.2f}{bold} ({given[method].sum() / given['came'].sum():,.2f})")
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
