"""Whether a log has stopped arriving. A month with no records would otherwise look perfect."""

from datetime import datetime, timedelta
from typing import Any

from ...domain.month import Month

# Longer than the usual public holiday, in which even a busy site may log nothing.
_SHORTEST_SUSPECT_DAYS = 10
# Among jobs that come at random, one gap in 1,100 is seven times the mean.
_SUSPECT_GAPS = 7


def staleness(
    month: Month,
    *,
    first_job: datetime | None,
    last_job: datetime | None,
    jobs: int,
    continues_later: bool,
    stale_after_days: int | None,
) -> dict[str, Any] | None:
    """None when the jobs up to the end of `month` can be believed; else the values for `stale.cause`."""
    if first_job is None or last_job is None:
        return {"latest": None}
    day = timedelta(days=1)
    silent_days = (month.end - last_job) / day
    if stale_after_days is not None:
        is_stale = silent_days > stale_after_days
    else:
        mean_gap_days = (last_job - first_job) / day / max(jobs - 1, 1)
        too_long = silent_days > max(_SHORTEST_SUSPECT_DAYS, _SUSPECT_GAPS * mean_gap_days)
        # At a small site an empty month is believable, once later records show that the log is still kept.
        is_stale = too_long or (last_job < month.start and not continues_later)
    return {"latest": last_job.date().isoformat()} if is_stale else None
