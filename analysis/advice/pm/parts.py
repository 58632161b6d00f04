"""Which parts a machine's PM bears on."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....domain.schema.history import History
from ...models.life.groups import Flags, Floats, Indices
from .record import Record, flags, numbers

KEY = ["asset_type", "component"]


def numbered_lives(history: History) -> pd.DataFrame:
    """The components' lives, with the `row` of History.components that each belongs to, and sorted by it."""
    lives = history.component_lives
    lives = lives.assign(asset_type=history.machines["asset_type"].array.take(lives["machine"].to_numpy()))
    rows = history.components[KEY].assign(row=np.arange(len(history.components)))
    return lives.merge(rows, on=KEY).sort_values("row", kind="stable", ignore_index=True)


def machine_record(history: History, by_component: Flags) -> Record:
    """With the stops that hold both a repair and a PM sorted out.

    A PM that began on a later day than the repair did not find its fault. Where PMs name the parts that they
    renew, one in the stop of a failure is the repair itself.
    """
    record, jobs, stops = Record.of(history.lives, history.machines), history.jobs, history.stops
    if not record.with_pm.any():
        return record
    pms = jobs.loc[jobs["kind"] == "preventive", ["machine", "start", "at_hours", "stop"]]
    later = pms[pms["start"].dt.floor("D").to_numpy() > stops["start"].to_numpy()[pms["stop"]]]
    both = record.with_pm & ~record.units.each(by_component)
    meanwhile = both & np.isin(_ends(history.lives), _moments(later, numbers(later, "at_hours")))
    return replace(record, with_pm=both & ~meanwhile, ended_by_pm=record.ended_by_pm | meanwhile)


def serviced_by_component(history: History) -> Flags:
    """Machines of a type whose PMs mostly renew one of several components, and so not the machine."""
    return (history.machines["asset_type"].fillna("").map(_parts_in_pms(history)) > 1).to_numpy()


def unserved_parts(history: History) -> Flags:
    """Rows of History.components: the parts left alone by a PM that names just one.

    A type with no PM takes after the types that have one, if it has their serviced part.
    """
    parts, machines = history.components, history.machines
    types, named = parts["asset_type"].fillna(""), _named_by_pms(parts)
    left = (types.map(_parts_in_pms(history)) == 1) & ~named
    no_pm = types.map(machines["preventive_jobs"].groupby(machines["asset_type"].fillna("")).sum()) == 0
    served = parts["component"].isin(parts.loc[named, "component"])
    alike = no_pm & served.groupby(types).transform("any")
    return (left | (alike & ~served & parts["component"].isin(parts.loc[left, "component"]))).to_numpy()


def unserved_failures(history: History, lives: pd.DataFrame, unserved: Flags) -> Flags:
    """Rows of History.lives that end in a failure of those parts, and of no other. `lives` are numbered."""
    if not unserved.any():
        return np.zeros(len(history.lives), dtype=bool)
    failed, apart, ends = flags(lives, "failed"), unserved[lives["row"].to_numpy()], _ends(lives)
    alone = np.setdiff1d(ends[failed & apart], ends[failed & ~apart])
    return np.isin(_ends(history.lives), alone) & flags(history.lives, "failed")


def _named_by_pms(parts: pd.DataFrame) -> pd.Series:
    """A description that mentions a part does not say that the PM did nothing else."""
    return (parts["preventive_jobs"] > 0) & ~(parts["from_text"] > 0.5)


def _parts_in_pms(history: History) -> pd.Series:
    """How many parts each type's PMs name, where most of its PMs name one."""
    serviced, machines = history.components[_named_by_pms(history.components)], history.machines
    named = serviced.groupby(serviced["asset_type"].fillna(""))["preventive_jobs"].agg(["size", "sum"])
    every_pm = machines["preventive_jobs"].groupby(machines["asset_type"].fillna("")).sum()
    return named.loc[2 * named["sum"] > every_pm.reindex(named.index), "size"]


def _ends(lives: pd.DataFrame) -> Indices:
    hours = numbers(lives, "from_hours") + numbers(lives, "age_hours") - numbers(lives, "entry_age_hours")
    return _moments(lives, hours)


def _moments(table: pd.DataFrame, hours: Floats) -> Indices:
    """One number for each row's machine and that second of its clock. The fraction keeps clear of ties."""
    return table["machine"].to_numpy() * 2**36 + np.floor(3600 * hours + 0.377).astype(np.int64)
