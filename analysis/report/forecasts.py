"""What the reader must know to weigh the forecast."""

from collections.abc import Iterator

from ...domain.findings import Finding
from ...domain.schema.history import History
from ..results.maintenance import Backtest, Forecast

_NEARLY_A_YEAR_DAYS = 360


def forecast_notes(history: History, forecast: Forecast | None) -> Iterator[Finding]:
    if forecast is None:
        return
    if forecast.cost and forecast.costed_machines < forecast.machines:
        values = {"costed": forecast.costed_machines, "machines": forecast.machines}
        yield Finding("pdf.forecast.partly_costed", values)
    if forecast.damped:
        yield Finding("pdf.forecast.damped")
    first, latest = history.first_record, history.latest_record
    if first and latest and (latest - first).days < _NEARLY_A_YEAR_DAYS:
        yield Finding("pdf.forecast.short_log")


def backtest_outcome(backtest: Backtest) -> str:
    if backtest.actual > backtest.predicted.high:
        return "above"
    return "below" if backtest.actual < backtest.predicted.low else "within"
