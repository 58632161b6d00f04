"""Which months the records can be reported on."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from ...domain.errors import InputError
from ...domain.month import Month
from ..database import Warehouse
from ..sql import Connection, read, records

DATED_JOBS = Path(__file__).parents[1] / "models" / "setup" / "dated_jobs.sql"

_SPAN = """
    WITH job_dates AS (
        SELECT min(least(start, happened)) AS first_job, max(happened) AS last_job
        FROM ({dated_jobs})
        WHERE took_place AND happened <= $1
    ), cost_dates AS (
        SELECT min(date) AS first_cost, max(date) AS last_cost FROM standing_costs WHERE date <= $1
    ), whole_years AS (
        SELECT make_timestamp(min(year), 1, 1, 0, 0, 0) AS first_year,
               make_timestamp(max(year), 12, 1, 0, 0, 0) AS last_december
        FROM standing_costs
        WHERE date IS NULL AND year <= year($1)
    )
    SELECT least(first_job, first_cost, first_year) AS first,
           coalesce(greatest(last_job, last_cost), least(last_december, $1)) AS last,
           last_job
    FROM job_dates, cost_dates, whole_years"""


@dataclass(frozen=True)
class RecordSpan:
    """The dates of the records that are not in the future."""

    first: datetime
    last: datetime
    last_job: datetime | None

    @property
    def month(self) -> Month:
        return Month.of(self.last)


def default_month(warehouse: Warehouse, now: datetime) -> Month:
    """That of the latest job or dated cost up to `now`. Costs for whole years decide only when alone."""
    return record_span(warehouse.connection, now).month


def check_month(span: RecordSpan, month: Month, now: datetime) -> None:
    if month < Month.of(span.first):
        raise InputError("history.before_records", month=str(month), first=str(Month.of(span.first)))
    if month > Month.of(now):
        raise InputError("history.future_month", month=str(month), latest=str(Month.of(now)))


def record_span(connection: Connection, now: datetime) -> RecordSpan:
    (span,) = records(connection, _SPAN.format(dated_jobs=read(DATED_JOBS)), now)
    if span["first"] is None:
        raise InputError("history.no_records")
    return RecordSpan(**span)
