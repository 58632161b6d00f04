"""failures.csv: a row for each corrective job, so that any figure can be traced to its rows."""

import codecs
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from ...domain.schema.insights import FAILURES
from .tables import guarded

FAILURES_FILE = "failures.csv"
_ROWS_AT_ONCE = 100_000


def write_failures(failures: pd.DataFrame, file: Path) -> None:
    """Through Arrow, which writes a large log many times faster than pandas."""
    with file.open("wb") as stream:
        stream.write(codecs.BOM_UTF8 + ",".join(FAILURES).encode() + b"\n")
        for first in range(0, len(failures), _ROWS_AT_ONCE):
            rows = guarded(failures.iloc[first : first + _ROWS_AT_ONCE])
            rows = rows.astype({"start": "datetime64[s]", "row": "Int64", "repeat_of_row": "Int64"})
            table = pa.Table.from_pandas(rows, preserve_index=False)
            csv.write_csv(table, stream, csv.WriteOptions(include_header=False))
