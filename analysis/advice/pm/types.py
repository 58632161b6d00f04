"""The law that each type's machines share."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....domain.schema.frames import conform
from ...models.life.goodness import weibull_p_values
from ...models.life.groups import Indices, gather
from ...models.life.lives import Lives
from ...models.repair.beliefs import Beliefs
from ...results.maintenance import TYPE_LAWS
from .fleet import FleetLaws


def type_lives(laws: FleetLaws, type_count: int) -> Lives:
    """Each type's lives as one sample, every machine's in units of its own scale."""
    members, types = gather(laws.group, laws.in_type & laws.beliefs.known, type_count)
    return _rescaled(laws.tested_lives.take(members), laws.beliefs[members]).merged(types)


def _rescaled(lives: Lives, beliefs: Beliefs) -> Lives:
    """By the scale that each life's machine would have without it; its own would make lives too alike.

    With a gamma belief in the rate that is worth k failures, a fitted hazard H becomes -k log(1 - H/k).
    """
    law = beliefs.law
    shape, log_scale, error = map(lives.units.each, (law.shape, law.log_scale, beliefs.law_log_scale_error))
    worth = 1 / (shape * error) ** 2 + 0.5
    at_entry, at_end = (
        (age / np.exp(log_scale)) ** shape * np.exp(0.5 / worth) for age in (lives.entry, lives.age)
    )
    hazard = -np.maximum(worth - lives.failed, 0.5) * np.log1p(-np.minimum((at_end - at_entry) / worth, 0.99))
    return replace(lives, age=(at_entry + hazard) ** (1 / shape), entry=at_entry ** (1 / shape))


def type_laws(
    machines: pd.DataFrame, laws: FleetLaws, lives: Lives, type_code: Indices, type_names: pd.Index
) -> pd.DataFrame:
    beliefs = laws.beliefs
    members = pd.DataFrame(
        {
            "shape": beliefs.shapes.value,
            "shape_low": beliefs.shapes.low,
            "shape_high": beliefs.shapes.high,
            "scale_hours": beliefs.scales.value,
            "wears": beliefs.wears.astype(float),
        }
    )
    # A type's only machine may have been set apart, and is the type all the same.
    speaks = laws.in_type | (np.bincount(type_code + 1)[type_code + 1] == 1)
    shared = members[speaks].groupby(type_code[speaks]).median().reindex(range(len(type_names)))
    counts = machines["failures"].groupby(type_code).agg(["size", "sum"]).reindex(shared.index)
    table = shared.assign(
        asset_type=type_names,
        machines=counts["size"],
        failures=counts["sum"],
        wears=shared["wears"] > 0,
        two_populations=np.isin(shared.index, type_code[laws.in_second_population]),
        fit_p_value=weibull_p_values(lives),
    )
    return conform(table, TYPE_LAWS)
