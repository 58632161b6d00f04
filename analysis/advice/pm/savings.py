"""What today's practice and another would cost a year, and what lies between."""

import numpy as np
import pandas as pd

from ...models.life.groups import Flags, Floats
from ...models.pm.curves import most_saved
from ...models.pm.expected import Pricing, Schedule


def saving_columns(pricing: Pricing, today: Schedule, after: Schedule, for_safety: Flags) -> pd.DataFrame:
    """A saving is below 0 only `for_safety`: a young machine that ages has none in the coming year."""
    behaviour, changes = pricing.behaviour, (after.hours != today.hours) | (after.by_age != today.by_age)
    (cost_today, rates_today), (cost_after, rates_after) = (
        pricing.costs(each.hours, each.by_age) for each in (today, after)
    )
    gains, services = cost_today - cost_after, behaviour.mean(rates_today.services)
    most = most_saved(pricing, today, services, after.hours)
    saving = np.clip(behaviour.mean(gains), np.where(for_safety, -np.inf, 0), most)
    low, high = (np.minimum(_quantile(gains, behaviour.weight, share), most) for share in (0.05, 0.95))
    failures_today, failures_after = (behaviour.mean(each.failures) for each in (rates_today, rates_after))
    return pd.DataFrame(
        {
            "pm_cost_today_per_year": behaviour.mean(cost_today),
            "pm_cost_after_per_year": behaviour.mean(cost_today) - saving,
            "pm_saving_per_year": saving,
            "pm_saving_low_per_year": np.where(changes, np.minimum(low, saving), np.nan),
            "pm_saving_high_per_year": np.where(changes, np.maximum(high, saving), np.nan),
            "pm_saving_chance": np.where(changes, np.minimum(behaviour.mean(gains > 0), 1), np.nan),
            "pm_failures_today_per_year": failures_today,
            "pm_failures_after_per_year": np.where(
                saving == most, np.maximum(failures_after, failures_today), failures_after
            ),
        }
    )


def _quantile(values: Floats, weight: Floats, share: float) -> Floats:
    rows, order = np.arange(len(values)), np.argsort(values, axis=1)
    reached = np.cumsum(np.take_along_axis(weight, order, axis=1), axis=1) >= share
    return values[rows, order[rows, reached.argmax(axis=1)]]
