"""Brings a history up to date with changed prices, without another pass over the jobs."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...domain.schema import history
from ...domain.settings import Settings
from ..sql import Connection, build, put, read, scratch
from .fetching import fetch
from .graph import Step, references
from .inputs import put_register_settings, register_settings

MODELS = Path(__file__).parents[1] / "models"

# The register's columns that reach no model but those below.
PRICES = frozenset(
    {
        *("purchase_price", "replacement_price", "salvage_value", "contract_fee"),
        *("pm_cost", "failure_cost", "downtime_cost_per_hour", "unfound_fault_cost_per_day"),
        *("criticality", "risk_class", "life_support", "pm_locked", "reliability_floor"),
    }
)
_TABLES = ("fleet", "recorded_costs")
_FRAMES = {"machines": history.MACHINES, "components": history.COMPONENTS}
PRICED_MODELS = (*_TABLES, *(f"frames/{name}" for name in _FRAMES))
# The settings that no model reads.
_UNREAD: dict[str, Any] = {
    **dict.fromkeys(("decision", "safety", "crew", "targets", "review", "action"), True),
    "economics": set(Settings().economics.model_dump()) - {"exchange_rates"},
}


class Repricer:
    """Keeps, from one building of the history, the small tables that the priced models read."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._tables: dict[str, tuple[dict[str, str], pa.Table]] = {}
        self._keys: dict[str, set[str]] = {}

    def step(self, connection: Connection) -> Step:
        reads = {table for name in PRICED_MODELS for table in references(connection, _text(name))}

        def keep() -> None:
            for name in reads - {*_TABLES, *register_settings(self._settings)}:
                table = connection.sql(f"FROM {name}")
                columns = dict(zip(table.columns, map(str, table.types), strict=True))
                self._tables[name] = columns, table.to_arrow_table()
            keys = connection.sql("SELECT type_key AS types, asset_key AS corrections FROM fleet")
            self._keys = {name: set(each) for name, each in keys.to_arrow_table().to_pydict().items()}

        return Step(frozenset(reads), keep)

    def suffices_for(self, settings: Settings) -> bool:
        """Whether, of all that the models read, only prices differ."""
        return self._apart_from_prices(settings) == self._apart_from_prices(self._settings)

    def repriced(self, connection: Connection, built: history.History, settings: Settings) -> history.History:
        """What `build_history` would give under `settings`. It is `built` itself if no price has changed."""
        if register_settings(settings) == register_settings(self._settings):
            return built
        with scratch(connection):
            connection.execute(_text("setup/macros"))
            put_register_settings(connection, settings)
            for name, (columns, rows) in self._tables.items():
                put(connection, name, columns, rows)
            for name in _TABLES:
                build(connection, MODELS / f"{name}.sql")
            frames = {
                name: fetch(connection, _text(f"frames/{name}"), each) for name, each in _FRAMES.items()
            }
        return replace(built, **frames)

    def _apart_from_prices(self, settings: Settings) -> object:
        entries = [
            {
                key: rest
                for key, entry in by_key.items()
                # A name that the records lack is reported, so even its price is more than a price.
                if (rest := _unpriced(entry, table) if key in self._keys[table] else entry)
            }
            for table, by_key in register_settings(settings).items()
        ]
        return settings.model_dump(exclude=_UNREAD | {"types": True, "machines": True}), entries


def _unpriced(entry: Mapping[str, Any], table: str) -> dict[str, Any]:
    ignored = {*PRICES, "asset_type" if table == "types" else "asset_id"}  # that is the entry's own name
    return {column: value for column, value in entry.items() if column not in ignored and value is not None}


def _text(model: str) -> str:
    return read(MODELS / f"{model}.sql")
