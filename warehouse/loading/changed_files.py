"""A changed file replaces its earlier rows that have no work order, within the dates that it now covers."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from ...domain.findings import Finding
from ..sql import Connection, frame, records, registered
from .tables import COSTS, RowTable
from .verdicts import replace_rows

_DAY = 86_400_000_000  # moments are in microseconds
_STRAY_SHARE = 0.2  # at most this much of a file can be strays
Moments = NDArray[np.int64]

_NAMESAKES = """
    WITH versions AS (
        SELECT version, any_value(file) AS file, any_value(origin) AS origin,
               any_value(base_name) AS base_name, any_value(is_new) AS is_new, max(recency) AS recency,
               date_trunc($1, min(first_event)) AS opens, date_trunc($1, max(latest_event)) AS closes,
               flatten(list(asset_keys)) AS asset_keys
        FROM exports GROUP BY version
    )
    SELECT new.version, new.file, old.version AS old_version, old.origin AS old_origin,
           new.origin = old.origin AS same_path, old.is_new AS came_together
    FROM versions new JOIN versions old USING (base_name)
    WHERE new.is_new AND old.recency < new.recency
      AND old.opens <= new.closes AND new.opens <= old.closes
      AND (same_path OR list_has_any(new.asset_keys, old.asset_keys))
      AND old.version IN (SELECT version FROM entries WHERE work_order IS NULL)
    ORDER BY new.recency, old.recency"""


def replace_within_dates(connection: Connection, table: RowTable) -> list[Finding]:
    namesakes: dict[tuple[int, str], dict[int, dict[str, Any]]] = {}
    for pair in records(connection, _NAMESAKES, "year" if table is COSTS else "day"):
        namesakes.setdefault((pair["version"], pair["file"]), {})[pair["old_version"]] = pair
    return [
        finding
        for (version, file), earlier in namesakes.items()
        for finding in _replace(connection, table, version, file, earlier)
    ]


def _replace(
    connection: Connection, table: RowTable, version: int, file: str, earlier: dict[int, dict[str, Any]]
) -> list[Finding]:
    new = _rows(connection, table, [version], "true")
    old = _rows(connection, table, list(earlier), "replaced_by IS NULL")
    old["is_repeated"] = old["row_id"].isin(new["row_id"])
    old["is_corrected"] = old["machine_day"].isin(new["machine_day"][~new["row_id"].isin(old["row_id"])])
    findings, replaced, left_beyond = [], [], 0
    for old_version, pair in earlier.items():
        rows = old[old["version"] == old_version]
        if rows.empty:
            continue
        if pair["same_path"] or _is_same_log(rows, new, came_together=pair["came_together"]):
            is_covered, rows = _covered(rows, new)[~rows["has_order"]], rows[~rows["has_order"]]
            replaced.append(rows[is_covered][["file_id", "row_id"]])
            if rows["is_repeated"].any():
                left_beyond += int((~is_covered & (rows["moment"] > new["moment"].max())).sum())
        elif rows["is_corrected"].any() and not pair["came_together"]:
            findings.append(Finding("load.namesake_kept", {"file": file, "other": pair["old_origin"]}))
    if replaced:
        with registered(connection, "covered", pa.Table.from_pandas(pd.concat(replaced))):
            replace_rows(connection, f"SELECT file_id, row_id, {version} AS winner FROM covered")
    if left_beyond:
        findings.append(Finding("load.kept_beyond_dates", {"file": file, "count": left_beyond}))
    return findings


def _rows(connection: Connection, table: RowTable, versions: list[int], condition: str) -> pd.DataFrame:
    is_year = "date IS NULL" if table is COSTS else "false"
    return frame(
        connection,
        f"""SELECT version, file_id, row_id, epoch_us({table.happened}) AS moment,
                   hash(asset_key, {table.happened}::DATE) AS machine_day,
                   work_order IS NOT NULL AS has_order, {is_year} AS is_year
            FROM file_rows JOIN exports USING (file_id) JOIN {table.name} USING (row_id)
            WHERE list_contains(?, version) AND {condition} ORDER BY moment""",
        versions,
    )


def _is_same_log(old: pd.DataFrame, new: pd.DataFrame, *, came_together: bool) -> bool:
    """Files of one name in two folders are one log if, where their dates meet, most rows match."""
    first = max(old["moment"].min(), new["moment"].min()) // _DAY
    last = min(old["moment"].max(), new["moment"].max()) // _DAY
    ours, theirs = (rows[(rows["moment"] // _DAY).between(first, last)] for rows in (old, new))
    if ours.empty or theirs.empty:
        return False
    fewer, more = sorted((ours, theirs), key=len)
    if fewer["row_id"].isin(more["row_id"]).mean() >= 0.5:
        return True
    # Two trades' logs often share a machine and a day; a correction comes later, and shares nearly all.
    return more["machine_day"].isin(fewer["machine_day"]).mean() >= 0.9 and not came_together


def _covered(old: pd.DataFrame, new: pd.DataFrame) -> "pd.Series[bool]":
    """Which of the old rows lie within the dates that the new file covers. Both are sorted by moment."""
    moments, old_moments = new["moment"].to_numpy(), old["moment"].to_numpy()
    is_repeated = old["is_repeated"]
    absent = old_moments[~(is_repeated | old["is_corrected"] | old["has_order"])]
    first = first_covered(moments, absent, old_moments[-1])
    last = -first_covered(-moments[::-1], -absent[::-1], -old_moments[0])
    has_rolled_on = last > old_moments[-1] and first > old_moments[0]
    if new["is_year"].all():
        first, last = _year_start(first, 0), _year_start(last, 1) - 1
    elif has_rolled_on and first // _DAY >= old_moments[-1] // _DAY and not is_repeated.any():
        return is_repeated  # it carries on from the day on which the last export was taken
    else:
        first, last = first if has_rolled_on else first // _DAY * _DAY, (last // _DAY + 1) * _DAY - 1
    # Outside those dates, a row is still replaced by its own correction.
    is_corrected = old["is_corrected"] & (not has_rolled_on or bool(is_repeated.any()))
    return old["moment"].between(first, last) | is_repeated | is_corrected


def first_covered(moments: Moments, absent: Moments, old_last: int) -> int:
    """Where a file's dates begin, once stray early rows are passed over.

    Early rows are strays if the file lacks what the old one held between them and the rest: `absent`.
    That takes an unusual gap and a loss well above their number, or a rest that is all new.
    """
    if len(moments) < 2:
        return int(moments[0])
    strays = np.arange(1, max(1, int(len(moments) * _STRAY_SHARE), min(3, len(moments) // 2)) + 1)
    gaps = np.diff(moments)
    widest_after = np.append(np.maximum.accumulate(gaps[::-1])[::-1], 0)[strays]
    lost = np.searchsorted(absent, moments[strays]) - np.searchsorted(absent, moments[0])
    is_unusual = (gaps[strays - 1] > widest_after) & (lost > 2 * strays)
    begins_anew = (moments[strays - 1] <= old_last) & (moments[strays] > old_last) & (lost >= strays)
    cuts = strays[is_unusual | begins_anew]
    return int(moments[cuts[-1] if len(cuts) else 0])


def _year_start(moment: int, years_on: int) -> int:
    year = np.datetime64(moment, "us").astype("datetime64[Y]") + np.timedelta64(years_on, "Y")
    return int(year.astype("datetime64[us]").astype(np.int64))
