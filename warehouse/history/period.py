"""Which months the records can be reported on."""

from datetime import datetime

from ...domain.errors import InputError
from ...domain.month import Month
from ..database import Warehouse
from ..sql import Connection, records

_SPAN = """
    WITH dated AS (
        SELECT start AS happened FROM job_rows SEMI JOIN standing_rows USING (row_id)
        WHERE coalesce(status, '') NOT IN ('cancelled', 'not_started')
        UNION ALL
        SELECT date FROM cost_rows SEMI JOIN standing_rows USING (row_id)
    ), whole_years AS (
        SELECT make_timestamp(min(year), 1, 1, 0, 0, 0) AS first_year,
               make_timestamp(max(year), 12, 1, 0, 0, 0) AS last_december
        FROM cost_rows SEMI JOIN standing_rows USING (row_id)
        WHERE date IS NULL AND year <= year($1)
    )
    SELECT least(first, first_year) AS first, coalesce(last, least(last_december, $1)) AS last
    FROM whole_years,
         (SELECT min(happened) AS first, max(happened) AS last FROM dated WHERE happened <= $1)"""


def default_month(warehouse: Warehouse, now: datetime) -> Month:
    """That of the latest job or dated cost up to `now`. Costs for whole years decide only when alone."""
    return _span(warehouse.connection, now)[1]


def check_month(connection: Connection, month: Month, now: datetime) -> None:
    first, _ = _span(connection, now)
    if month < first:
        raise InputError("history.before_records", month=str(month), first=str(first))
    if month > Month.of(now):
        raise InputError("history.future_month", month=str(month), latest=str(Month.of(now)))


def _span(connection: Connection, now: datetime) -> tuple[Month, Month]:
    (span,) = records(connection, _SPAN, now)
    if span["first"] is None:
        raise InputError("history.no_records")
    return Month.of(span["first"]), Month.of(span["last"])
