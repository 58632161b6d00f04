"""The true cost of following advice, worked out from the true laws by numerical integration."""

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from .simulated_sites import PM_COST, cumulative_hazard

# A machine that repairs never renew has no long-run cost without PM, so it is replaced at this age.
SERVICE_LIFE_HOURS = 10 * 8766.0
_LOG_AGES = np.linspace(np.log(1e-2), np.log(1e8), 2500)


class TrueCosts:
    def __init__(self, machines: pd.DataFrame) -> None:
        ages = np.exp(_LOG_AGES)[:, None]
        hazard = cumulative_hazard(machines, ages)
        survival, failure_cost = np.exp(-hazard), machines["failure_cost"].to_numpy()
        cycle = ages[0] + cumulative_trapezoid(survival * ages, _LOG_AGES, axis=0, initial=0)
        renewing = (PM_COST * survival + failure_cost * (1 - survival)) / cycle
        capped = np.minimum(ages, SERVICE_LIFE_HOURS)
        ageing = (PM_COST + failure_cost * cumulative_hazard(machines, capped)) / capped
        self._rates = np.where(machines["law"] == "minimal_repair", ageing, renewing)

    def regret(self, interval_hours: np.ndarray) -> np.ndarray:
        """Each machine's cost over the least possible, less 1. An infinite interval is no PM."""
        pairs = zip(np.log(interval_hours), self._rates.T, strict=True)
        rates = np.array([np.interp(log_age, _LOG_AGES, curve) for log_age, curve in pairs])
        return rates / self._rates.min(axis=0) - 1


def followed_intervals(machines: pd.DataFrame, advice: pd.DataFrame) -> np.ndarray:
    """Where the advice is neither an interval nor to run to failure, today's interval stands."""
    cases = [advice["pm_policy"] == "interval", advice["pm_policy"] == "run_to_failure"]
    return np.select(cases, [advice["pm_interval_hours"], np.inf], machines["interval_hours"])
