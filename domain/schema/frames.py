"""Declared shapes for the frames that pass between stages."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

Schema = Mapping[str, Any]

# What is unknown is NaN or NaT, so COUNT and FLAG columns are always known.
TEXT = "str"
NUMBER = "float64"
COUNT = "int64"
FLAG = "bool"
TIME = "datetime64[us]"


def conform(frame: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """The schema's columns, in its order and types. An absent TEXT, NUMBER or TIME column is unknown."""
    absent = [name for name, dtype in schema.items() if name not in frame and dtype in (COUNT, FLAG)]
    if absent and len(frame):
        raise KeyError(absent)
    return frame.reindex(columns=list(schema)).astype(dict(schema)).reset_index(drop=True)


def empty(schema: Schema) -> pd.DataFrame:
    return conform(pd.DataFrame(), schema)
