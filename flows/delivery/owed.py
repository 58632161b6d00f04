"""Which months a site's readers are still waiting for."""

from ...domain.errors import SiyanaError
from ...domain.findings import Finding
from ...domain.month import Month
from ...domain.settings import Settings
from ...warehouse import deliveries, open_warehouse
from ..run.site import is_served, site_warehouse
from .schedule import due_at, month_just_ended, months_due


def owed_months(settings: Settings) -> list[Month]:
    """Those whose time has come, oldest first. A new site begins with the month just ended."""
    try:
        return still_owed(settings, _due_from_now_on(settings))
    except SiyanaError:
        # A warehouse that will not open must lead to a run that fails loudly, not to silence.
        return still_owed(settings, {})


def still_owed(settings: Settings, on_record: dict[Month, bool]) -> list[Month]:
    now = settings.now()
    months = months_due(min(on_record, default=month_just_ended(now)), now, settings.schedule)
    return [month for month in months if not on_record.get(month)]


def is_settled(settings: Settings, month: Month) -> bool:
    try:
        return _due_from_now_on(settings).get(month, False)
    except SiyanaError:
        return False


def is_owed(settings: Settings, month: Month) -> bool:
    try:
        return not is_settled(settings, month) and reason_to_withhold_mail(settings, month) is None
    except SiyanaError:
        return month == month_just_ended(settings.now())


def reason_to_withhold_mail(settings: Settings, month: Month) -> Finding | None:
    """Keeps someone who tries out a month from mailing it to the director."""
    now, due = settings.now(), due_at(month, settings.schedule)
    about = {"month": str(month)}
    if month.end > now:
        return Finding("delivery.month_not_over", about)
    if now < due and is_served(settings):
        return Finding("delivery.left_to_schedule", {**about, "day": due.isoformat()})
    on_record = _due_from_now_on(settings)
    if month == month_just_ended(now) or month in still_owed(settings, on_record):
        return None
    return Finding("delivery.past_month", about)


def _due_from_now_on(settings: Settings) -> dict[Month, bool]:
    with open_warehouse(site_warehouse(settings)) as warehouse:
        deliveries.mark_due(warehouse, month_just_ended(settings.now()))
        return deliveries.due_months(warehouse)
