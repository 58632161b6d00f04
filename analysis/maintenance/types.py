"""The law that each type's machines share."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...domain.frames import conform
from ..life.goodness import weibull_p_values
from ..life.groups import Groups, Indices
from ..life.lives import Lives
from ..results.maintenance import TYPE_LAWS
from .fleet import FleetLaws


def type_lives(laws: FleetLaws, type_count: int) -> Lives:
    """Each type's lives as one sample, every machine's in units of its own scale.

    The scales are drawn from what is believed, since the likeliest ones would make the lives too much alike.
    """
    members = np.flatnonzero(laws.in_type & laws.beliefs.known)
    members = members[np.argsort(laws.group[members], kind="stable")]
    lives, types = laws.lives.take(members), Groups(laws.group[members], type_count)
    scale = lives.units.each(laws.beliefs[members].drawn_scales(types.evenly_spread))
    return replace(lives, age=lives.age / scale, entry=lives.entry / scale).merged(types)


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
